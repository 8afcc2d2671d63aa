"""A claim from a user's Python file."""

import runpy
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from matchcore.errors import InputError
from matchcore.research.outcomes import ClaimFunction


@contextmanager
def function_in(script: str, name: str) -> Iterator[ClaimFunction]:
    """Run the file, and give its function of that name. Inside the block, modules beside the file can be imported.

    The function belongs to no importable module, so it is sent to workers whole and they need no copy of the file.
    """
    if not Path(script).is_file():
        raise InputError(f"{script}: there is no such file. Give a Python file that defines {name}(game).")
    folder = str(Path(script).resolve().parent)
    sys.path.insert(0, folder)
    try:
        function = _run(script).get(name)
        if not callable(function):
            raise InputError(f"{script} defines no function {name}. Add `def {name}(game):`, or give --function NAME.")
        yield function
    finally:
        sys.path.remove(folder)


def _run(script: str) -> dict[str, object]:
    try:
        return runpy.run_path(script)
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == script]
        line = lines[0] if lines else getattr(error, "lineno", None)
        problem = error.msg if isinstance(error, SyntaxError) else error
        place = f"{script}, line {line}" if line else script
        raise InputError(f"{place}: {type(error).__name__}: {problem}. Correct the file.") from error
