import json
import random
import re
import subprocess
from fractions import Fraction

import highspy
import numpy as np
import oracle
import pyscipopt
import pytest

import matchcore as mc
from matchcore import paper
from matchcore.lp import Model
from matchcore.lp.files import ProgramNames, ProgramWriter, legal_names

AWKWARD = [
    "Zoë Ng",
    "Zoe Ng",
    "Zoe_Ng",
    "Zoe_Ng_2",
    "a+b <= -1",
    "x\nEnd\nENDATA\r",
    "東京",
    "大阪",
    "",
    "e9",
    "\\ * $",
    "n" * 700,
]


def by_highs(path):
    """The optimum and each variable's value, or None if there is no optimum."""
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return solver.getObjectiveValue(), dict(zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True))


def by_scip(path):
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(path))
    solver.optimize()
    if solver.getStatus() != "optimal":
        return None
    return solver.getObjVal(), {variable.name: solver.getVal(variable) for variable in solver.getVars()}


def by_cbc(path):
    answer = path.with_suffix(".cbc")
    answer.unlink(missing_ok=True)
    said = subprocess.check_output(["cbc", path, "solve", "printingOptions", "all", "solution", answer], text=True)
    assert not re.search("###|[1-9]\\d* errors", said), said
    status, *lines = answer.read_text().splitlines()
    if not status.startswith("Optimal"):
        return None
    cells = [line.split() for line in lines]
    first_column = max(place for place, row in enumerate(cells) if row[0] == "0")  # the rows come first
    return float(status.split()[-1]), {row[1]: float(row[2]) for row in cells[first_column:]}


def by_glpk(path):
    answer, model = path.with_suffix(".answer"), path.with_suffix(".glp")
    flag = "--lp" if path.suffix == ".lp" else "--freemps"
    said = subprocess.check_output(["glpsol", flag, path, "-w", answer, "--wglp", model], text=True)
    assert "warning" not in said, said
    status = re.search(r"^s bas \d+ \d+ (.) (.) (\S+)", answer.read_text(), re.MULTILINE)
    if status.group(1, 2) != ("f", "f"):
        return None
    names = re.findall(r"^n j \d+ (\S+)", model.read_text(), re.MULTILINE)
    values = re.findall(r"^j \d+ . (\S+)", answer.read_text(), re.MULTILINE)
    return float(status[3]), dict(zip(names, map(float, values), strict=True))


READERS = (by_cbc, by_glpk, by_highs, by_scip)


def awkward_game(seed, capacities):
    game, rng = oracle.small_game(seed, 5, capacities), random.Random(seed)
    name = dict(zip(game.players, rng.sample(AWKWARD, len(game.players)), strict=True))
    unit = rng.choice([1, Fraction(1, 8), Fraction(1, 21)])
    edges = [(name[s], name[t], weight * unit) for s, t, weight in game.edges]
    return mc.Game(edges, {name[player]: most for player, most in game.capacity.items()}, players=name.values())


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(("form", "capacities"), [("paper", (0, 1, 2)), ("apex", (0, 1, 2)), ("edges", (0, 1))])
def test_four_solvers_read_a_written_core_and_reach_its_optimum(tmp_path, suffix, form, capacities):
    path, seen = tmp_path / f"core.{suffix}", set()
    for seed in [*range(12), 156, 251, 257, 297]:  # the last ones have empty cores
        game, rng = awkward_game(seed, capacities), random.Random(seed)
        objective = {player: Fraction(rng.randint(-5, 5), 2) for player in game.players}
        formulation = paper.formulate(game, form, objective=objective, maximize=seed % 2 == 0)
        assert formulation.write(path) == 0
        expected = paper.cutting_planes(game, objective, maximize=seed % 2 == 0)
        negated = suffix == "mps" and seed % 2 == 0
        assert ("NEGATED" in path.read_text().partition("\n")[0]) == negated
        for answer in (read(path) for read in READERS):
            assert (answer is None) == expected.empty
            if answer:
                optimum, values = answer
                payoffs = {player: values[variable] for variable, player in formulation.players.items()}
                assert optimum == pytest.approx(float(-expected.objective if negated else expected.objective), abs=1e-6)
                assert max(oracle.excesses(game, payoffs)) < 1e-4  # CBC prints 8 digits
                assert len(values) == formulation.size.variables
        seen.add(expected.empty)
    assert seen == {True, False}


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("weight", [Fraction(1, 2**24), Fraction(1, 10**40), 1 + Fraction(1, 2**27), 10**7])
def test_an_empty_objective_and_long_decimals_are_read_alike(tmp_path, read, suffix, maximize, weight):
    game = mc.Game([("inf", "free", weight), ("End", "max", 3)], capacity=1)
    paper.formulate(game, maximize=maximize).write(tmp_path / f"core.{suffix}")
    optimum, values = read(tmp_path / f"core.{suffix}")
    assert optimum == 0 and values["p_inf"] + values["p_free"] == pytest.approx(float(weight), abs=1e-6)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("program", [paper.cut_lp, paper.flow_lp, paper.flow_dual])
