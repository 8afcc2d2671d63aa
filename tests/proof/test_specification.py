"""docs/certificates.md defines every record as the checker reads it, and is enough to write another checker from."""

import copy
import inspect
import json
import random
import re
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from types import NoneType, UnionType
from typing import Literal, Union, get_args, get_origin

import pytest
from oracle import small_game
from saving import result_to_json

import matchcore as mc
from matchcore.exact import Index, Vector
from matchcore.io.result_json import result_from_json
from matchcore.proof import certificates, closeness, cuts, remedies, rows, saved
from matchcore.proof.graph import NamedGraph
from matchcore.proof.kinds import KINDS
from matchcore.research import generate

PAGE = (Path(__file__).parents[2] / "docs/certificates.md").read_text("utf-8")
RECORDS = {
    name: re.split(r", (?=\w+\??:)", " ".join(fields.split()))
    for name, fields in re.findall(r"^(\w+) = \{(.*?)\}", PAGE, re.M | re.S)
}

# The second checker. As far as `second_outcome`, it uses only the page and the standard library.
# Its numbered comments are the page's steps. It takes the forms of records from the page's own definitions.


class Stop(Exception):
    """Holds the exit status."""


class NotCovered(Exception):
    """The file needs a part of the page that this checker leaves out."""


def need(holds, status=1):
    if not holds:
        raise Stop(status)


def number(written):
    need(type(written) in (str, int), 2)
    need(re.fullmatch(r"\s*[+-]?(\d+/0*[1-9]\d*|(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?)\s*", str(written), re.A), 2)
    return Fraction(written)


def integers(listed, low, high):
    return type(listed) is list and all(type(each) is int and low <= each <= high for each in listed)


class Graph:
    def __init__(self, names, capacity, edges):
        """`capacity` is by name, and `edges` maps sets of two names to weights."""
        self.names, self.b, self.n = names, [capacity[name] for name in names], len(names)
        self.capacity, self.listed = capacity, edges
        inside = [pair for pair in edges if pair <= set(names)]
        self.edges = sorted((*sorted(map(names.index, pair)), edges[pair]) for pair in inside)
        self.ends = [player for u, v, _ in self.edges for player in (u, v)]


def read_game(game):
    needed = {"format", "kind", "players", "capacity", "edges"}
    need(type(game) is dict and needed <= set(game) <= needed | {"first_side", "$schema"}, 2)
    need(integers([game["format"]], 1, 1) and game["kind"] == "game", 2)
    names, capacity, edges = game["players"], game["capacity"], game["edges"]
    need(type(names) is list and all(type(name) is str for name in names) and 0 < len(set(names)) == len(names), 2)
    capacity = capacity if type(capacity) is list else [capacity] * len(names)
    need(integers(capacity, 0, 10**9) and len(capacity) == len(names), 2)
    need(type(edges) is dict and set(edges) == {"source", "target", "weight"}, 2)
    need(all(type(each) is list for each in edges.values()) and len(set(map(len, edges.values()))) == 1, 2)
    need(integers(edges["source"] + edges["target"], 0, len(names) - 1), 2)
    places = list(zip(edges["source"], edges["target"], strict=True))
    if "first_side" in game:
        side = game["first_side"]
        need(integers(side, 0, len(names) - 1) and all((u in side) != (v in side) for u, v in places), 2)
    weights = {frozenset((names[u], names[v])): number(w) for (u, v), w in zip(places, edges["weight"], strict=True)}
    need(len(weights) == len(places), 2)
    numerals = all(re.fullmatch("[0-9]*", name) for name in names)
    ordered = sorted(names, key=lambda name: (len(name) * numerals, name))
    kept = {pair: weight for pair, weight in weights.items() if len(pair) == 2 and weight > 0}
    return Graph(ordered, dict(zip(names, capacity, strict=True)), kept)


