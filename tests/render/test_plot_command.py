import json
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import pipeline
from tests.render.specifications import needs, nested
from tests.support.specimens import verdict_of

SAMPLES = Path(__file__).parents[1] / "samples"


def drawn(cgf, *arguments):
    ran = cgf("plot", *arguments, "-o", "chart.json")
    assert ran.status == 0, ran.err
    return json.loads(Path("chart.json").read_text())


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("html", b"<!doctype"), ("json", b"{")])
def test_each_format(cgf, suffix, start):
    assert cgf("plot", "gmic", "-o", f"chart.{suffix}").status == 0
    assert Path(f"chart.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize("stage", ["complex", "faces", "components", "intervals", "steps", "system", "verdict"])
def test_each_stage_renders(cgf, stage):
    assert cgf("plot", "gmic", "--stage", stage, "-o", "chart.svg").status == 0
    picture = ElementTree.parse("chart.svg").getroot()
    assert {"4/5", "1"} <= set(picture.itertext()) and "gmic(f=4/5)" in "".join(picture.itertext())
    assert len({text.get("font-family") for text in picture.findall(".//{*}text")}) == 1


@needs("pdffonts")
def test_a_pdf_has_one_face_and_repeats(cgf):
    for name in ("a.pdf", "b.pdf"):
        assert cgf("plot", "hildebrand_discont_3_slope_1", "--stage", "matrix", "-o", name).status == 0
    assert Path("a.pdf").read_bytes() == Path("b.pdf").read_bytes()
    fonts, text = (subprocess.run(c, capture_output=True) for c in (["pdffonts", "a.pdf"], ["pdftotext", "a.pdf", "-"]))
    assert set(re.findall(rb"\+(\w+)", fonts.stdout)) == {b"DejaVuSans"} and not fonts.stderr
    assert "1/8⁺" in text.stdout.decode()


@pytest.mark.parametrize("name", ["sweep", "face", "zigzag", "microperiodic", "covering", "verdict_not_subadditive"])
def test_a_saved_document_is_drawn_as_what_it_holds(cgf, name):
    path = SAMPLES / "v1" / f"{name}.json"
    assert drawn(cgf, path) == pipeline.chart(pipeline.from_json(path.read_text(encoding="utf-8"))).to_dict()


@pytest.mark.parametrize("path", sorted((SAMPLES / "v2").glob("*.json")), ids=lambda path: path.stem)
def test_every_kind_of_document_is_drawn_and_reported(cgf, path):
    assert any("mark" in layer for layer in nested(drawn(cgf, path)))
    assert "<main>\n<h2" not in pipeline.report(["", pipeline.from_json(path.read_text(encoding="utf-8"))])


def test_a_saved_stage_gives_earlier_and_later_ones(cgf):
    verdict = verdict_of("continuous")
    Path("faces.json").write_text(pipeline.to_json(verdict.faces))
    assert drawn(cgf, "faces.json", "--stage", "function") == pipeline.chart(verdict.function).to_dict()
    assert drawn(cgf, "faces.json", "--stage", "moves") == pipeline.chart(verdict.covering, "moves").to_dict()


def test_f_is_honoured_and_no_later_stage_runs(cgf, monkeypatch):
    monkeypatch.setattr("pipeline.cli.records.classify_additive_faces", None)
    assert drawn(cgf, "gmic", "--stage", "complex")["title"]["subtitle"] == ["Minimal for f = 4/5."]
    assert drawn(cgf, "gmic", "--stage", "complex", "--f", "1/3")["title"]["subtitle"] == ["Not minimal."]
    assert "1/3" in drawn(cgf, "gmic", "--f", "1/3")["layer"][0]["layer"][0]["encoding"]["x"]["axis"]["labelExpr"]


@pytest.mark.parametrize("text", ["1/2:sqrt(2)/2,0:1", "1/2,sqrt(2)/2,0,1", "((1/2, sqrt(2)/2), (0, 1))"])
def test_a_window(cgf, text):
    expected = pipeline.chart(pipeline.gmic(), window=(("1/2", "sqrt(2)/2"), (0, 1)))
    assert drawn(cgf, "gmic", "--window", text) == expected.to_dict()


@pytest.mark.parametrize("text", ["0:1:2", "1:0", "a:b", "(0:1", ""])
def test_a_bad_window(cgf, text):
    assert cgf("plot", "gmic", "--window", text, "-o", "chart.json").status == 2 and not Path("chart.json").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="limits virtual memory")
def test_under_a_limit_on_virtual_memory_pages_work_and_images_are_refused(tmp_path):
    script = """
import resource, pipeline as cgf
resource.setrlimit(resource.RLIMIT_AS, (8_000_000 * 1024,) * 2)
cgf.report(cgf.gmic(), "report.html")
for attempt in (lambda: cgf.report(cgf.gmic(), "report.md"), lambda: cgf.chart(cgf.gmic()).save("chart.png")):
    try:
        attempt()
    except cgf.LimitError as error:
        print(error)
"""
    environment = {"PYTHONPATH": str(Path(pipeline.__file__).parents[1]), "OPENBLAS_NUM_THREADS": "1"}
    ran = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (ran.returncode, ran.stderr, ran.stdout.count("ulimit -v")) == (0, "", 2)
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]
