"""The text kernel against Python's own csv, dict and Fraction."""

import csv
import io
import random
from fractions import Fraction

import numpy as np
import pytest

from matchcore.exact import Vector, integers, scalars
from matchcore.kernel.text import OTHER, Texts, rows_of, split
from matchcore.market import name_order


def test_split_agrees_with_the_csv_module():
    rng = random.Random(0)
    for _ in range(300):
        rows = [
            ["x" + "".join(rng.choices('ab,"\n\r é', k=rng.randint(0, 4))) + "y" for _ in range(rng.randint(1, 4))]
            for _ in range(rng.randint(1, 5))
        ]
        written = io.StringIO()
        csv.writer(written, quoting=rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])).writerows(rows)
        grid = split(written.getvalue().encode(), ",", max_cells=100)
        assert [grid.row(row) for row in range(len(grid))] == rows


def test_lines_are_counted_through_quoted_breaks_and_every_line_end():
    grid = split(b'a\r\n\r"b\r\nb",c\n,,\nd', ",", max_cells=100)
    assert grid.lines.tolist() == [1, 3, 6]
    assert grid.column(np.arange(3), 1).tolist() == ["", "c", ""]


def test_splitting_stops_at_the_limit_on_cells():
    assert split(b"," * 50 + b"a", ",", max_cells=10).too_many


@pytest.mark.parametrize(("letters", "prefix"), [("0123", ""), ("ab\0é😀\uffff", ""), ("ab", "a long shared start ")])
def test_interned_texts_come_in_the_order_of_a_games_players(letters, prefix):
    rng = random.Random(1)
    texts = [prefix + "".join(rng.choices(letters, k=rng.randint(1, 12))) for _ in range(5000)]
    codes, distinct = Texts.of(texts).intern()
    assert [distinct[code] for code in codes] == texts
    assert len(distinct) == len(set(texts))
    assert name_order(distinct) == list(range(len(distinct)))


@pytest.mark.parametrize("extra", [[], ["007"], ["999999999"]])
def test_small_numerals_are_interned_like_any_texts(extra):
    texts = [*map(str, random.Random(3).choices(range(300), k=200)), *extra]
    codes, distinct = Texts.of(texts).intern()
    assert [distinct[code] for code in codes] == texts
    assert distinct == sorted(set(texts), key=lambda text: (len(text), text))


def test_a_number_is_read_exactly_or_left_alone():
    rng = random.Random(2)
    texts = ["".join(rng.choices("0019999.e-+/", k=rng.choice([1, 2, 3, 5, 19, 21]))) for _ in range(20_000)]
    texts += [str(2**63 + step) for step in range(-2, 2)] + ["9" * 18, "0." + "0" * 17 + "1", "9e18", "1e-19"]
    read = [entry for entry in zip(texts, *Texts.of(texts).ratios(), strict=True) if entry[3] != OTHER]
    assert len(read) > 3000
    for text, numerator, denominator, _ in read:
        assert Fraction(int(numerator), int(denominator)) == Fraction(text)


@pytest.mark.parametrize("denominator", [1, 3, 8, 60, 10**6, 2**59, 5**25, 3 * 2**58, 2**60 - 1, 2**60])
def test_numbers_are_spelled_as_each_one_alone_is(denominator):
    rng = random.Random(denominator)
    drawn = [rng.randint(-(2**bits), 2**bits - 1) for bits in range(64) for _ in range(5)]
    for numerators in ([], [0, 1, -1, denominator, 2**63 - 1, -(2**63), *drawn], [2**63, 3]):
        numbers = Vector(integers(numerators), denominator)
        assert Texts.spelling(numbers).tolist() == list(map(scalars.text, numbers))


def test_rows_are_their_form_filled_in():
    one, other = ["", "é", "%s", *"abcdefghij"], list(map(str, range(13)))
    written = rows_of("<%s:%s>", [Texts.of(one), Texts.of(other)])
    assert written.decode() == ",".join(f"<{a}:{b}>" for a, b in zip(one, other, strict=True))
    assert rows_of("%s", [Texts.of([])]) == b""
    for form, columns in (("%s", [one, other]), ("%s%s", [one, other[1:]])):
        with pytest.raises(ValueError, match=r"glue|length"):
            rows_of(form, list(map(Texts.of, columns)))