def test_a_written_cycle_program_has_an_optimum_only_without_a_negative_cycle(tmp_path, program, suffix):
    for cost in (-4, -5):
        program([("a", "b", cost), ("b", "c", 2), ("c", "a", 2)]).write(tmp_path / f"cone.{suffix}")
        for read in READERS:
            assert (read(tmp_path / f"cone.{suffix}") is None) == (cost == -5)


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("sign", [1, -1])
def test_every_kind_of_bound_and_a_column_in_no_row_are_read_back(tmp_path, read, suffix, sign):
    model = Model(maximize=sign < 0)
    for cost, lower, upper in ((1, -3, None), (-1, None, -2), (-1, 0, 7), (1, 4, 4), (1, None, None), (0, 0, None)):
        model.add_columns(1, sign * cost, lower, upper)
    model.add_rows(2, [(0, 4, Fraction(1, 3))], lower=np.array([-5, 0]))
    writer = ProgramWriter(model.program, ProgramNames([f"x{i}" for i in range(6)], ["third", "empty"]))
    (tmp_path / f"model.{suffix}").write_text("\n".join(getattr(writer, suffix)()) + "\n")
    optimum, values = read(tmp_path / f"model.{suffix}")
    assert values == {"x0": -3, "x1": -2, "x2": 7, "x3": 4, "x4": -15, "x5": 0}
    assert optimum == -19 * (sign if suffix == "lp" else 1)


def test_a_row_of_the_users_own_binds(tmp_path):
    path = tmp_path / "core.lp"
    paper.formulate(paper.FIGURE_1, objective={"u": 1}, maximize=True).write(path)
    path.write_text(path.read_text().replace("Subject To\n", "Subject To\n mine: p_u - p_v <= 0\n"))
    assert by_highs(path)[0] == pytest.approx(6)


def test_names_are_legal_and_distinct_and_comments_give_back_each_player(tmp_path):
    formulation = paper.formulate(mc.Game([], 1, players=AWKWARD))
    formulation.write(tmp_path / "core.lp")
    lines = (tmp_path / "core.lp").read_text("ascii").splitlines()
    legend = re.findall(r'(p_\w*) = ("(?:[^"\\]|\\.)*")', "".join(line[2:] for line in lines if line[0] == "\\"))
    assert {variable: json.loads(name) for variable, name in legend} == formulation.players
    assert sorted(formulation.players.values()) == sorted(AWKWARD)
    assert max(map(len, lines)) < 255
    assert legal_names("p_", ["a b", "a_b", "a_b_2"]) == ["p_a_b_3", "p_a_b", "p_a_b_2"]


def test_a_row_with_fractions_is_multiplied_out_and_rounding_is_counted(tmp_path):
    path = tmp_path / "core.lp"
    assert paper.formulate(mc.Game([("a", "b", "1/6")], 1), objective={"a": "1/3"}).write(path) == 1
    assert "pair_0: 3 p_a + 3 p_b >= 0.5\n" in path.read_text()
    assert "rounded to 17 digits: 1." in path.read_text()


def test_a_number_that_solvers_take_for_infinite_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(mc.LimitError, match="larger unit"):
        paper.formulate(mc.Game([("a", "b", 10**20)])).write(tmp_path / "core.mps")
    assert not list(tmp_path.iterdir())
