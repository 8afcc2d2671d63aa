"""Long lists are read by NumPy. That must give just what Python's JSON and `exact` give, one entry at a time."""

import json
import random
from fractions import Fraction

import pytest
from proof.forging import refused
from saving import result_to_json

import matchcore as mc
from matchcore.exact import exact, texts
from matchcore.proof.json_values import Numbers, json_of, vector_of
from matchcore.proof.kinds import checked
from matchcore.proof.reading import read_saved

EDGES = [(i, (i * i + 3) % 97, Fraction(i % 11 + 1, 1 + i % 4)) for i in range(97)]
RESULT = mc.solve(mc.Game(EDGES, {0: 1}, default_capacity=2, duplicates="sum"), unit="0.5")
TEXT = json.dumps(result_to_json(RESULT), separators=(",", ":"))


def test_numbers_between_commas_are_those_of_exact(monkeypatch):
    monkeypatch.setattr(texts, "_RUN", 30)
    rng, read = random.Random(0), 0
    for _ in range(6000):
        sizes = rng.choice([(1, 2), (1, 8, 9, 10), (1, 17, 18, 19, 20)])
        forms = ["{}", "-{}", "{}.{}", "-{}.{}", "{}/{}", "-{}/{}"]
        digits = [["".join(rng.choices("0999", k=rng.choice(sizes))) for _ in "ab"] for _ in range(rng.randint(1, 9))]
        letters = list(",".join(rng.choice(forms).format(*parts) for parts in digits))
        if damaged := rng.random() < 0.5:
            letters[rng.randrange(len(letters))] = rng.choice([*"-./,e+ _\0", "", "é"])
        written = "".join(letters)
        if (found := texts.between_commas(written.encode())) is not None:
            assert list(found) == list(map(exact, written.split(",")))
            read += 1
        else:
            assert damaged or any(not int(part.split("/")[1]) for part in written.split(",") if "/" in part)
    assert 2000 < read < 5000


def outcome(text, quick):
    try:
        form = read_saved(json_of(text.encode(), "result.json", quick=quick), "result.json")
        return checked(form), form.game, form.payoffs
    except mc.MatchcoreError as error:
        return type(error)


def test_a_damaged_file_fares_alike_with_and_without_the_quick_way():
    document, rng = json_of(TEXT.encode(), "result.json", quick=True), random.Random(0)
    assert {type(document["payoffs"]), *map(type, document["game"]["edges"].values())} == {Numbers}
    outcomes = []
    for _ in range(1200):
        at, odd = rng.randrange(len(TEXT)), rng.choice([*'01-./,:"[]{}\\ \n', "", '","', "é"])
        damaged = TEXT[:at] + odd + TEXT[at + rng.randint(0, 1) :]
        outcomes.append(outcome(damaged, quick=True))
        assert outcomes[-1] == outcome(damaged, quick=False), damaged[at - 20 : at + 20]
    assert min(outcomes.count(mc.InputError), outcomes.count(mc.ProofError)) > 50


def test_a_long_split_cannot_name_a_player_twice():
    with refused("occurs twice", mc.InputError):
        read_saved(json_of(TEXT.replace('"payoffs":{', '"payoffs":{"5":"0",', 1).encode(), "a", quick=True), "a")


@pytest.mark.parametrize("name", ["[" + "1," * 200 + "1]", '{"a":"1",' * 50 + "}"])
def test_a_name_that_looks_like_a_list_stays_a_name(tmp_path, name):
    mc.write(mc.solve(mc.Game([(name, "b", 2)])), tmp_path / "result.json")
    assert mc.read_result(tmp_path / "result.json").payoffs == {name: 1, "b": 1}


def test_a_long_list_of_unrelated_denominators_is_refused_with_its_place():
    listed = json.dumps([f"1/{10**17 + i}" for i in range(300)], separators=(",", ":"))
    with refused('"prices": ', mc.LimitError):
        vector_of(json_of(listed.encode(), "a", quick=True), '"prices"')
