"""Delete each extension's folder in turn, from a copy of the package, and check that everything else works."""

import shutil
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages

SAMPLES = Path(__file__).resolve().parents[1] / "tests" / "samples"
COMMANDS = [
    "--help",
    "list",
    "check gmic --save verdict.json",
    "verify verdict.json",
    "table gmic --stage faces",
    "plot gmic --stage components -o chart.json",
    "report not_extreme_1 -o report.html",
    "sweep gmic f=1/5,1/3 -j 1 -o sweep.html",
]
# A command of each extension, which must not need any other.
OF_EXTENSION = {
    "dual_feasible": "check phi_ccm_1 --proof",
    "programs": "cuts knapsack.lp",
    "regions": "regions gmic f=0:1",
    "search": "enumerate 7 6/7",
    "two_rows": f"check --two-rows {SAMPLES / 'v3' / 'two_row_grid_function.json'}",
}


def try_the_rest(absent):
    import pipeline
    from pipeline.index import extensions

    assert Path(pipeline.__file__).is_relative_to(Path.cwd()) and not hasattr(pipeline, absent)
    for module in walk_packages(pipeline.__path__, "pipeline."):
        if not module.name.endswith("__main__"):
            import_module(module.name)
    for package in (pipeline, pipeline.igp):
        assert all(hasattr(package, name) for name in package.__all__)
    opened = 0
    for path in SAMPLES.glob("v*/*.json"):
        try:
            pipeline.table(pipeline.from_json(path.read_text(encoding="utf-8")))
            opened += 1
        except pipeline.InputError as error:  # only the kinds of the absent extension may be unknown
            assert "should be one of" in str(error) or absent in str(error), f"{path}: {error}"
    assert opened > 50
    Path("knapsack.lp").write_text("Maximize\n 5 x + 3 y\nSubject To\n 5 x + 4 y <= 12\nGeneral\n x y\nEnd")
    for command in [*COMMANDS, *(OF_EXTENSION[name.removeprefix("pipeline.")] for name in extensions())]:
        subprocess.run([sys.executable, "-m", "pipeline", *command.split()], check=True, stdout=subprocess.DEVNULL)
    print(f"without {absent}: {len(pipeline.__all__)} names, {opened} samples and the commands work")


def main():
    import pipeline
    from pipeline.index import extensions

    for name in (package.removeprefix("pipeline.") for package in extensions()):
        with tempfile.TemporaryDirectory() as scratch:
            copy = Path(scratch).resolve()
            shutil.copytree(pipeline.__path__[0], copy / "pipeline")
            shutil.rmtree(copy / "pipeline" / name)
            subprocess.run([sys.executable, Path(__file__).resolve(), name], cwd=copy, check=True)


if __name__ == "__main__":
    if sys.argv[1:]:
        sys.path.insert(0, str(Path.cwd()))
        try_the_rest(sys.argv[1])
    else:
        main()
