import json
import pickle
from functools import cache

import pytest
from toolz import get_in

import pipeline
from pipeline.checker.rejection import Rejected, silent
from pipeline.core.kinds import views_of
from pipeline.two_rows import LinearSystem, from_grid_values, from_one_row, sequential_merge, trivial_lifting
from pipeline.two_rows.checker.polygons import Piece, Polygonal, check_minimal_on_polygons
from tests.two_rows.brute_force import random_vertex

FUNCTIONS = {
    "by_edges": lambda: from_grid_values(*random_vertex(3, 4)),
    "free": lambda: from_grid_values(*random_vertex(3, 10)),
    "not_minimal": lambda: from_grid_values([[0, 1], [1, 1]], ("1/2", 0)),
    "lifting": lambda: trivial_lifting([(0, 0), (2, 0), (0, 2)], ("1/2", "1/2")),
    "sheared": lambda: trivial_lifting([(0, "-1/2"), (2, "1/2"), (2, "3/2"), (0, "1/2")], (1, "1/2")),
    "one_row": lambda: from_one_row(pipeline.not_extreme_1(), (1, -1)),
    "undecided": lambda: sequential_merge(pipeline.drlm_backward_3_slope(), pipeline.gmic("1/2")),
}


@cache
def verdict_of(name):
    return pipeline.analyze(FUNCTIONS[name]())


def document_of(name):
    return json.loads(pipeline.to_json(verdict_of(name)))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_stage_saves_tabulates_and_resumes(name):
    run = pipeline.standard_pipeline.run(verdict_of(name).function)
    for k, record in enumerate([run.input, *run.results]):
        loaded = pipeline.from_json(pipeline.to_json(record))
        assert loaded == record == pickle.loads(pickle.dumps(record)) and hash(loaded) == hash(record)
        assert pipeline.pipe(loaded, *pipeline.standard_pipeline.steps[k:]) == verdict_of(name)
        assert all(isinstance(pipeline.table(record, view), pipeline.Table) for view in views_of(record, "tables"))
    assert pipeline.from_json(pipeline.to_json(run)) == run
    assert pipeline.proof(run.result, "latex").isascii() and "Claim" in pipeline.proof(run.result, "html")


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("free", {"status": "extreme", "epsilon": None, "perturbation": None}, "has solutions of dimension"),
        ("free", {"epsilon": "1"}, "negative|subadditivity"),
        ("free", {"epsilon": "0"}, "must be positive"),
        ("not_minimal", {"status": "extreme", "method": "triangulation", "violation": None}, "symmetry fails"),
        ("not_minimal", {"status": "extreme", "method": "triangulation"}, "has no violation"),
        ("by_edges", {"order": 7}, "another order"),
        ("sheared", {"order": 0}, "not positive"),
        ("by_edges", {"method": "three_slopes"}, "on polygons"),
        (
            "sheared",
            {"status": "extreme", "method": "three_slopes", "epsilon": None, "perturbation": None},
            "4 gradients",
        ),
        ("sheared", {"forms": [[1, 0], [0, 1]]}, "crease"),
        ("sheared", {"forms": [[2, 0], [0, 1]]}, "unimodular"),
        ("sheared", {"order": 3}, "crease"),
        ("one_row", {"forms": [[1, 1]]}, "parallel"),
        ("one_row", {"status": "extreme", "epsilon": None}, "another status"),
        ("one_row", {"epsilon": "1/1000"}, "another ε"),
    ],
)
def test_a_false_claim_is_rejected(name, changes, cause):
    text = json.dumps(document_of(name) | changes)
    verification = pipeline.verify(text)
    assert verification.outcome == "rejected" and any(word in verification.reason for word in cause.split("|"))
    with pytest.raises(pipeline.DocumentError):
        pipeline.from_json(text)


