"""The refusal of a question that needs a core point, where there is none."""

from collections.abc import Iterator
from contextlib import contextmanager

from matchcore.errors import EmptyCoreError, advice, call_of, option


def empty_core(detail: str = "") -> EmptyCoreError:
    ways = f"`{call_of('remedy')}` shows all the ways out, and the least core has the split that is nearest to stable:"
    on_page = "With the midpoint rule, step 2 shows all the ways out. The least-core rule comes nearest to stable."
    return EmptyCoreError(
        f"The core is empty: every split is blocked by some group.{detail} {_add_the_option()} "
        + advice(f"{ways} solve(game, 'least-core').", f"{ways} solve --rule least-core.", on_page)
    )


@contextmanager
def taking_no_subsidy(question: str) -> Iterator[None]:
    """In here the refusal points to another `question`, which takes the option."""
    try:
        yield
    except EmptyCoreError as error:
        instead = f"This takes no subsidy, but `{call_of(question)}` does, with {option('subsidized', True)}."
        instead = advice(instead, instead, "A change is worked out with no subsidy, so choose another rule.")
        raise EmptyCoreError(str(error).replace(_add_the_option(), instead)) from None


def _add_the_option() -> str:
    return f"Add {option('subsidized', True)} to ask about the stable splits with the least subsidy."
