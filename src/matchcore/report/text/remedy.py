"""The ways out of an empty core, in words."""

from collections.abc import Iterator
from typing import NamedTuple

from matchcore.errors import option
from matchcore.market import counted, game_size
from matchcore.report.text.layout import MOST_NAMES, cut_table, name, names, number, table
from matchcore.report.text.rules import search_of
from matchcore.report.text.subsidy import small_percent
from matchcore.report.text.trade import best
from matchcore.results import Pairs, Remedy, pairs_table

_FEW = 3  # teams or pairs, which a sentence can name


class Way(NamedTuple):
    field: str  # of the result
    name: str
    price: str
    words: str


def ways_out(result: Remedy) -> list[Way]:
    """Each way in a few plain sentences. There is none where the core is not empty."""
    if not result.subsidy:
        return []
    role, least = result.game.parties.role, " No less would do." * ("subsidy" not in result.unproved)
    paid = f"{names(result.top_ups[0].players)}" if len(result.top_ups) == 1 else counted(len(result.top_ups), "team")
    fee, levy = number(result.fee), small_percent(result.levy)
    return [
        Way(
            "subsidy",
            "Pay a subsidy",
            f"{number(result.subsidy)}, {small_percent(result.subsidy / result.value)} of the value",
            f"Pay it to {paid}. Every other team shares just what it earns.{least}",
        ),
        Way(
            "fee",
            "Charge a fee",
            f"{fee} for each {role} who leaves",
            f"Then there is a split that no group gains by leaving, so nobody pays the fee.{least}{_up(fee)}",
        ),
        Way(
            "levy",
            "Take a levy",
            f"{levy} of what leavers earn",
            f"Then no group gains by leaving the default split, so nobody pays the levy.{least}{_up(levy)}",
        ),
        _forbid(result),
        _exclude(result),
    ]


def _up(shown: str) -> str:
    return " If you round it, round up." * ("≈" in shown)


def _forbid(result: Remedy) -> Way:
    title, forbid = "Forbid pairs", result.forbid
    if forbid is None:
        return _missing("forbid", title)
    which = _pair_names(forbid) if len(forbid) <= _FEW else f"the {len(forbid):,} listed pairs"
    shortest = _shortness(result, "forbid", "None of them can be spared." * (len(forbid) > 1))
    words = f"Do not offer {which}. The total stays {number(result.value)}. {shortest}"
    return Way("forbid", title, f"{counted(len(forbid), 'pair')}, and no value lost", words.rstrip())


def _pair_names(pairs: Pairs) -> str:
    return " or ".join(f"{name(one)}–{name(other)}" for one, other in pairs)


def _exclude(result: Remedy) -> Way:
    game, exclude, left = result.game, result.exclude, result.value_without
    role = game.parties.role
    if exclude is None or left is None:
        return _missing("exclude", f"Leave {role}s out")
    fewest = game.ownership is None and game.graph.capacity.max() == 1
    short = "No fewer would do." if fewest else "None of them can be spared."
    who = names(exclude) if len(exclude) <= MOST_NAMES else f"the {len(exclude):,} listed {role}s"
    words = (
        f"Leave out {who}. The others earn {number(left)}. {_shortness(result, 'exclude', short * (len(exclude) > 1))}"
    )
    lost = "no value" if left == result.value else number(result.value - left)
    return Way("exclude", f"Leave {role}s out", f"{counted(len(exclude), role)}, and {lost} lost", words.rstrip())


def _missing(field: str, title: str) -> Way:
    words = f"No list was proved to work in time. Allow more seconds with {option('time_limit')}."
    return Way(field, title, "not found", words)


def _shortness(result: Remedy, way: str, if_proved: str) -> str:
    if way in result.stopped:
        return (
            "The list works, but the time limit stopped its trimming, so a shorter one may work too. "
            f"Allow more seconds with {option('time_limit')}."
        )
    return "The list works, but it is NOT proved that all of it is needed." if way in result.unproved else if_proved


def describe(result: Remedy) -> Iterator[str]:
    yield f"{_verdict(result)}\nThe {best(result.game)} earns {number(result.value)} ({game_size(result.game)})."
    yield _bounds(result)
    if not result.subsidy:
        return
    yield "Any one of these ways gives a stable split."
    yield from (f"{way.name}: {way.price}.\n{way.words}" for way in ways_out(result))
    if len(result.top_ups) > 1:
        rows = ([top_up.amount, names(top_up.players)] for top_up in result.top_ups)
        yield "The teams to pay:\n" + table(["top-up", "team"], rows, len(result.top_ups), "team")
    if result.forbid is not None and len(result.forbid) > _FEW:
        yield f"The pairs to forbid:\n{cut_table(pairs_table('forbid', result.forbid))}"
    if result.exclude is not None and len(result.exclude) > MOST_NAMES:
        role = result.game.parties.role
        yield f"The {role}s to leave out:\n" + table([role], zip(map(name, result.exclude)), len(result.exclude), role)


def _verdict(result: Remedy) -> str:
    among = " among the owners" * (result.game.ownership is not None)
    if result.verdict == "undecided":
        return f"Undecided: the search for a stable split{among} did not finish. It may be that nothing is needed."
    if result.subsidy:
        return f"No split{among} is stable: the core is empty."
    return f"Nothing is needed: a stable split exists{among}."


def _bounds(result: Remedy) -> str:
    return "" if result.search is None else search_of(result.search, "the least subsidy")


def proved(result: Remedy) -> str:
    ways = (f"{way.name}: {way.price}. {way.words}" for way in ways_out(result))
    return "\n".join(filter(None, (_verdict(result), _bounds(result), *ways)))
