"""Delete each requirement of the checker in turn, and see that some test then fails.

    python tests/checker/delete_requirements.py [PYTEST ARGUMENTS]

A requirement is a call of `check` in pipeline/checker. The tests run once, to learn which of them each
requirement rejects something in, since no other can notice its loss. Those run again with the call doing nothing.
The exit status is 1 if a requirement survives. By default it runs the tests of the checker.
"""

import ast
import signal
import sys
from collections import defaultdict
from pathlib import Path

import pytest
from _pytest.runner import runtestprotocol

from pipeline.checker import rejection

CHECKER = Path(rejection.__file__).parent
HERE = Path(__file__).parent
TESTS = [str(HERE / f"test_{name}.py") for name in ("requirements", "checker", "orbits")]
TESTS.append(str(HERE.parent / "dual_feasible" / "test_triangle.py"))
TESTS.append(str(HERE.parent / "procedures" / "test_facets.py"))
SECONDS = 20  # without a requirement a test may never end


def requirements():
    """The file and the lines of each call of `check`, with its complaint."""
    for path in [*sorted(CHECKER.glob("*.py")), *sorted(CHECKER.parent.glob("*/checker.py"))]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "check":
                yield (str(path), node.lineno), ast.unparse(node.args[1])


class Deleter:
    """A plugin that takes over pytest's loop."""

    def __init__(self):
        self.deleted, self.item, self.rejecting = None, None, defaultdict(dict)
        self.survivors = None

    def check(self, holds, complaint, *details):
        if not holds:
            caller = sys._getframe(1)  # noqa: SLF001
            place = caller.f_code.co_filename, caller.f_lineno
            if place != self.deleted:
                self.rejecting[place][self.item] = True
                raise rejection.Rejected(complaint, *details)

    def fails(self, item):
        self.item = item
        signal.alarm(SECONDS)
        try:
            return any(report.failed for report in runtestprotocol(item, log=False, nextitem=None))
        finally:
            signal.alarm(0)

    def pytest_runtestloop(self, session):
        signal.signal(signal.SIGALRM, lambda *_: pytest.fail("it takes too long"))
        original = rejection.check
        for module in list(sys.modules.values()):
            if vars(module).get("check") is original:
                module.check = self.check
        if failing := [item.nodeid for item in session.items if self.fails(item)]:
            pytest.exit(f"these fail as it is: {', '.join(failing)}", 1)
        listed, self.survivors = dict(requirements()), []
        for self.deleted, complaint in listed.items():
            tests = sorted(self.rejecting[self.deleted], key=lambda item: "test_requirements" not in item.nodeid)
            if not any(map(self.fails, tests)):
                self.survivors.append(f"{Path(self.deleted[0]).name}:{self.deleted[1]} {complaint}")
        print(*self.survivors, f"{len(listed) - len(self.survivors)} of {len(listed)} deletions noticed", sep="\n")
        return True


if __name__ == "__main__":
    deleter = Deleter()
    pytest.main(["-q", "--no-summary", *(sys.argv[1:] or TESTS)], plugins=[deleter])
    sys.exit(deleter.survivors != [])
