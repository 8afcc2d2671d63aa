"""False answers to questions about the core: optima, ranges and vertices."""

from proof.forging import DROP, cover, first_twice, forged, group, plus, refused, split, table, unproved


def at(*payoffs):
    return {"payoffs": split(*payoffs), "objective": payoffs[2], "certificate.stability": cover(*payoffs)}


@table(
    ("optimize", {"value": 7}, "the matching earns another value"),
    ("optimize", {"certificate.multipliers": []}, "each condition needs one multiplier"),
    ("optimize", {"irreducible": True}, "conditions that are met do not conflict"),
    ("optimize", {"payoffs": split(0, 6, 0)}, "the payoffs are not shown to be in the core"),
    ("optimize", at(0, 4, 2), "the payoffs break a condition"),
    ("optimize", {"conditions.0.at_most": 4}, "the payoffs break a condition"),
    ("optimize", {"objective": 2}, "the payoffs give another objective"),
    ("optimize", at(0, 6, 0), "the objective is not shown to be the best"),
    ("optimize", {"certificate.multipliers": [-1]}, "a multiplier rests on a bound that its condition lacks"),
    ("optimize-conflict", {"objective": 2}, "conditions that conflict leave no payoffs"),
    ("optimize-conflict", {"conflict": []}, "the conflict lists other conditions than its proof uses"),
    ("optimize-conflict", {"conditions.0.at_least": 2, "conflict.0.at_least": 2}, "are not shown to conflict"),
    ("optimize-conflict", {"certificate.witnesses": []}, "the conflict is not shown to be irreducible"),
    ("band-conflict", {"certificate.witnesses": lambda both: both[::-1]}, "a part of the conflict is not shown"),
)
def test_a_false_optimum_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def test_a_condition_without_a_multiplier_need_only_be_met():
    slack = {"conditions": plus({"coefficients": {"a": 1}, "at_most": 1}), "certificate.multipliers": plus(0)}
    assert unproved(forged("optimize", slack)) == ()


# Both sides are b alone, so both best points pay it 6.
ONE_SIDE_TWICE = {"sides": [], "certificate.sides": lambda sides: sides[1:] * 2, "ranges": {"b": [6, 6]}}


@table(
    ("ranges", {"value": 7}, "the matching earns another value"),
    ("ranges", {"ranges": {}}, "no range is given"),
    ("triangle-ranges", {"certificate.highs.0": DROP}, "each end of a range needs one bound"),
    ("triangle-ranges", {"ranges.a": [3, 6]}, "a least payoff is not shown to be least"),
    ("triangle-ranges", {"ranges.a": [0, 3]}, "a greatest payoff is not shown to be so"),
    ("triangle-ranges", {"certificate.lows": [], "certificate.highs": []}, "only an assignment game needs no bound"),
    ("ranges", {"ranges.b": [4, 4]}, "a range is not between the best points"),
    ("triangle-ranges", {"certificate.points": []}, "no core point is shown to reach the end of a range"),
    ("ranges", {"certificate.sides.0": DROP}, "a market has two sides"),
    ("ranges", {"certificate.sides.1.players": [-2]}, "a side's players are repeated"),
    ("ranges", {"certificate.sides.1.point": cover(0, 5, 1)}, "a side's total is not shown to be best"),
    ("ranges", {"sides.0.total": 3}, "a side differs from its proof"),
    ("ranges", ONE_SIDE_TWICE, "an edge does not join the two sides"),
)
def test_a_false_range_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))


def keeping(count):
    return dict.fromkeys(("vertices", "certificate.stability"), lambda listed: listed[:count])


def with_vertex(point):
    """For a game of capacity 1."""
    return {"vertices": plus(point), "certificate.stability": plus(cover(*point.values()))}


OPEN = "the vertices and inequalities do not close up"
# As many facets meet here as at a corner, but they are dependent: it is the middle of the edge of apexes.
BETWEEN_APEXES = split(1, 1, 1, 0, 0, 0) | {"x": "0.5", "y": "0.5"}


@table(
    ("vertices", {"value": 7}, "the matching earns another value"),
    ("vertices", keeping(0), "each vertex needs one cover"),
    ("vertices", {"certificate.weights": [1]}, "each equation needs a weight"),
    ("vertices", {"certificate.weights": [0, 0]}, "each equation needs a weight"),
    ("vertices", {"equations.0": group("c", earns=0)}, "a vertex breaks an equation"),
    ("vertices", {"equations.0": group("ab", "ab", earns=4)}, "no balance is shown"),
    ("vertices", {"dimension": 2}, "the equations leave another dimension"),
    ("vertices", {"inequalities.0.earns": 1}, "a group's earnings are wrong"),
    ("vertices", keeping(1), "the vertices span another dimension"),
    ("point", with_vertex(split(0, 1, 0)), "a core of one point has one vertex and no inequality"),
    ("vertices", {"inequalities": plus(group("a", earns=0))}, "an inequality is an equation"),
    ("vertices", {"inequalities": first_twice}, "an inequality is redundant"),
    ("vertices", with_vertex(split(0, 4, 2)), "a vertex is repeated or is no corner"),
    ("vertices", with_vertex(split(0, 5, 1)), OPEN),
    ("hexagon", {"inequalities.0": DROP}, OPEN),
    ("cube", keeping(7), OPEN),
    ("pyramid-prism", with_vertex(BETWEEN_APEXES), OPEN),
)
def test_a_false_polytope_is_refused(result, changes, reason):
    with refused(reason):
        unproved(forged(result, changes))
