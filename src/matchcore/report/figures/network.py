"""The network as in the paper's Figure 1: names in the nodes, capacities above, payoffs below, weights on the edges."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from matchcore.exact import Vector
from matchcore.report import trading
from matchcore.report.amounts import short
from matchcore.report.figures.drawing import (
    NODE_HEIGHT,
    Drawing,
    Line,
    Link,
    Pill,
    PlayerNode,
    Shape,
    Text,
    label,
    node_width,
    notes,
    text_width,
)
from matchcore.report.figures.layout import BoxGraph, Floats, box_depths, overlaps, positions
from matchcore.report.figures.scene import Scene, VisiblePart, part_of
from matchcore.report.text.trade import over_periods

_MARGIN = 12.0
_NARROWEST = 330.0
_ALL_WEIGHTS = 48  # with more edges, only those that stand out show their weight
_ALL_CAPACITIES = 6  # with more players, a capacity that all share is said once
_HASTE = 3
_ALONG = np.array([0.5, 0.44, 0.56, 0.38, 0.62, 0.32, 0.68, 0.26, 0.74])


def network(scene: Scene, *, captioned: bool = True, like: Drawing | None = None) -> Drawing:
    """The drawing. A page sets its description as a caption itself, in text that wraps.

    One that is `like` another follows it at once on a screen. If all its players are in that one, they keep their
    places, and otherwise they are placed in haste.
    """
    part = part_of(scene)
    nodes, links = list(_nodes(scene, part)), _links(scene, part)
    sketch = _sketch(nodes, links)
    known = {} if like is None else {node.player: node.at for node in like.nodes}
    if all(node.player in known for node in nodes):
        places = np.array([known[node.player] for node in nodes])
        places -= (places - sketch.halves).min(axis=0)
    else:
        places = positions(sketch, 1 if like is None else _HASTE)
    wide, high = (places + sketch.halves).max(axis=0).tolist()
    width = max(wide, _NARROWEST) + 2 * _MARGIN
    places += (width - wide) / 2, _MARGIN
    nodes = [replace(node, at=(x, y)) for node, (x, y) in zip(nodes, places.tolist(), strict=True)]
    key, top = _key(scene, links, high + _MARGIN + 24, width)
    description = " ".join([*_how_to_read(scene, part, nodes, links), *part.captions])
    caption = notes([description], _MARGIN, top, width - 2 * _MARGIN) if captioned else []
    height = top + 15 * len(caption)
    return Drawing(width, height, description, [*key, *caption], nodes, list(_labelled(links, sketch, places)))


def _nodes(scene: Scene, part: VisiblePart) -> Iterator[PlayerNode]:
    capacities = scene.game.graph.capacity[part.players]
    each = scene.game.is_plain and scene.owned is None
    each &= bool(len(capacities) <= _ALL_CAPACITIES or capacities.min() < capacities.max())
    above = [str(capacity) * each for capacity in capacities.tolist()]
    if (quantities := _quantities(scene)) is not None:
        above = list(map(short, quantities.take(part.players)))
    marked = np.isin(part.players, scene.mark.players)
    for player, size, is_marked in zip(part.players.tolist(), above, marked, strict=True):
        payoff = "" if scene.payoffs is None else short(scene.payoffs[player])
        style = "marked player" if is_marked else "player"
        yield PlayerNode((0, 0), label(scene.game.names[player]), style, size, payoff, scene.game.names[player])


def _quantities(scene: Scene) -> Vector | None:
    """The players' own, where there is just one period."""
    supply = scene.game.supply
    return supply.amounts if supply is not None and supply.count == 1 else None


def _links(scene: Scene, part: VisiblePart) -> list[Link]:
    """Plain edges first, so that the others are drawn over them."""
    graph, links = scene.game.graph, []
    matched = np.isin(part.edges, [] if scene.matching is None else scene.matching)
    marked = np.isin(part.edges, scene.mark.edges)
    plain = "plain edge" if scene.matching is None else "unmatched"
    is_sum_per_unit = scene.has_quantities and scene.owned is not None and scene.flows is None
    for place in np.argsort(2 * matched + marked, kind="stable").tolist():
        edge, strong = int(part.edges[place]), matched[place] or marked[place]
        one, other = np.searchsorted(part.players, [graph.tail[edge], graph.head[edge]]).tolist()
        line = "matched" if matched[place] else "marked" if marked[place] else plain
        is_told = strong or (len(part.edges) <= _ALL_WEIGHTS and scene.flows is None)
        weight = short(scene.weights[edge]) if is_told and not is_sum_per_unit else ""
        styles = ("halo", line) if marked[place] else (line,)
        links.append(Link(one, other, styles, weight, "weight" if line == "unmatched" else "strong weight"))
    return links


