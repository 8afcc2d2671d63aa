"""What a worker makes of each request: a part of the page, new choices, or a file to download."""

from contextlib import suppress
from importlib import import_module

import matchcore
from matchcore.errors import InputError, own_fault
from matchcore.io.glimpse import glimpsing
from matchcore.version import __version__
from matchcore.web import memory
from matchcore.web.choices import Choices
from matchcore.web.jobs import Reply
from matchcore.web.shell import VIEWS, page_template
from matchcore.web.views.rendering import asking, part


def reply_to(name: str, choices: Choices) -> Reply:
    """Whatever goes wrong ends in a message."""
    view = VIEWS[name]
    seen = choices.only(view.uses)
    try:
        with asking() as asked, glimpsing() as glimpse:
            try:
                reply: Reply = getattr(import_module(f"{__name__}.{view.module}"), name)(seen)
            except InputError as error:
                told = {
                    "question": asked.question(error),
                    "offers": glimpse.offers,
                    "keys": view.keys,
                    "entry": glimpse.side_table,
                }
                return part("common", "refusal", seen, **told) | {"refused": True}
        return reply
    except MemoryError:
        memory.forget()
        return {"failure": "The memory ran out. Try a smaller game, or a quicker rule."}
    except OSError as error:
        return {"failure": f"A temporary file could not be used: {error.strerror or error}. Make room on the disk."}
    except Exception as error:
        return {"failure": f"{own_fault(error, __version__).removesuffix('.')}. Please report it with your input."}


def warm_up() -> None:
    """Load what the first answers need, while nobody waits."""
    with suppress(Exception):  # a request that meets the same trouble will tell of it
        for module in dict.fromkeys(view.module for view in VIEWS.values()):
            import_module(f"{__name__}.{module}")
            page_template(module)
        for name in ("common", "controls"):
            page_template(name)
        game = matchcore.Game([("a", "b", 2), ("b", "c", 2), ("a", "c", 2)], 1)
        matchcore.draw(matchcore.check(game, matchcore.solve(game).payoffs))
        import_module("matchcore.io.reading")
