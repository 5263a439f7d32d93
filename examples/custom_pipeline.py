"""A pipeline with a stage of your own: how much of [0, 1] does the interval lemma cover without any move?"""

from fractions import Fraction
from pathlib import Path

from pyrsistent import PClass, field
from toolz import compose_left

import pipeline as cgf


@cgf.document("example.coverage")
class Coverage(PClass):
    """Like the built-in records, it holds its input, so that the pipe can go on."""

    faces: cgf.AdditiveFaces = field(mandatory=True)
    direct: Fraction = field(mandatory=True)
    indirect: Fraction = field(mandatory=True)


@cgf.table.register(Coverage)
def rows(coverage):
    yield {"function": coverage.faces.function.name, "by faces": coverage.direct, "by moves": coverage.indirect}


def covered_length(faces):
    return sum((b - a for component in cgf.merge_components(faces).components for a, b in component), Fraction(0))


def measure_coverage(faces):
    direct = covered_length(faces.filter(lambda face: face.dimension == 2))
    return Coverage(faces=faces, direct=direct, indirect=covered_length(faces) - direct)


coverage_of = compose_left(cgf.build_complex, cgf.classify_additive_faces, measure_coverage)

if __name__ == "__main__":
    functions = [cgf.gmic(), cgf.hildebrand_discont_3_slope_1(), cgf.bhk_irrational(), cgf.not_extreme_1()]
    path = Path("out") / "coverage.json"
    path.parent.mkdir(exist_ok=True)
    path.write_text(cgf.to_json(cgf.analyze_many(functions, coverage_of)))

    results = cgf.from_json(path.read_text())
    for coverage in results:
        verdict = cgf.pipe(coverage.faces, cgf.merge_components, cgf.build_symbolic_system, cgf.solve)
        print(f"{verdict.function.name}: {coverage.direct} by faces, {coverage.indirect} by moves; {verdict.status}")
    path.with_suffix(".csv").write_text(cgf.table(results).to_csv(), newline="")
