"""Every error that matchcore raises on purpose. A message says what is wrong, where, and what to do."""


class MatchcoreError(Exception):
    """The base of all of matchcore's errors."""


class InputError(MatchcoreError, ValueError):
    """The input is wrong or ambiguous."""


class LimitError(InputError):
    """The input, or the work that it asks for, is past a stated limit of size or time."""


class EmptyCoreError(InputError):
    """A question about the points of the core was asked of a game that has none."""


class ProofError(MatchcoreError):
    """A certificate does not prove what its result claims."""
