"""The refusal of a question that needs a core point, where there is none."""

from collections.abc import Iterator
from contextlib import contextmanager

from matchcore.errors import EmptyCoreError, advice, call_of, option


def empty_core(detail: str = "") -> EmptyCoreError:
    return EmptyCoreError(
        f"The core is empty: every split is blocked by some group.{detail} {_add_the_option()} "
        f"`{call_of('remedy')}` shows all the ways out, and the least core has the split that is nearest to stable: "
        + advice("solve(game, 'least-core').", "solve --rule least-core.")
    )


@contextmanager
def taking_no_subsidy(question: str) -> Iterator[None]:
    """In here the refusal points to another `question`, which takes the option."""
    try:
        yield
    except EmptyCoreError as error:
        instead = f"This takes no subsidy, but `{call_of(question)}` does, with {option('subsidized', True)}."
        raise EmptyCoreError(str(error).replace(_add_the_option(), instead)) from None


def _add_the_option() -> str:
    return f"Add {option('subsidized', True)} to ask about the stable splits with the least subsidy."
