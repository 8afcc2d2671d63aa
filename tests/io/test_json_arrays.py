import json
import random
import tracemalloc
from decimal import Decimal, Inexact, localcontext

import pytest

import matchcore as mc
from matchcore.exact import Vector, integers, text
from matchcore.io import json_arrays
from matchcore.io.json_arrays import json_pieces, number_texts, numbers_json
from matchcore.io.result_json import result_bytes, result_from_json
from matchcore.research import generate

ALL = slice(None)
compact = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def spelled(number):
    """By the decimal module, where the decimal ends."""
    with localcontext(prec=200) as context:
        context.clear_flags()
        quotient = Decimal(number.numerator) / number.denominator
        return str(number) if context.flags[Inexact] else f"{quotient.normalize():f}"


@pytest.mark.parametrize("denominator", [1, 2, 3, 4, 10, 16, 32, 48, 100, 625, 10**4, 10**5, 10**20, 7 * 10**20])
def test_the_fast_spellings_of_numbers_are_the_exact_one(denominator):
    rng = random.Random(denominator)
    assert number_texts(Vector(integers([]), denominator), ALL).tolist() == []
    for digits in range(1, 26):
        top = 10**digits - 1
        drawn = [rng.randint(-top, top) for _ in range(300)]
        vector = Vector(integers([*drawn, 0, 1, -1, top, 10 * denominator]), denominator)
        assert number_texts(vector, ALL).tolist() == vector.texts()
        assert vector.texts() == list(map(text, vector)) == list(map(spelled, vector))
        assert json.loads(b"".join(json_pieces(numbers_json(vector)))) == vector.texts()


@pytest.mark.parametrize(("run", "short"), [(1, 0), (3, 2), (4, 100), (100, 0)])
def test_a_file_is_the_same_wherever_its_pieces_are_cut(monkeypatch, run, short):
    names = ['a "b"', "c\\", "%s", "é\u2028😀", "\x00\x1f\x7f\b\f\n\r\t", "", "g", "h", "i"]
    edges = [(names[one], names[other], f"{weight}/6") for one, other, weight in generate("wheel", 9).edges]
    game, odd = mc.Game(edges, dict(zip(names, [1, 2, 2] * 3, strict=True))), mc.Game(edges, 1)
    results = [mc.solve(game, contracts=True), mc.solve(odd), mc.what_if(odd, drop=["g"]), mc.departures(game)]
    whole = [b"".join(result_bytes(result)) for result in results]
    monkeypatch.setattr(json_arrays, "RUN", run)
    monkeypatch.setattr(json_arrays, "SHORT", short)
    for result, content in zip(results, whole, strict=True):
        assert b"".join(result_bytes(result)) == content
        (_, number), *fields = json.loads(content).items()
        lines = (b',\n"%s": %s' % (name.encode(), compact(entry).encode()) for name, entry in fields)
        assert content == b'{\n"format": %d%s\n}\n' % (number, b"".join(lines))
        assert result_from_json(json.loads(content)) == result


def test_writing_takes_less_memory_than_the_file_holds(tmp_path):
    result = mc.solve(generate("complete", 800, capacities=1, weights=range(10**9, 10**10)))
    tracemalloc.start()
    try:
        mc.write(result, tmp_path / "result.json")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < (tmp_path / "result.json").stat().st_size / 2


def test_a_name_that_is_no_text_is_refused_before_the_first_piece():
    with pytest.raises(mc.InputError, match="no character"):
        next(result_bytes(mc.solve(mc.Game([("a", "\ud800")]))))
