"""`matchcore what-if`."""

import csv
from typing import Annotated, Any

from typer import Option

import matchcore
from matchcore.cli.explain import Rule, Unit
from matchcore.cli.options import GameFile, Output, TimeLimit
from matchcore.errors import InputError

Repeated = list[str] | None


def command(
    source: GameFile,
    output: Output,
    drop: Annotated[Repeated, Option(metavar="NAME", help="This player, or with --owners this owner, leaves.")] = None,
    set_capacity: Annotated[Repeated, Option(metavar="PLAYER,N", help="This player has another capacity.")] = None,
    add: Annotated[Repeated, Option(metavar="A,B,WEIGHT", help="A new edge, which may bring a new player.")] = None,
    remove: Annotated[Repeated, Option(metavar="A,B", help="This edge is gone.")] = None,
    reweight: Annotated[Repeated, Option(metavar="A,B,WEIGHT", help="This edge has another weight.")] = None,
    each_player: Annotated[
        bool, Option("--each-player", help="Tabulate each party leaving alone: all, or those named by --drop.")
    ] = False,
    rule: Rule = "midpoint",
    unit: Unit = None,
    time_limit: TimeLimit = None,
) -> None:
    """What would a change do to the total, the verdict and the payoffs?

    Each option may be repeated, and all changes apply together. Quote a name with a comma as in CSV:
    --remove '"Roy, Inc.",Lyon'.
    """
    if each_player and (set_capacity or add or remove or reweight):
        raise InputError("--each-player only drops players. Ask for other changes in a run of their own.")
    capacities = _rows("--set-capacity", "PLAYER,N", set_capacity)
    if len({player for player, _ in capacities}) < len(capacities):
        raise InputError("--set-capacity names a player twice. Keep one.")
    added, removed = _rows("--add", "A,B,WEIGHT", add), _rows("--remove", "A,B", remove)
    reweighted = _rows("--reweight", "A,B,WEIGHT", reweight)
    game = source.read()
    if each_player:
        output.show(matchcore.departures(game, drop or None, rule=rule, unit=unit, time_limit=time_limit))
        return
    comparison = matchcore.what_if(
        game,
        drop=drop or (),
        capacity=dict(capacities),
        add=added,
        remove=removed,
        reweight=reweighted,
        rule=rule,
        unit=unit,
        time_limit=time_limit,
    )
    output.show(comparison)


def _rows(option: str, form: str, given: Repeated) -> list[list[Any]]:
    rows = []
    for text in given or ():
        try:
            cells = [cell.strip() for cell in next(csv.reader([text], skipinitialspace=True, strict=True))]
        except csv.Error:
            cells = []
        if len(cells) != form.count(",") + 1 or not all(cells):
            raise InputError(
                f"{option} is {text!r}. Write it as {form}, with a point for decimals, "
                "and double quotes around a name that holds a comma."
            )
        rows.append(cells)
    return rows