def test_a_claim_about_another_function_is_rejected():
    def reason(name, function):
        return pipeline.verify(json.dumps(document_of(name) | {"function": function})).reason

    def saved(function):
        return json.loads(pipeline.to_json(function))

    asymmetric = trivial_lifting([(0, 0), (1, 0), (0, 1)], ("1/4", "1/4"))
    assert "symmetry fails" in reason("lifting", saved(asymmetric))
    assert "holds at" in reason("not_minimal", saved(from_grid_values([[0, 0], [1, 1]], ("1/2", 0))))
    assert "other values" in reason("one_row", saved(from_one_row(pipeline.gmic("1/2"), (1, -1))))
    jumping, gapped = (document_of("lifting")["function"] for _ in range(2))
    jumping["fields"]["cells"][0]["fields"]["constant"] = "1/9"
    gapped["fields"]["cells"].pop()
    assert "jumps" in reason("lifting", jumping) and "areas" in reason("lifting", gapped)


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("lifting", {"polygon": [["0", "0"], ["1", "0"], ["0", "1"]], "point": ["1/4", "1/4"]}, "less than 1"),
        ("lifting", {"polygon": [["0", "0"], ["3/2", "0"], ["0", "2"]]}, "below every translate"),
        ("lifting", {"polygon": [["0", "0"], ["3", "0"], ["0", "3"]]}, "above a translate|below every"),
        ("lifting", {"polygon": [["-1", "-1"], ["5", "-1"], ["-1", "5"]]}, "above a translate"),
        ("lifting", {"polygon": [["0", "0"], ["0", "2"], ["2", "0"]]}, "not counterclockwise"),
        ("lifting", {"point": ["5/2", "1/2"]}, "not inside"),
        ("lifting", {"point": None}, "has no"),
        ("by_edges", {"polygon": [["0", "0"], ["2", "0"], ["0", "2"]], "point": ["1/2", "1/2"]}, "on a grid"),
    ],
)
def test_the_cells_must_be_the_lifting_of_the_saved_polygon(name, changes, cause):
    document = document_of(name)
    document["function"]["fields"] |= changes
    verification = pipeline.verify(json.dumps(document))
    assert verification.outcome == "rejected" and any(word in verification.reason for word in cause.split("|"))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"y": ["1/7", "1/7"]}, "do not add up to f"), ({"condition": "origin", "x": ["1/2", "0"]}, "not the origin")],
)
def test_a_violation_must_name_its_true_points(changes, cause):
    document = document_of("not_minimal")
    document["violation"]["fields"] |= changes
    assert cause in pipeline.verify(json.dumps(document)).reason


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("lifting", ["function"]),
        ("by_edges", ["function"]),
        ("lifting", ["function", "fields", "cells", 0]),
        ("not_minimal", ["violation"]),
        ("sheared", ["perturbation"]),
    ],
)
def test_a_part_of_a_later_version_is_not_verified(name, path):
    document = document_of(name)
    get_in(path, document)["version"] = 9
    assert "newer than this release" in pipeline.verify(json.dumps(document)).reason


def test_the_verdict_for_one_row_is_audited_with_the_whole():
    verdict = verdict_of("one_row")
    covering = verdict.one_row.covering
    inner = verdict.one_row.set(system=verdict.one_row.system.set(covering=covering.set(components=())))
    with pytest.raises(pipeline.InputError):
        pipeline.proof(verdict.set(one_row=inner))


@pytest.mark.parametrize(
    "fields", [{"equations": [[(0, 1)], [(0, 2)]]}, {"equations": [[(0, 1)]], "solution": [1, 1]}, {"solution": [1]}]
)
def test_a_linear_system_cannot_misstate_its_solutions(fields):
    with pytest.raises(pipeline.InputError, match="of a system must"):
        LinearSystem(unknowns=[(0, "1/2"), ("1/2", 0)], **fields)


def test_the_tests_of_the_paper_answer_for_two_rows():
    for name in ("by_edges", "free", "not_minimal", "lifting", "one_row"):
        verdict = verdict_of(name)
        assert pipeline.minimality_test(verdict.function) is verdict.is_minimal
        assert pipeline.extremality_test(verdict.function) is (verdict.status == "extreme")
    assert not pipeline.minimality_test(verdict_of("lifting").function, f=("1/2", 0))
    with pytest.raises(pipeline.UndecidedError, match="gradients"):
        pipeline.extremality_test(verdict_of("undecided").function)


def test_what_needs_one_row_says_so():
    verdict = verdict_of("lifting")
    for call, given in [
        (pipeline.gallery, [verdict]),
        (pipeline.gallery, [verdict.function]),
        (pipeline.facet_test, verdict.function),
    ]:
        with pytest.raises(pipeline.InputError, match="of one row"):
            call(given)


def test_the_checker_finds_a_negative_slack_between_cells():
    cells = from_one_row(pipeline.not_minimal_2(), (1, 2)).cells
    pi = Polygonal([Piece(list(cell.vertices), cell.gradient, cell.constant) for cell in cells])
    with pytest.raises(Rejected, match="subadditivity"):
        check_minimal_on_polygons(pi, (pipeline.find_f(pipeline.not_minimal_2()), 0), silent)


def test_an_edited_record_is_audited():
    verdict = verdict_of("free")
    with pytest.raises(pipeline.InputError, match="does not match its function"):
        pipeline.build_symbolic_system(verdict.covering.set(classes=verdict.covering.classes[1:]))
    with pytest.raises(pipeline.InputError, match="does not hold"):
        pipeline.proof(verdict.set(status="extreme", perturbation=None, epsilon=None))
    assert "not extreme" in pipeline.proof(verdict.set(epsilon=verdict.epsilon / 2))