def _sketch(nodes: list[PlayerNode], links: list[Link]) -> BoxGraph:
    widths = np.array([max(node_width(node.name), text_width(node.below, "payoff")) for node in nodes])
    heights = np.array([NODE_HEIGHT + 30 * bool(node.above or node.below) for node in nodes])
    tail, head = np.array([(link.one, link.other) for link in links], dtype=np.int64).reshape(-1, 2).T
    label_room = max((text_width(link.label, "weight") for link in links), default=0)
    lengths = np.maximum((widths[tail] + widths[head]) / 2, 44) + max(label_room, 16) + (50 if len(nodes) <= 20 else 26)
    # Pairs that are not formed are drawn longer and may cross more freely, so that the others can be followed.
    faint = np.array([link.styles == ("unmatched",) for link in links], dtype=np.bool_)
    degrees = np.bincount(np.append(tail, head), minlength=len(nodes))
    loose = faint & (np.minimum(degrees[tail], degrees[head]) > 1)
    chains = (~faint).sum() > len(nodes) / 2
    slack = np.interp(len(nodes), [6, 12, 40], [1, 1.2, 2.1 if chains else 1.2])
    lengths = np.where(loose, lengths * slack, lengths)
    return BoxGraph(np.stack([widths, heights], axis=1) / 2, tail, head, lengths, np.where(faint, 0.35, 1.0))


def _labelled(links: list[Link], sketch: BoxGraph, places: Floats) -> Iterator[Link]:
    """Slide each weight along its edge to where it hides least. Edges that stand out choose first."""
    centres, halves, chosen = places, sketch.halves, {}
    start, end = places[sketch.tail], places[sketch.head]
    for number in reversed(range(len(links))):
        if links[number].label:
            half = np.array([text_width(links[number].label, "weight") / 2 + 3, 7])
            tries = (start[number] + _ALONG[:, None] * (end[number] - start[number]))[:, None]
            crossed = np.delete(box_depths(start, end, tries, half), number, axis=1)
            costs = 10 * overlaps(tries, half, centres, halves).sum(axis=1) + crossed.sum(axis=1) + abs(_ALONG - 0.5)
            chosen[number] = float(_ALONG[best := costs.argmin()])
            centres, halves = np.vstack([centres, tries[best]]), np.vstack([halves, half])
    return (replace(link, along=chosen.get(number, 0.5)) for number, link in enumerate(links))


def _key(scene: Scene, links: list[Link], y: float, width: float) -> tuple[list[Shape], float]:
    """The key to the lines, and the height at which it is free to go on."""
    used = {style for link in links for style in link.styles}
    meanings = "matched pair" + "s" * (scene.owned is not None), "pair not formed"
    if scene.has_quantities:
        meanings = "trade", "no trade"
    entries = [entry for entry in zip(("matched", "unmatched"), meanings, strict=True) if entry[0] in used]
    if len(scene.mark.players):
        entries.append(("marked player", scene.mark.meaning))
    if "marked" in used:
        entries.append(("marked", "pair that they could form"))
    shapes: list[Shape] = []
    x = _MARGIN
    for style, meaning in entries:
        room = 30 + text_width(meaning, "note")
        if x + room > width - _MARGIN:
            x, y = _MARGIN, y + 17
        if style == "marked player":
            shapes.append(Pill((x + 12, y), 20, 11, style))
        else:
            shapes += [Line([(x, y), (x + 24, y)], each) for each in ["halo"] * (style == "marked") + [style]]
        shapes.append(Text((x + 30, y), meaning, "note", "start"))
        x += room + 18
    return shapes, y + 18 * bool(entries)


def _how_to_read(scene: Scene, part: VisiblePart, nodes: list[PlayerNode], links: list[Link]) -> Iterator[str]:
    if scene.has_quantities:
        yield from _with_quantities(scene, nodes, links)
        return
    if scene.owned is not None:
        yield "Each box is an owner." + f" Below it: its {'estimated ' * scene.estimated}payoff." * (
            scene.payoffs is not None
        )
        summed = "possible pairs" if scene.matching is None else "pairs"
        yield f"On an edge: the sum of the {summed} between two owners. Pairs inside an owner are not drawn."
        return
    shared, shown = scene.game.graph.capacity[part.players[0]], " shown" * (len(nodes) < scene.game.graph.n)
    yield "Above a player: its capacity." if nodes[0].above else f"Each player{shown} has capacity {shared}."
    if scene.payoffs is not None:
        yield f"Below{'' if nodes[0].above else ' a player'}: its {'estimated ' * scene.estimated}payoff."
    if any(link.label for link in links):
        yield f"On {'an' if all(link.label for link in links) else 'a bold'} edge: what the pair earns."


def _with_quantities(scene: Scene, nodes: list[PlayerNode], links: list[Link]) -> Iterator[str]:
    game = scene.owned or scene.game
    if scene.owned is not None:
        yield "Each box is an owner. Trade inside an owner is not drawn."
    if nodes[0].above:
        yield f"Above a player: its quantity{', negative for a need' * trading.is_net(game)}."
    if scene.payoffs is not None:
        yield f"Below each {scene.role}: its {'estimated ' * scene.estimated}payoff."
    if not any(link.label for link in links):
        return
    if scene.flows is not None:
        yield f"On a bold edge: what the trade between the two earns{over_periods(game)}."
    else:
        dated = game.supply is not None and len(game.supply.dated.slots) > 0
        yield f"On an edge: its gain per unit{', which may differ in single periods' * dated}."
