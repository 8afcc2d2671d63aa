"""`matchcore formulate`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Option

from matchcore.cli import terminal
from matchcore.cli.options import GameFile, TimeLimit, output_file, read_table
from matchcore.errors import InputError
from matchcore.work import limited_to

_WRONG = "This form has the paper's misprint, and is WRONG: it cuts off core points. Use --form paper for the core."


def command(
    source: GameFile,
    form: Annotated[
        str | None,
        Option(
            metavar="paper|apex|edges",
            help="paper: Theorem 2. apex: far smaller. edges: for capacity 1. Default: edges where it holds, else "
            "apex. as-printed: Theorem 2 with its misprint, which is wrong.",
        ),
    ] = None,
    objective: Annotated[
        str | None, Option(metavar="FILE", help="A table of player,number to minimise. Others count 0.")
    ] = None,
    maximize: Annotated[
        bool, Option("--maximize", help="Maximise the objective. An .mps file minimises its negative.")
    ] = False,
    size: Annotated[bool, Option("--size", help="Only count the variables and rows.")] = False,
    as_json: Annotated[bool, Option("--json", help="Print the size, and each variable's player, as JSON.")] = False,
    destination: Annotated[Path | None, output_file(help="The model to write: .lp or .mps.")] = None,
    time_limit: TimeLimit = None,
) -> None:
    """Write the core as an LP or MPS model, to add your own rows to.

    The payoffs are the variables p_NAME, and the file's first comments give the player of each.
    """
    from matchcore import paper
    from matchcore.lp.files import NEGATED
    from matchcore.paper.formulations import chosen_form
    from matchcore.paper.programs import format_of
    from matchcore.proof.saved import FORMAT

    if size == (destination is not None):
        raise InputError("Give either -o FILE (.lp or .mps) to write the model, or --size to count it.")
    if maximize and objective is None:
        raise InputError("--maximize needs something to maximise. Add --objective FILE.")
    if destination is not None:
        format_of(destination)
    game = source.read()
    form = chosen_form(game, form)
    if form == "as-printed":
        terminal.note(_WRONG)
    counted = paper.formulation_size(game, form)
    facts = {"format": FORMAT, "form": form, **asdict(counted)}
    sentence = f"The {form} form has {counted}." + " That is too large to build." * (not counted.buildable)
    if destination is not None:
        costs = None if objective is None else read_table(objective, game, "coefficient", source=source)
        with limited_to(time_limit):
            model = paper.formulate(game, form, objective=costs, maximize=maximize)
            rounded = model.write(destination)
        if rounded:
            terminal.note(f"Numbers that had no short decimal, and are rounded to 17 digits: {rounded:,}.")
        if maximize and format_of(destination) == "mps":
            terminal.note(NEGATED)
        terminal.note(f"Wrote {destination}.")
        facts["players"] = {variable: str(player) for variable, player in model.players.items()}
    terminal.say(json.dumps(facts) if as_json else sentence)
