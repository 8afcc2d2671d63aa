"""The option that several questions share."""

from typing import Annotated

from typer import Option

Subsidized = Annotated[
    bool, Option("--subsidized", help="If the core is empty, use the stable splits of value + least subsidy instead.")
]


def payoff_column(subsidized: bool) -> str:
    """With a subsidy, a saved result stands for its subsidized split."""
    return "subsidized_payoff" if subsidized else "payoff"
