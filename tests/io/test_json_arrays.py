import random

import pytest

from matchcore.exact import Vector, integers
from matchcore.io.json_arrays import number_texts


@pytest.mark.parametrize("denominator", [1, 2, 3, 4, 10, 16, 32, 100, 625, 10**4, 10**5])
def test_the_fast_spelling_of_numbers_is_the_exact_one(denominator):
    rng = random.Random(denominator)
    assert number_texts(Vector(integers([]), denominator)) == []
    for digits in range(1, 21):
        top = 10**digits - 1
        drawn = [rng.randint(-top, top) for _ in range(200)]
        vector = Vector(integers([*drawn, 0, 1, -1, top, 10 * denominator]), denominator)
        assert number_texts(vector) == vector.texts()