def read(form, stored, g):
    if form.endswith(" or null"):
        return None if stored is None else read(form.removesuffix(" or null"), stored, g)
    if form[0] == "[":
        need(type(stored) is list, 2)
        return [read(form[1:-1], each, g) for each in stored]
    if form == "number":
        return number(stored)
    if form == "index":
        need(integers([stored], -(2**31), 2**31 - 1), 2)
        return stored
    if form in ("boolean", "text"):
        need(type(stored) is (bool if form == "boolean" else str), 2)
        return stored
    if form == "player":
        need(read("text", stored, g) in g.names)
        return g.names.index(stored)
    if form == "pairs":
        pairs = read("[[text]]", stored, g)
        need(all(len(pair) == 2 for pair in pairs), 2)
        known = [[u, v] for u, v, _ in g.edges]
        pairs = [sorted(read("[player]", pair, g)) for pair in pairs]
        need(all(pair in known and pairs.count(pair) == 1 for pair in pairs))
        return sorted(map(known.index, pairs))
    need(type(stored) is dict, 2)
    if form == "game":
        return g
    if form == "split":
        need(set(stored) == set(g.names))
        return [number(stored[name]) for name in g.names]
    record = {}
    for field in RECORDS[form.removesuffix(" or PartyCases")]:
        name, optional, inner, empty = re.fullmatch(r"(\w+)(\??): (.*?)( = \[\])?", field).groups()
        need(name in stored or optional or empty, 2)
        record[name] = read(inner + " or null" * bool(optional), stored.get(name, [] if empty else None), g)
    need(set(stored) <= set(record), 2)
    return record


def increasing(listed, count):
    return integers(listed, 0, count - 1) and listed == sorted(set(listed))


def degree(g, x, player):
    return sum(amount for edge, amount in x.items() if player in g.edges[edge][:2])


def earned(g, matching, players):
    need(len(set(players)) == len(players))
    need(all(degree(g, dict.fromkeys(matching, 1), v) <= g.b[v] * (v in players) for v in range(g.n)))
    return sum(g.edges[edge][2] for edge in matching)


def blocks(g, group, p):
    gets = sum(p[v] for v in group["players"])
    need(earned(g, group["pairs"], group["players"]) == group["earns"] > group["gets"] == gets)


