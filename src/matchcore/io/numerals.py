from collections.abc import Sequence

from matchcore.errors import InputError
from matchcore.exact import Vector, exact


def exact_vector(numbers: Sequence[object], where: str) -> Vector:
    """Numbers as JSON holds them: exact text or integers. `where` begins any message."""
    try:
        return Vector.of(map(exact, numbers))
    except InputError as error:
        raise type(error)(f"{where}: {error}") from None
