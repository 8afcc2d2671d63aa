"""A pytest plugin that fails the run unless a test has named the reason of every refusal in the checker.

To coverage.py a call of `require` is no branch, so it cannot tell whether the call ever refused. A `raise` that only
passes an error on is left to it.
"""

import ast
from pathlib import Path

import pytest
from proof.forging import TRIGGERED

import matchcore.proof

REFUSING = {"require", "require_increasing", "expect"}


def is_refusal(node):
    if isinstance(node, ast.Call):
        return ast.unparse(node.func).rpartition(".")[2] in REFUSING
    return isinstance(node, ast.Raise) and node.exc is not None


def sites():
    """Each refusal's file and first line, and whether it was triggered."""
    for path in sorted(Path(matchcore.proof.__file__).parent.rglob("*.py")):
        for node in filter(is_refusal, ast.walk(ast.parse(path.read_bytes()))):
            yield path, node.lineno, any((path, line) in TRIGGERED for line in range(node.lineno, node.end_lineno + 1))


def pytest_sessionfinish(session):
    if not session.exitstatus and not all(triggered for *_, triggered in sites()):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter):
    found = sorted(sites())
    missed = [f"{path}:{line}: no test triggers this refusal" for path, line, triggered in found if not triggered]
    for line in (*missed, f"{len(found) - len(missed)} of the checker's {len(found)} refusals were triggered."):
        terminalreporter.write_line(line)
