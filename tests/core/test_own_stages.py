import pytest
from pyrsistent import PClass, field

import pipeline as cgf
from pipeline.core.kinds import declare
from pipeline.core.trust import StageResult, made
from pipeline.render.document import Paragraph

STAGES = ("build_complex", "classify_additive_faces", "merge_components", "build_symbolic_system", "solve")


class Trail(StageResult):
    visited = field(initial=())


class Start(PClass):
    pass


class Writer:
    def __init__(self, record, typesetter):
        self.record = record

    def title(self):
        return "A trail"

    def blocks(self):
        yield Paragraph(f"It has {len(self.record.visited)} steps.")


def visit(name):
    return lambda record, *args, **options: made(Trail, visited=(*getattr(record, "visited", ()), name))


declare(
    Trail,
    stages={name: visit(name) for name in STAGES},
    proof=Writer,
    audit=lambda trail: made(Trail, visited=trail.visited),
)
declare(Start, stages={"build_complex": visit("build_complex")})


def test_a_kind_brings_its_own_stages_and_proof():
    result = cgf.analyze(Start())
    assert result.visited == STAGES and "It has 5 steps." in cgf.proof(result)
    assert cgf.solve(system=Trail()).visited == ("solve",)


def test_a_stage_that_the_kind_lacks_names_the_right_one():
    with pytest.raises(cgf.InputError, match="solve does not take a Start; its next stage is build_complex"):
        cgf.solve(Start())


def test_a_flag_must_name_an_extension_with_a_reader():
    with pytest.raises(TypeError, match="finit"):
        cgf.read_function("any.csv", finit=True)
