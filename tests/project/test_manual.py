"""Every example of the manual runs, and what it lists is complete."""

import doctest
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import pipeline
from pipeline import limits

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page, cgf):
    """A block that names a file is saved as that file. Python and shell sessions are replayed."""
    text, names = page.read_text(encoding="utf-8"), {}
    for link in re.findall(r"\]\(([^)#]+)[^)]*\)", text):
        assert (page.parent / link).exists()
    for language, file, block in re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", text, re.M | re.S):
        if file:
            Path(file).write_text(block, encoding="utf-8")
        elif language == "pycon":
            session, complaints = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0), []
            doctest.DocTestRunner(optionflags=FLAGS, verbose=False).run(
                session, out=complaints.append, clear_globs=False
            )
            assert not complaints, "".join(complaints)
            names = session.globs
        elif language == "console":
            for command, expected in re.findall(r"^\$ cgf (.*)\n((?:[^$].*\n)*)", block, re.M):
                status, out, err = cgf(*shlex.split(command))
                assert status == 0 and doctest.OutputChecker().check_output(expected, out + err, FLAGS), out + err


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("chen_4_slope_map", r"fails at \d+ points that are extreme.*holds at \d+ points that are not_minimal"),
        ("custom_pipeline", r"jumps: 3/4 by faces, 1/4 by moves\n<Differences\n  faces: \d+ only in the first, 0"),
        ("lattice_free_triangles", "type 1: 10 extreme.*type 2: 10 extreme.*type 3: 10 not_minimal"),
        ("cuts_with_highs", r"no cuts +177\.667.*all cuts +164\.000\ninteger optimum +164\.000"),
        ("cuts_report", r"gmic twice +k-cuts +most violated\n1 +0\.4\d* +0\.\d+ +0\.\d+ +0\.9.*cuts\.html"),
        ("inspect_and_resume", "7 equations in 7 unknowns.*Verdict extreme"),
        ("paper_figures", r"a_face\.png.*finite_groups\.png"),
        ("scripted_report", r"report\.html.*report\.md.*report\.tex"),
        ("bin_packing", r"by volume +dual-feasible +optimum.*35 to 70 +21 +23 +23"),
    ],
)
def test_an_example(script, expected, tmp_path):
    command = [sys.executable, "-X", "utf8", ROOT / "examples" / f"{script}.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert re.search(expected, done.stdout, re.S) and (done.returncode, done.stderr) == (0, "")


def test_the_examples_need_no_extra():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    installed = {re.split("[<>=]", name)[0] for name in project["dependencies"]}
    texts = [path.read_text(encoding="utf-8") for path in (ROOT / "examples").glob("*.py")]
    imported = {name for text in texts for name in re.findall(r"^(?:import|from) (\w+)", text, re.M)}
    assert imported - installed - sys.stdlib_module_names == {"pipeline"}


def test_every_public_name_is_in_the_manual():
    listed = set(re.findall(r"`(\w+)", text_of("reference.md") + text_of("gallery.md")))
    assert set(pipeline.__all__) - listed == set()


def test_the_stated_limits_are_the_real_ones():
    stated = [int(size.replace(",", "")) for size in re.findall(r"\| ([\d,]+) \|", text_of("limits.md"))]
    real = [size // 2**20 if "BYTES" in name else size for name, size in vars(limits).items() if name.isupper()]
    assert sorted(stated) == sorted(real)
