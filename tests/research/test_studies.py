"""The two studies in examples/, run as a reader would, against answers by enumeration."""

import signal
import subprocess
import sys
from collections import Counter
from pathlib import Path

import oracle
import pytest
from scipy.optimize import linprog

from matchcore.paper import flawed_layered_separation
from matchcore.research import as_python, small_games

ROOT = Path(__file__).parents[2]


def output_of(example, *arguments):
    command = [sys.executable, ROOT / "examples" / example, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def verdict_by_enumeration(game):
    values = oracle.coalition_values(game)
    meets = [[player in edge[:2] for edge in game.edges] for player in game.players]
    fractional = -linprog([-1] * len(game.edges), meets, list(game.capacity.values()), bounds=(0, 1)).fun
    if fractional < values[-1] + 1e-6:
        return "pairwise-stable"
    return "stable" if oracle.least_stable_total(game, values) < values[-1] + 1e-6 else "empty-core"


def test_the_census_agrees_with_linear_programs_over_all_coalitions(tmp_path):
    counts = Counter(map(verdict_by_enumeration, small_games(range(2, 6))))
    *rows, total = output_of("census.py", "5", "--plot", tmp_path / "census.svg").splitlines()
    assert total == f"| total | 417 | {counts['pairwise-stable']} | {counts['stable']} | {counts['empty-core']} |"
    assert "\n".join(rows) in (ROOT / "docs/research.md").read_text("utf-8")
    assert "empty-core" in (tmp_path / "census.svg").read_text()


def test_the_layered_separation_is_refuted_on_a_game_no_larger_than_figure_1():
    printed, scope = output_of("counterexample.py"), {}
    exec(printed, scope)
    game, split = scope["game"], scope["split"]
    assert len(game.players) <= len(oracle.FIGURE_1.players)
    assert len(game.edges) <= len(oracle.FIGURE_1.edges)
    excesses = oracle.excesses(game, split)
    assert max(excesses) == excesses[-1] == 0
    assert flawed_layered_separation(game, split).weight < 0
    assert as_python(game) in (ROOT / "docs/research.md").read_text("utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_the_workers_of_a_killed_sweep_end_too():
    program = (
        "import time\nfrom matchcore.research import *\n"
        "sweep(lambda game: print(flush=True) or time.sleep(100), small_games(5), workers=2)"
    )
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        parent.stdout.readline()
        parent.kill()
        parent.communicate(timeout=60)  # the pipe closes only when every worker has ended
    assert parent.returncode == -signal.SIGKILL