def test_charts_are_valid():
    verdict, lifting = verdict_of("free"), verdict_of("lifting").function
    for record in (lifting, verdict.complex, verdict.faces, verdict.covering, verdict.system, verdict):
        for view in views_of(record, "charts"):
            assert pipeline.chart(record, view).to_dict()["title"]["text"]


def test_a_chart_says_what_it_shows():
    heading = pipeline.chart(verdict_of("one_row")).to_dict()["title"]
    assert heading["text"].startswith("A perturbation") and heading["subtitle"][0] == "As a function of (1, −1) · x."
    for x, is_moved in (("1/7", False), ("1/101", True)):
        heading = pipeline.chart(verdict_of("not_minimal").function, "slacks", x=(x, 0)).to_dict()["title"]
        assert ("nearest" in str(heading)) is is_moved


FILES = {
    "commas": "f = 1/2, 1/2\n0,1/2\n1/2,1\n",
    "spreadsheet": "# a comment\nf;0,5;0,5\n0;0,5;\n0,5;1;\n",
    "spaces": "0 0.5\n0.5 1\nf: (1/2, 1/2)",
    "json": '{"f": [0.5, "1/2"],\n "values": [[0, 0.5], ["1/2", 1]]}',
    "titled": "sep=,\nA function of two rows,,\n,,\n,f,0.5,0.5\n,0,0.5\n,0.5,1\n\nSource: our notes\n",
    "double_spaced": "f = 1/2, 1/2\n\n0,1/2\n\n1/2,1\n\n",
    "quoted_decimals": 'f,"0,5","0,5"\n0,"0,5"\n"0,5",1\n',
    "quoted_pair": '"f = (1/2, 1/2)",\n0,0.5\n0.5,1\n',
    "fenced": 'The function\n```json\n{"f": [0.5, 0.5],\n "values": [[0, 0.5], [0.5, 1]]}\n```\n',
    "list": '[{"f": [0.5, 0.5], "values": [[0, 0.5], [0.5, 1]]}]',
}


@pytest.mark.parametrize("form", FILES)
def test_files_are_read(form, tmp_path):
    (path := tmp_path / "table").write_text(FILES[form])
    assert pipeline.read_function(path, two_rows=True) == from_grid_values([[0, "1/2"], ["1/2", 1]], ("1/2", "1/2"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("f = 1/2, 1/2\n,0,1\n0,0,0.5\n1,0.5,1\n", "no header and no row labels"),
        ("f = 1/2, 1/2\n0,0.5\nnan,nan\n0.5,1\n", "line 3"),
        ("f = 1/2, 1/2\n0,0.5\n,1\n", "row 2 has 1 value"),
        ("Only a title\n", "no table"),
    ],
)
def test_a_damaged_table_is_refused(text, cause, tmp_path):
    (path := tmp_path / "table").write_text(text)
    with pytest.raises(pipeline.InputError, match=cause):
        pipeline.read_function(path, two_rows=True)


def test_a_short_table_does_not_spoil_the_next(cgf, tmp_path):
    tables = ["f = 1/2, 0\n0,0\n", "f = 1/2, 0\n\n0,0\n", "0,0\n1,1\nf = 1/2, 0\n", FILES["commas"]]
    (tmp_path / "many.csv").write_text("\n".join(tables))
    out = cgf("batch", "--two-rows", "many.csv", "-j", "1").out
    assert [json.loads(line)["status"] for line in out.splitlines()] == ["error", "error", "extreme", "not_extreme"]


def test_the_commands(cgf, tmp_path):
    (tmp_path / "bare.csv").write_text("0,0\n1,1\n")
    assert "needs its right-hand side" in cgf("check", "--two-rows", "bare.csv").err
    assert cgf("check", "--two-rows", "bare.csv", "--f", "1/2,0", "--save", "v.json").out.startswith(
        "extreme (f = (1/2, 0))"
    )
    assert cgf("verify", "v.json").out.startswith("accepted")
    assert cgf("table", "v.json", "--stage", "components").out.startswith("class,support,triangles")
    assert "exclude each other" in cgf("check", "--two-rows", "--finite", "bare.csv").err
    (tmp_path / "many.csv").write_text(FILES["commas"] + "\nf = 1/2, 0\n0,x\n1,1\n\nf = 1/2, 0\n\n0,0\n1,1\n")
    status, out, _ = cgf("batch", "--two-rows", "many.csv", "-j", "1")
    assert (status, [json.loads(line)["status"] for line in out.splitlines()]) == (
        2,
        ["not_extreme", "error", "extreme"],
    )
