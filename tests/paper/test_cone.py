import random
from fractions import Fraction
from itertools import combinations

import pytest

import matchcore as mc
from matchcore import paper


def graph(seed, numbers):
    rng = random.Random(seed)
    return [(*rng.sample(range(5), 2), Fraction(rng.choice(numbers), 3)) for _ in range(rng.randint(1, 8))]


def meets_the_cut_system(edges):
    for size in (1, 2):
        for side in combinations(range(5), size):
            cut = [x for s, t, x in edges if (s in side) != (t in side)]
            if 2 * max(cut, default=0) > sum(cut):
                return False
    return True


def test_the_cut_system_the_flow_lp_and_its_dual_all_detect_exactly_the_negative_cycles():
    seen = set()
    for seed in range(80):
        edges = graph(seed, range(-3, 7))
        negative = paper.negative_cycle(edges) is not None
        assert paper.flow_dual(edges).solve().status == ("infeasible" if negative else "optimal")
        for program in (paper.cut_lp, paper.flow_lp):
            answer = program(edges).solve()
            assert answer.status == ("unbounded" if negative else "optimal")
            if negative:
                assert meets_the_cut_system([(s, t, x) for (s, t, _), x in zip(edges, answer.x, strict=True)])
                assert sum(x * edge[2] for edge, x in zip(edges, answer.x, strict=True)) < 0
        seen.add(negative)
    assert seen == {True, False}


def test_a_violated_cut_is_found_exactly_when_there_is_one():
    seen = set()
    for seed in range(150):
        edges = graph(seed, [0, 2, 2, 2, 3])
        cut = paper.violated_cut(edges)
        assert (cut is None) == meets_the_cut_system(edges)
        if cut:
            crossing = [e for e, (s, t, _) in enumerate(edges) if (s in cut.side) != (t in cut.side)]
            crossing.remove(cut.edge)
            assert cut.rest == sum(edges[e][2] for e in crossing) < edges[cut.edge][2]
        seen.add(cut is None)
    assert seen == {True, False}


def test_the_dual_as_printed_rejects_a_triangle_without_a_negative_cycle(tmp_path):
    triangle = [("a", "b", -1), ("b", "c", 2), ("c", "a", 2)]
    assert paper.flow_dual(triangle).solve().status == "optimal"
    printed = paper.flow_dual(triangle, as_printed=True)
    assert printed.solve().status == "infeasible"
    printed.write(tmp_path / "printed.lp")
    assert (tmp_path / "printed.lp").read_text().startswith("\\ WRONG")


def test_programs_too_large_to_build_name_another_way():
    ring = [(i, i + 1, 1) for i in range(2000)]
    for program, instead in (
        (paper.cut_lp, "flow_lp"),
        (paper.flow_lp, "negative_cycle"),
        (paper.flow_dual, "negative_c"),
    ):
        with pytest.raises(mc.LimitError, match=instead):
            program(ring)


def test_no_edges_and_negative_amounts_are_refused():
    with pytest.raises(mc.InputError, match="no edges"):
        paper.flow_lp([])
    with pytest.raises(mc.InputError, match="below 0"):
        paper.violated_cut([("a", "b", -1)])
