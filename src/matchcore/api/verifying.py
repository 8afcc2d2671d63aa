"""Checking a result's proof, here or on a machine without matchcore."""

import os
import zipfile
from importlib.resources import files
from io import BytesIO
from pathlib import Path

from matchcore.errors import InputError, ProofError
from matchcore.exact import text
from matchcore.files import PathLike, write_whole
from matchcore.market import Game, require_game
from matchcore.proof.claims.comparison import edits_between, layers_differ
from matchcore.results import Result, verified

_UNIX = 3  # of the systems that a zip file can name as its maker

# Left to itself, Python would end a run without NumPy, or onto a full disk, with the status of a failed proof.
_MAIN = """\
import os, sys

try:
    from matchcore.proof.program import main

    status = main()
    sys.stdout.flush()
except Exception as error:
    print(f"The checker cannot run: {error}. It needs Python 3.11 and NumPy 2, or later.", file=sys.stderr, flush=True)
    os._exit(2)
sys.exit(status)
"""


def verify(result: Result | PathLike, *, strict: bool = False, game: Game | None = None) -> bool:
    """Check the certificate of a result, or of one saved as JSON, with no solver. Returns True or raises `ProofError`.

    With `strict`, the result fails unless it is `proved`: its `unproved` lists the fields that are taken on trust.
    With a `game`, it fails unless it is about that game.

    >>> import matchcore as mc
    >>> game = Game([("a", "b", 4), ("b", "c", 6)], capacity=1)
    >>> verify(mc.solve(game), strict=True, game=game), mc.solve(game, "shapley").unproved
    (True, ('rule',))
    """
    if isinstance(result, str | os.PathLike):
        from matchcore.io.result_json import read_result

        result = read_result(result)
    elif isinstance(result, Result):
        verified(result)
    else:
        raise InputError(f"verify takes a result of matchcore, not a {type(result).__name__}.")
    if game is not None:
        require_about(result, game)
    if strict and not result.proved:
        raise ProofError(f"Not all is proved. Taken on trust: {', '.join(result.unproved)}.")
    return True


def require_about(result: Result, game: Game) -> None:
    """Raise `ProofError` unless the result is about this game, and name the first difference."""
    require_game(game)
    if result.game != game:
        if layers := layers_differ(result.game, game):
            raise ProofError(f"The result is about another game: {layers}.")
        edit = next(edits_between(result.game, game))
        who, what = "–".join(map(str, edit.players)), "capacity" if edit.what == "player" else "weight"
        if edit.before is None or edit.after is None:
            difference = f"the {edit.what} {who} is only in the {'given game' if edit.before is None else 'result'}"
        else:
            old, new = text(edit.before), text(edit.after)
            difference = f"the {what} of {who} is {old} in the result, and {new} in the given game"
        raise ProofError(f"The result is about another game: {difference}.")


def export_checker(path: PathLike) -> None:
    """Write the checker as one archive of its source, which `python FILE.pyz RESULT.json` runs with NumPy alone."""
    package = Path(str(files("matchcore")))
    sources = [package / "errors.py", *package.glob("exact/*.py"), *package.glob("proof/**/*.py")]
    members = {source.relative_to(package.parent).as_posix(): source.read_text("utf-8") for source in sources}
    members |= {"matchcore/__init__.py": "", "__main__.py": _MAIN}
    content = BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in sorted(members):  # with no dates and no packing, every machine writes the same bytes
            member = zipfile.ZipInfo(name)
            member.create_system = _UNIX
            archive.writestr(member, members[name])
    write_whole(path, [content.getvalue()])
