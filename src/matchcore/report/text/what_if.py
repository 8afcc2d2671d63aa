"""A comparison in words, and the effect of each player leaving."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from matchcore.market import Player, counted, game_size
from matchcore.report.text.deal import rounding_in, unproved_in
from matchcore.report.text.layout import MOST_NAMES, bare, name, number, table
from matchcore.report.text.rules import has_open_subsidy
from matchcore.report.text.trade import volume
from matchcore.results import Comparison, Departures, Edit, Solution


def describe(result: Comparison) -> Iterator[str]:
    before, after, change = result.before, result.after, result.value_change
    edits = _listed(
        [_edit(edit, " per unit" * (before.flows is not None)) for edit in result.edits[:MOST_NAMES]],
        len(result.edits),
        "; ",
    )
    moves = f"{'rises' if change > 0 else 'falls'} by {number(abs(change))}, from {number(before.value)} to"
    verdict = "stays" if before.verdict == after.verdict else f"changes from {before.verdict} to"
    besides = f"The verdict {verdict} {after.verdict}."
    if before.flows is not None and after.flows is not None:
        besides = f"The best trade moved {volume(before.flows)}, and now moves {volume(after.flows)}."
    lines = [
        f"What if {edits}?" if edits else "That leaves the game as it is.",
        f"The total {moves if change else 'stays at'} {number(after.value)}. {besides}",
    ]
    if before.subsidy != after.subsidy and not (has_open_subsidy(before) or has_open_subsidy(after)):
        lines.append(f"The least subsidy goes from {number(before.subsidy)} to {number(after.subsidy)}.")
    yield "\n".join(lines)
    yield unproved_in(before, after)
    verbs = ("end", "form") if before.flows is None else ("stop trading", "start to trade")
    changed = zip(verbs, (result.ended, result.formed), strict=True)
    yield "\n".join(f"Pairs that {verb}: {_pairs(pairs)}." for verb, pairs in changed if pairs)
    if not result.payoff_changes:
        yield f"No payoff changes in {split_of(before)}."
        return
    yield f"The changes in {split_of(before)}, largest first:"
    role = result.game.parties.role
    rows = ([name(each.player), each.before, each.after, each.change] for each in result.payoff_changes)
    yield table([role, "before", "after", "change"], rows, len(result.payoff_changes), role)
    if after.in_core is False and after.verdict != "empty-core":
        yield "The new split is not stable."


def split_of(solution: Solution) -> str:
    """The rule and the unit, as in "the midpoint split in units of 0.01"."""
    split = f"the {'estimated ' * (solution.estimate is not None)}{solution.rule} split"
    return split if solution.rounding is None else f"{split} in units of {number(solution.rounding.unit)}"


def _edit(edit: Edit, per: str) -> str:
    who = "–".join(map(name, edit.players))
    old, new = ((bare if edit.what == "player" else number)(amount or 0) for amount in (edit.before, edit.after))
    if edit.after is None:
        return f"{who} leaves" if edit.what != "edge" else f"the pair {who} is ruled out"
    if edit.what == "player":
        return f"{who} joins, with capacity {new}" if edit.before is None else f"{who} has capacity {new}, not {old}"
    return f"{who} can earn {new}{per}" + f", not {old}" * (edit.before is not None)


def _pairs(pairs: Sequence[tuple[Player, Player]]) -> str:
    return _listed([f"{name(one)}–{name(other)}" for one, other in pairs[:MOST_NAMES]], len(pairs), ", ")


def _listed(shown: list[str], length: int, separator: str) -> str:
    return separator.join(shown) + f"{separator}and {length - len(shown):,} more" * (length > len(shown))


def proved(result: Comparison) -> str:
    return (
        f"Both solutions hold, and the games differ by the {counted(len(result.edits), 'edit')} listed. "
        f"The total changes by {number(result.value_change)}.{rounding_in(result.before, result.after)} "
        f"{unproved_in(result.before, result.after)}"
    ).strip()


def describe_departures(result: Departures) -> Iterator[str]:
    before, role = result.before, result.game.parties.role
    varies = before.flows is None  # with quantities, the verdict is always the same
    yield (
        f"With everyone, the market earns {number(before.value)}{f' and its verdict is {before.verdict}' * varies} "
        f"({game_size(result.game)}).\nIf one {role} leaves: what the total falls by, {'the verdict, ' * varies}"
        f"and who feels it most in {split_of(before)}."
    )
    rows = (
        [
            name(each.player) + " *" * (not varies and not each.proved),
            each.marginal_contribution,
            *[each.verdict + " *" * (not each.proved)] * varies,
            _affected(each.loses_most, each.loss),
            _affected(each.gains_most, each.gain),
        ]
        for each in result.departures
    )
    header = ["leaves", "fall", *["verdict"] * varies, "loses most", "gains most"]
    yield table(header, rows, len(result.departures), role)
    yield _unproved(result)
    if result.certificate is None:
        yield "Each row was proved as it was found. The proofs are too large to keep, so verify cannot repeat that."


def _unproved(result: Departures) -> str:
    if all(each.proved for each in result.departures):
        return unproved_in(result.before)
    if result.game.supply is not None:
        return "In a row marked * (not `proved` in files), the split is NOT proved in full by the certificate."
    marked = "In a row marked * (not `proved` in files), the least subsidy rests on a search and is NOT proved by the "
    marked += "certificate. Nor is the verdict, unless it is empty-core."
    return f"{marked} {unproved_in(result.before)}".strip()


def _affected(player: Player | None, amount: Fraction) -> str:
    return "–" if player is None else f"{name(player)} {number(amount)}"


def proved_departures(result: Departures) -> str:
    each = counted(len(result.departures), "departure")
    rounded = rounding_in(result.before, *result.certificate or ())
    return f"The solution holds for the whole game, and after each of {each}.{rounded} {_unproved(result)}".strip()