def blossoms(g, nest):
    parents, weights, members, homes = (nest[name] for name in ("parents", "weights", "members", "homes"))
    need(all(-1 <= parent < blossom for blossom, parent in enumerate(parents)))
    need(len(weights) == len(parents) and all(weight >= 0 for weight in weights))
    need(increasing(members, g.n) and len(homes) == len(members) and integers(homes, 0, len(parents) - 1))
    need(increasing(nest["teeth"], len(g.ends)))
    handles = [set() for _ in parents]
    for member, home in zip(members, homes, strict=True):
        while home != -1:
            handles[home].add(member)
            home = parents[home]
    for handle, weight in zip(handles, weights, strict=True):
        teeth = [end // 2 for end in nest["teeth"] if g.ends[end] in handle and g.ends[end ^ 1] not in handle]
        yield handle, teeth, weight


def bound(g, cover, p):
    y, ends, shares = cover["prices"], cover["ends"], cover["shares"]
    need(len(y) == g.n and increasing(ends, len(g.ends)) and len(shares) == len(ends) and min([0, *y, *shares]) == 0)
    paid, load, constant = [y[u] + y[v] for u, v, _ in g.edges], [g.b[v] * y[v] for v in range(g.n)], 0
    for end, share in zip(ends, shares, strict=True):
        paid[end // 2] += share
        load[g.ends[end]] += share
    for nest in cover["nests"]:
        for handle, teeth, weight in blossoms(g, nest):
            constant += (len(teeth) + sum(g.b[v] % 2 for v in handle)) // 2 * weight
            for v in handle:
                load[v] += g.b[v] // 2 * weight
            for edge, (u, v, _) in enumerate(g.edges):
                paid[edge] += weight * (edge in teeth or {u, v} <= handle)
    need(all(paid[edge] >= w for edge, (u, v, w) in enumerate(g.edges) if g.b[u] and g.b[v]))
    return sum(max(0, load[v] - p[v]) for v in range(g.n)) + constant


def not_given(record, *names):
    return all(record[name] is None for name in names)


def check_value(g, result):
    players = range(g.n) if result["coalition"] is None else result["coalition"]
    need(earned(g, result["matching"], players) == result["value"])  # 1
    own = Graph([g.names[v] for v in sorted(players)], g.capacity, g.listed)
    need(bound(own, result["certificate"], [0] * own.n) == result["value"])  # 2
    return ()


def check_finding(g, result):
    p, proof, value, excess = result["payoffs"], result["certificate"], result["value"], result["excess"]
    if not (not_given(result, "repair", "search") and not_given(proof, "cases")):
        raise NotCovered
    need(earned(g, proof["best_matching"], range(g.n)) == value == bound(g, proof["optimality"], [0] * g.n))  # 1
    need(result["total"] == sum(p) and result["tolerance"] >= 0 and excess >= 0)  # 2
    need(earned(g, result["matching"], result["coalition"]) == sum(p[v] for v in result["coalition"]) + excess)  # 3
    need(bound(g, proof["excess"], p) == excess)  # 4
    need(result["in_core"] is (max(excess, abs(sum(p) - value)) <= result["tolerance"]))  # 5
    need((result["reason"] is None) == (excess == 0))  # 6
    if excess:
        blocks(g, result["reason"], p)
    need(not_given(result, "violation"))  # 8
    return ()


def check_solution(g, result):
    p, proof = result["payoffs"], result["certificate"]
    plain = not_given(result, "rounding", "contracts") and not_given(proof, "in_core")
    if not plain or (result["verdict"], result["rule"]) != ("pairwise-stable", "midpoint"):
        raise NotCovered
    # For this verdict and rule, the steps rule out every other optional field.
    need(
        not_given(
            result, *(field.split("?")[0] for field in RECORDS["Solution"] if "?" in field and "Swap" not in field)
        )
    )
    if (swap := result["other_matching"]) is not None:
        other = [edge for edge in result["matching"] if edge not in swap["ended"]] + swap["formed"]
        need(set(swap["ended"]) <= set(result["matching"]) and set(swap["ended"]) - set(swap["formed"]))
        need(len(set(other)) == len(other) and earned(g, other, range(g.n)) == result["value"])
    need(not_given(proof, *(proof.keys() - {"stability", "midpoint", "in_core_cases"})))
    need(earned(g, result["matching"], range(g.n)) == result["value"] == sum(p) and result["subsidy"] == 0)
    need(bound(g, proof["stability"], p) == 0 and not proof["stability"]["nests"] and result["in_core"] is True)
    if proof["midpoint"] is None:
        return ("rule",)
    check_midpoint(g, proof["midpoint"], dict.fromkeys(result["matching"], 1), p)
    return ()


def check_midpoint(g, proof, x, q):
    high, low, partners, rivals, usage = (proof[name] for name in ("high", "low", "partners", "rivals", "usage"))
    need(len(high) == len(low) == len(partners) == len(rivals) == g.n)
    if usage is not None:
        need(increasing(usage["edges"], len(g.edges)) and len(usage["amounts"]) == len(usage["edges"]))
        x = dict(zip(usage["edges"], usage["amounts"], strict=True))
        need(all(0 < amount <= 1 for amount in x.values()) and all(degree(g, x, v) <= g.b[v] for v in range(g.n)))
    room = {v for v in range(g.n) if degree(g, x, v) < g.b[v]}
    used, open_ = {}, {}  # their gaps
    for edge, (one, other, w) in enumerate(g.edges):
        for u, v in ((one, other), (other, one)):
            if edge in x:
                used[u, v] = w - high[u] - low[v]
            if g.b[u] and g.b[v] and x.get(edge, 0) < 1:
                open_[u, v] = w - high[u] - low[v]
    need(min(high + low) >= 0 and all(high[v] == low[v] == 0 for v in room))  # 1
    need(all(gap >= 0 for gap in used.values()) and all(gap <= 0 for gap in open_.values()))  # 2
    highs, lows = room | {v for v in range(g.n) if not g.b[v]}, {v for v in range(g.n) if low[v] == 0}
    for _ in range(2 * g.n):
        highs |= {u for u, v in enumerate(partners) if used.get((u, v)) == 0 and v in lows}
        lows |= {v for v, u in enumerate(rivals) if open_.get((u, v)) == 0 and u in highs}
    need(len(highs) == len(lows) == g.n)  # 3
    for v in range(g.n):
        need(2 * q[v] == g.b[v] * (high[v] + low[v]) + sum(gap for (u, _), gap in used.items() if u == v))  # 4


def second_outcome(document):
    """The exit status, and `unproved`."""
    checks = {"value": ("Valuation", check_value), "check": ("Finding", check_finding)}
    checks["solve"] = "Solution", check_solution
    try:
        need(integers([document.get("format")], 1, 1) and str(document.get("kind")) in checks, 2)
        (form, check), g = checks[document["kind"]], read_game(document.get("game"))
        return 0, check(g, read(form, {name: document[name] for name in document if name != "format"}, g))
    except Stop as stop:
        return stop.args[0], ()


def our_outcome(document):
    try:
        return 0, result_from_json(document).unproved
    except mc.ProofError:
        return 1, ()
    except mc.InputError:
        return 2, ()


def seeded_game(seed):
    """Games with letters or numerals as names, and some with blossoms inside blossoms."""
    if seed % 4 == 0:
        return generate("geometric", 13, degree=4, capacities=(1, 1, 2), weights=("7/3", 3, "3.5", 4), seed=seed)
    return small_game(seed, 7, (0, 1, 2, 3) if seed % 4 == 1 else (0, 1, 2))


def real_files(kind, count):
    for seed in range(count):
        game, rng = seeded_game(seed), random.Random(seed)
        if kind == "value":
            result = mc.valuation(game, rng.choice([None, [v for v in game.players if rng.random() < 0.8]]))
        elif max(game.capacity.values()) > 2 and kind == "check":
            continue
        elif kind == "check":
            shift = rng.choice([0, 1])
            payoffs = {v: paid + Fraction(shift * rng.randint(-3, 2), 2) for v, paid in mc.solve(game).payoffs.items()}
            result = mc.check(game, payoffs, tolerance=rng.choice([0, 0, 2]))
        elif (result := mc.solve(game)).verdict != "pairwise-stable":
            continue
        yield result_to_json(result), rng


def places_in(content):
    for key in list(content) if isinstance(content, dict) else range(len(content)):
        yield content, key
        if isinstance(content[key], dict | list):
            yield from places_in(content[key])


def damaged(document, rng):
    """A copy with one entry changed, dropped or added. Most changes keep its form."""
    document = copy.deepcopy(document)
    part = rng.choice([document, document["certificate"]])
    holder, key = rng.choice(list(places_in(part)))
    old, how = holder[key], rng.random()
    if how < 0.1:
        del holder[key]
    elif how < 0.2:
        holder[key] = rng.choice([None, True, 1, "1", "x", "1/0", [], {}])
    elif isinstance(old, dict):
        old["extra"] = "1"
    elif isinstance(old, list):
        holder[key] = rng.choice([old[::-1], old[1:], old + old[-1:]])
    elif isinstance(old, bool) or old is None:
        holder[key] = not old
    elif isinstance(old, int):
        holder[key] += rng.choice([-2, -1, 1, 2])
    elif old in document["game"]["players"] and how < 0.6:
        holder[key] = rng.choice(document["game"]["players"])
    elif re.fullmatch(r"[-\d./]+", old):
        holder[key] = str(Fraction(old) + rng.choice([-1, 1, Fraction(1, 2), Fraction(-1, 2)]))
    else:
        holder[key] = old + "x"
    return document


def shuffled(document, rng):
    """A copy whose game lists its players and edges in another order."""
    document = copy.deepcopy(document)
    game, edges = document["game"], document["game"]["edges"]
    order = rng.sample(range(len(game["players"])), len(game["players"]))
    for name in ("players", "capacity"):
        if isinstance(game[name], list):
            game[name] = [game[name][place] for place in order]
    edges["source"], edges["target"] = ([order.index(v) for v in edges[end][::-1]] for end in ("target", "source"))
    edges["weight"].reverse()
    return document


@pytest.mark.parametrize("kind", ["value", "check", "solve"])
def test_a_checker_written_from_the_page_agrees_with_ours(kind):
    statuses = Counter()
    for document, rng in real_files(kind, 80):
        for real in (document, shuffled(document, rng)):
            assert second_outcome(real) == our_outcome(real) == (0, ())
        for _ in range(40):
            changed = damaged(document, rng)
            try:
                second = second_outcome(changed)
            except NotCovered:
                continue
            assert second == our_outcome(changed), json.dumps(changed)
            statuses[second[0]] += 1
    assert min(statuses[status] for status in (0, 1, 2)) > 50


def test_the_real_files_hold_nested_blossoms_and_teeth():
    nests = [nest for document, _ in real_files("value", 80) for nest in document["certificate"]["nests"]]
    assert any(nest["teeth"] for nest in nests)
    assert any(max(nest["parents"]) >= 0 for nest in nests)


def test_both_checkers_take_a_midpoint_without_its_prices_on_trust():
    document, _ = next(real_files("solve", 80))
    del document["certificate"]["midpoint"]
    assert second_outcome(document) == our_outcome(document) == (0, ("rule",))


FORMS = {
    Fraction: "number",
    Vector: "[number]",
    Index: "[index]",
    int: "integer",
    bool: "boolean",
    str: "text",
    NamedGraph: "game",
    rows.Player: "player",
    rows.Anyone: "text",
    saved.Players: "[player]",
    saved.Pairs: "pairs",
    saved.Split: "split",
    saved.Contracts: "[Contract]",
    saved.Flows: "[Flow]",
    saved.Transfers: "[Transfer]",
}


def form_of(hint):
    origin, inner = get_origin(hint), get_args(hint)
    if hint in FORMS:
        return FORMS[hint]
    if origin in (Union, UnionType):
        return " or ".join("null" if each is NoneType else form_of(each) for each in inner)
    if origin is Literal:
        return " or ".join(map(repr, inner))
    if origin is tuple:
        return f"[{', '.join(form_of(each) for each in inner if each is not ...)}]"
    return f"map of {form_of(inner[1])}" if origin is Mapping else hint.__name__


def definition_of(field):
    form = form_of(field.annotation)
    if field.default is None:
        return f"{field.name}?: {form.removesuffix(' or null')}"
    return f"{field.name}: {form}" + " = []" * (field.default == ())


def test_the_page_defines_each_record_as_the_checker_reads_it():
    records = {
        name: [definition_of(field) for field in inspect.signature(record).parameters.values()]
        for module in (saved, certificates, rows, cuts, closeness, remedies)
        for name, record in inspect.getmembers(module, inspect.isclass)
        if record.__module__ == module.__name__ and record not in (*FORMS, cuts.Counts)
    }
    assert records == RECORDS


def test_the_page_gives_each_kind_its_record_and_a_section():
    table = re.findall(r"^\| (`.*`) \| \[(\w+)\]\(#", PAGE, re.M)
    listed = {kind: record for kinds, record in table for kind in re.findall(r"`(.*?)`", kinds)}
    assert listed == {kind: each.form.__name__ for kind, each in KINDS.items()}
    assert set(re.findall(r"`(.*?)`", " ".join(re.findall(r"^## .*", PAGE, re.M)))) == set(KINDS)
