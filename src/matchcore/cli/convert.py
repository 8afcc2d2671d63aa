"""`matchcore convert`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from matchcore.cli import terminal
from matchcore.cli.options import GameFile, output_file, save
from matchcore.errors import InputError


def command(
    source: GameFile,
    target: Annotated[
        str | None, Argument(metavar="OUTPUT", help="The file to write, in the format of its extension.")
    ] = None,
    destination: Annotated[Path | None, output_file(help="The same as OUTPUT.")] = None,
    to: Annotated[str | None, Option(metavar="NAME", help="The format to write, whatever the extension.")] = None,
) -> None:
    """Write a game in another format, with its capacities, owners, costs and exact weights.

    The formats are csv, tsv, xlsx, parquet, arrow, json, graphml, gexf, gml, net, mtx and edge; add .gz to pack a
    file. Without OUTPUT the game is printed, as CSV unless --to says otherwise. Only json keeps quantities.
    """
    from matchcore.files import refuse_overwrite
    from matchcore.io.writing import game_bytes, game_format, notes_on_reading

    if target is not None and destination is not None:
        raise InputError("The output is named twice. Give OUTPUT or -o, not both.")
    path = str(target or destination or "-")
    chosen = game_format(path, (to or "csv") if path == "-" else to)
    if path != "-":
        refuse_overwrite(
            path, filter(None, (source.path, source.capacity, source.owners, source.costs, source.quantities))
        )
    game = source.read()
    if path == "-":
        terminal.send([game_bytes(game, chosen)])
    else:
        save(game, path, chosen)
    for note in notes_on_reading(game, chosen):
        terminal.note(note)
