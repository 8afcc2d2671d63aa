import random
from decimal import Decimal, Inexact, localcontext

import pytest

from matchcore.exact import Vector, integers, text
from matchcore.io.json_arrays import number_texts


def spelled(number):
    """By the decimal module, where the decimal ends."""
    with localcontext(prec=200) as context:
        context.clear_flags()
        quotient = Decimal(number.numerator) / number.denominator
        return str(number) if context.flags[Inexact] else f"{quotient.normalize():f}"


@pytest.mark.parametrize("denominator", [1, 2, 3, 4, 10, 16, 32, 48, 100, 625, 10**4, 10**5, 10**20, 7 * 10**20])
def test_the_fast_spellings_of_numbers_are_the_exact_one(denominator):
    rng = random.Random(denominator)
    assert number_texts(Vector(integers([]), denominator)) == []
    for digits in range(1, 26):
        top = 10**digits - 1
        drawn = [rng.randint(-top, top) for _ in range(200)]
        vector = Vector(integers([*drawn, 0, 1, -1, top, 10 * denominator]), denominator)
        assert number_texts(vector) == vector.texts() == list(map(text, vector)) == list(map(spelled, vector))
