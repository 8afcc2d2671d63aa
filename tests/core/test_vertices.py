import itertools
from fractions import Fraction

import numpy as np
import pytest
from core_oracle import MARKET, changed, doubled, halved, reweighted, saved_and_read, shortened, tables_with_cores
from scipy.linalg import null_space
from scipy.spatial import ConvexHull, HalfspaceIntersection

import matchcore as mc
from matchcore.core.questions import hull


def distinct(rows):
    return {tuple(row) for row in np.round(np.array(rows, dtype=float), 5) + 0}


def test_vertices_and_facets_are_those_that_qhull_finds_from_all_coalitions():
    dimensions = set()
    for table in tables_with_cores(200, 6):
        shape = mc.vertices(table.game)
        points = np.array([list(vertex.values()) for vertex in shape.vertices], dtype=float)
        assert all(map(table.holds, shape.vertices))
        centre, dimensions = points.mean(axis=0), dimensions | {shape.dimension}
        slacks = table.members @ centre - table.earns
        tight = slacks < 1e-9
        # The coalitions that are tight at the centre are so in the whole core, and leave just this many dimensions.
        assert -table.least(-table.members[tight].sum(axis=0)) == pytest.approx(table.earns[tight].sum())
        axes = null_space(table.members[tight])
        assert axes.shape[1] == shape.dimension
        if shape.dimension == 1:
            assert np.ptp(points @ axes) == pytest.approx(-table.least(axes[:, 0]) - table.least(-axes[:, 0]))
        elif shape.dimension:
            halves = np.column_stack((-table.members[~tight] @ axes, -slacks[~tight]))
            corners = HalfspaceIntersection(halves, np.zeros(shape.dimension)).intersections
            assert distinct(corners @ axes.T + centre) == distinct(points)
            assert len(distinct(ConvexHull((points - centre) @ axes).equations)) == len(shape.inequalities)
    assert dimensions >= {0, 1, 2, 3, 4}


def test_separate_pairs_make_a_cube():
    shape = mc.vertices(mc.Game([(2 * i, 2 * i + 1, i + 1) for i in range(8)], 1))
    assert (shape.dimension, len(shape.vertices), len(shape.inequalities)) == (8, 256, 16)


def test_vertices_scale_exactly():
    unit = Fraction(10**40 + 1, 3)
    scaled = mc.vertices(reweighted(MARKET, lambda weight: weight * unit))
    assert [each.vector for each in scaled.vertices] == [v.vector.scaled(unit) for v in mc.vertices(MARKET).vertices]


def test_too_many_players_or_vertices_are_refused(monkeypatch):
    with pytest.raises(mc.LimitError, match="at most 16 players"):
        mc.vertices(mc.Game(itertools.pairwise(range(17))))
    monkeypatch.setattr(hull, "MOST_VERTICES", 3)
    with pytest.raises(mc.LimitError, match="more than 3 vertices"):
        mc.vertices(MARKET)


def test_a_saved_shape_reads_back_the_same():
    assert saved_and_read(mc.vertices(MARKET)) == mc.vertices(MARKET)


def without(place):
    return lambda parts: parts[:place] + parts[place + 1 :]


def test_no_vertex_and_no_inequality_can_be_left_out():
    for table in tables_with_cores(200, 6)[:40]:
        shape = mc.vertices(table.game)
        for place in range(min(len(shape.vertices), 8)):
            with pytest.raises(mc.ProofError):
                mc.verify(changed(changed(shape, "vertices", without(place)), "certificate.stability", without(place)))
        for place in range(min(len(shape.inequalities), 8)):
            with pytest.raises(mc.ProofError):
                mc.verify(changed(shape, "inequalities", without(place)))


def test_a_point_that_is_no_corner_is_no_vertex():
    shape, middle = mc.vertices(MARKET), mc.solve(MARKET)
    for point, cover in (
        (middle.payoffs, middle.certificate.stability),
        (shape.vertices[0], shape.certificate.stability[0]),
    ):
        more = changed(shape, "vertices", (*shape.vertices, point))
        with pytest.raises(mc.ProofError):
            mc.verify(changed(more, "certificate.stability", (*shape.certificate.stability, cover)))


@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("dimension", lambda dimension: dimension - 1),
        ("value", doubled),
        ("equations", shortened),
        ("equations.0.earns", halved),
        ("inequalities", lambda each: (*each, each[0])),
        ("inequalities.3.earns", halved),
        ("certificate.stability", lambda covers: covers[::-1]),
        ("certificate.weights", lambda weights: type(weights)(np.arange(1, len(weights) + 1))),
    ],
)
def test_a_damaged_shape_fails_its_proof(path, change):
    with pytest.raises(mc.ProofError):
        mc.verify(changed(mc.vertices(MARKET), path, change))
