import itertools
import random
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import oracle
import pytest

import matchcore as mc
from matchcore.core.questions.projection import projection
from matchcore.report import amounts
from matchcore.report.figures.drawing import Line, Pill, Text, text_width
from matchcore.report.figures.network import network
from matchcore.report.figures.scene import part_of, scene_of
from matchcore.report.figures.tikz import escaped
from matchcore.research import generate

FIGURE_1 = mc.Game(
    [("s", "u", 1), ("t", "u", 1), ("u", "v", 10), ("v", "w", 1)], {"u": 2, "v": 2, "s": 1, "t": 1, "w": 1}
)
TRIANGLE = mc.Game([("a", "b", 10), ("b", "c", 14), ("a", "c", 6)])
HOSTILE = ["<script>", "A & B_{1}", "$x^2$ 5% #1", r"\input{x}", "]=,:~--\"'|", "Zürich", "東京", "a\x00\x1b\uffff", ""]
HOSTILE_GAME = mc.Game([(*pair, 3 + len(pair[0])) for pair in itertools.pairwise(HOSTILE)])


def texts(figure):
    return [text.text or "" for text in ElementTree.fromstring(figure._repr_svg_()).findall("{*}text")]


def styled(drawing, style):
    ends = ((drawing.nodes[link.one], drawing.nodes[link.other]) for link in drawing.links if style in link.styles)
    return {(one.name, other.name) for one, other in ends}


def test_figure_1_has_capacities_above_payoffs_below_and_weights_on_edges():
    drawing = mc.draw(FIGURE_1, payoffs={"s": 0, "t": 0, "u": 2, "v": 10, "w": 0})._drawing
    assert [f"{node.above} {node.name} {node.below}" for node in drawing.nodes] == [
        "1 s 0",
        "1 t 0",
        "2 u 2",
        "2 v 10",
        "1 w 0",
    ]
    weights = {drawing.nodes[link.one].name + drawing.nodes[link.other].name: link.label for link in drawing.links}
    assert weights == {"su": "1", "tu": "1", "uv": "10", "vw": "1"}


def test_the_matching_is_bold_and_the_blocking_group_is_marked():
    game = mc.Game([("a", "b", 4), ("b", "c", 5), ("c", "d", 4)], 1)
    drawing = network(scene_of(mc.check(game, dict.fromkeys("abcd", 2))))
    assert styled(drawing, "matched") == {("a", "b"), ("c", "d")}
    assert styled(drawing, "marked") == {("b", "c")}
    assert [node.name for node in drawing.nodes if node.style == "marked player"] == ["b", "c"]


def test_an_odd_cycle_among_thousands_is_the_part_that_is_shown():
    pairs = [(2 * pair, 2 * pair + 1, 100) for pair in range(2500)]
    figure = mc.draw(mc.solve(mc.Game([*pairs, ("x", "y", 1), ("y", "z", 1), ("x", "z", 1)], 1)))
    assert styled(figure._drawing, "halo") == {("x", "y"), ("x", "z"), ("y", "z")}
    assert "of 5,003 players, around the marked ones" in repr(figure)


def test_a_large_game_is_drawn_around_the_players_asked_for():
    names = {int(node.name) for node in mc.draw(generate("path", 500), players=[250])._drawing.nodes}
    assert len(names) == 30
    assert names >= set(range(240, 261))


def test_a_dense_game_keeps_its_matching_and_says_what_is_left_out():
    solution = mc.solve(generate("complete", 20))
    part = part_of(scene_of(solution))
    assert np.isin(solution.matching.edges, part.edges).all()
    assert f"{len(part.edges)} of the 190 edges" in part.captions[0]


@pytest.mark.parametrize(
    ("family", "players"), [("random", 5), ("random", 50), ("random", 5000), ("star", 40), ("cycle", 50), ("grid", 25)]
)
def test_no_two_players_overlap_and_all_is_inside_the_picture(family, players):
    drawing = network(scene_of(mc.solve(generate(family, players))))
    boxes = [[shape for shape in node.shapes() if isinstance(shape, Pill)] for node in drawing.nodes]
    for mine, theirs in itertools.combinations(boxes, 2):
        for one, other in itertools.product(mine, theirs):
            across, down = np.abs(np.subtract(one.at, other.at))
            assert 2 * across >= one.width + other.width or 2 * down >= one.height + other.height
    for shape in drawing.flattened():
        for x, y in shape.points if isinstance(shape, Line) else [shape.at]:
            right = x + (text_width(shape.words, shape.style) if getattr(shape, "align", "") == "start" else 0)
            assert 0 < x <= right < drawing.width < 1200
            assert 0 < y < drawing.height < 1200


@pytest.mark.parametrize("game", [mc.Game([], players=["a"]), mc.Game([], players=range(99)), mc.Game([(1, 2)], 0)])
def test_games_without_pairs_are_drawn(game):
    assert set(texts(mc.draw(mc.solve(game)))) >= {game.names[0], "0"}


def test_hostile_names_stay_text_in_svg():
    assert set(texts(mc.draw(HOSTILE_GAME))) >= {*HOSTILE[:7], "a\\x00\\x1b\ufffd"}


def test_tikz_leaves_no_special_character_bare():
    assert escaped("<script>") == r"\textless{}script\textgreater{}"
    assert escaped("A & B_{1}") == r"A \& B\_\{1\}"
    assert escaped(r"\input") == r"\textbackslash{}input"
    for code in range(0x250):
        written = escaped(chr(code))
        assert written.isascii()
        assert not re.search(r"[#$%&_^<>|\x00-\x1f]", re.sub(r"\\[#$%&_^]", "", written))


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs pdflatex and pdftotext")
def test_tikz_compiles_and_prints_hostile_names(tmp_path):
    mc.draw(mc.solve(HOSTILE_GAME), tmp_path / "network.tex")
    mc.draw(HOSTILE_GAME, tmp_path / "core.tex", core=True, players=HOSTILE[:2])
    body = r"\begin{document}\input{network}\newpage\input{core}\end{document}"
    (tmp_path / "paper.tex").write_text(r"\documentclass{article}\usepackage{tikz}" + body)
    for command in (["pdflatex", "-halt-on-error", "-no-shell-escape", "paper"], ["pdftotext", "paper.pdf"]):
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, stdin=subprocess.DEVNULL)
    printed = (tmp_path / "paper.txt").read_text(encoding="utf-8")
    for words in ("Payoff of <script>", "A & B", "{1}", "5% #1", r"\input{x}", "[U+6771]"):
        assert words.replace(" ", "") in printed.replace(" ", "")


@pytest.mark.parametrize(
    ("extension", "start"), [("svg", b"<svg"), ("PNG", b"\x89PNG"), ("pdf", b"%PDF"), ("tex", b"% Made")]
)
@pytest.mark.filterwarnings("error")
def test_each_format_is_written_the_same_every_time(tmp_path, extension, start):
    first, second = tmp_path / f"first.{extension}", tmp_path / f"second.{extension}"
    mc.write(HOSTILE_GAME, first)
    mc.draw(HOSTILE_GAME, second)
    assert first.read_bytes().startswith(start)
    assert first.read_bytes() == second.read_bytes()


def test_only_png_and_pdf_need_matplotlib(tmp_path, monkeypatch):
    for module in ("matplotlib", "matchcore.report.figures.painted"):
        monkeypatch.setitem(sys.modules, module, None)
    for extension in ("html", "svg", "tex"):
        mc.write(TRIANGLE, tmp_path / f"x.{extension}")
    with pytest.raises(mc.InputError, match="pip install matplotlib"):
        mc.write(TRIANGLE, tmp_path / "x.png")
    assert len(list(tmp_path.iterdir())) == 3


def test_the_core_of_three_players_is_the_hexagon_found_by_hand():
    # All three earn 30, and each gets at most 30 less what the other two earn.
    corners = {"(0, 10, 20)", "(0, 24, 6)", "(6, 24, 0)", "(16, 14, 0)", "(16, 0, 14)", "(10, 0, 20)"}
    drawing = mc.draw(TRIANGLE, core=True)._drawing
    assert {each.words for each in drawing.shapes if isinstance(each, Text) and each.style == "corner label"} == corners


def test_a_projection_has_the_support_of_the_core_by_all_coalitions():
    from scipy.optimize import linprog

    chance, sizes = random.Random(7), set()
    for seed in range(40):
        game = generate("random", 6, degree=3, capacities=(1, 2), weights=range(1, 12), seed=seed)
        if not mc.solve(game).in_core:
            continue
        first, second = chance.sample(range(6), 2)
        corners = projection(game, first, second)
        sizes.add(len(corners))
        members = np.arange(64)[:, None] >> np.arange(6) & 1
        earns = np.array(oracle.coalition_values(game), dtype=float)
        sides = [(y - v, u - x) for (x, y), (u, v) in zip(corners, [*corners[1:], corners[0]], strict=True)]
        for x, y in [*sides, *((chance.randint(-9, 9), chance.randint(-9, 9)) for _ in range(4))]:
            costs = np.zeros(6)
            costs[[first, second]] = x, y
            least = linprog(costs, -members, -earns, members[-1:], earns[-1:]).fun
            assert least == pytest.approx(float(min(x * u + y * v for u, v in corners)), abs=1e-6)
    assert sizes >= {2, 4, 5}


def test_a_core_of_one_point_is_drawn_and_a_split_off_the_triangle_is_named():
    game = mc.Game([("a", "b", 1), ("b", "c", 1)], 1)
    words = " ".join(texts(mc.draw(game, core=True, payoffs={"a": 1, "b": 1, "c": 1})))
    assert "(0, 1, 0)" in words
    assert "The blue point is the core" in words
    assert "The split (1, 1, 1) is not among them." in words


@pytest.mark.parametrize(
    ("subject", "options", "message"),
    [
        (FIGURE_1, {"core": True}, "two different players"),
        (FIGURE_1, {"core": True, "players": ["u", "u"]}, "two different players"),
        (FIGURE_1, {"players": ["x"]}, "no player"),
        (FIGURE_1, {"path": "figure.jpg"}, "no format for a figure"),
        (FIGURE_1, {"payoffs": {"s": 1}}, "No payoff is given"),
        (mc.Game([(1, 2), (2, 3), (1, 3)], 1), {"core": True}, "empty"),
        ("edges.csv", {}, "a game or a result"),
    ],
)
def test_what_cannot_be_drawn_is_refused(subject, options, message):
    with pytest.raises(mc.InputError, match=message):
        mc.draw(subject, **options)


def test_a_number_is_exact_unless_it_is_marked():
    chance = random.Random(1)
    for _ in range(2000):
        amount = Fraction(chance.randint(-(10**5), 10**5), chance.choice((1, 3, 8, 100))) * Fraction(
            10
        ) ** chance.choice((-400, -7, -2, 0, 0, 3, 12, 400))
        for written in (amounts.short(amount), amounts.fixed(amount, amounts.places_for([amount]))):
            read = Fraction(written.removeprefix("≈ "))
            assert (read != amount) == written.startswith("≈")
            assert abs(read - amount) <= abs(amount) / 2
            assert len(written) < 24
