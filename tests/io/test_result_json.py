import copy
import json
import random
from dataclasses import fields
from fractions import Fraction
from functools import reduce
from operator import getitem
from pathlib import Path

import jsonschema
import oracle
import pytest

import matchcore as mc
from matchcore import result_schema
from matchcore.core.valuation import valuation
from matchcore.io.result_json import result_bytes, result_from_json
from matchcore.proof import kinds
from matchcore.results.kinds import KINDS
from matchcore.results.tables import Part

SAMPLES = {path.stem: path for path in sorted(Path(__file__).with_name("results-format-1").glob("*.json"))}


def sample(name):
    return json.loads(SAMPLES[name].read_text("utf-8"))


def saved(result):
    return json.loads(b"".join(result_bytes(result)))


def results_of(game, seed):
    rng = random.Random(seed)
    payoffs = {player: Fraction(rng.randint(-2, 9), 3) for player in game.players}
    return mc.solve(game), mc.check(game, payoffs), valuation(game), valuation(game, game.players[::2])


def test_results_of_seeded_games_read_back_as_they_were():
    for seed in range(120):
        for result in results_of(oracle.small_game(seed), seed):
            document = saved(result)
            loaded = result_from_json(document)
            assert loaded == result and saved(loaded) == document


@pytest.mark.parametrize(
    "weights", [(10**17 + 1, 10**17 + 2, 10**17), ("1e-12", "1e12", "1e12"), (10**40, "1/3", "1e-400")]
)
def test_extreme_weights_and_odd_names_survive_a_file(tmp_path, weights):
    one, two, three = 'a "b"\n\\', 7, ("=é", None)
    game = mc.Game(zip((one, two, three), (two, three, one), weights, strict=True), 1)
    result = mc.solve(game)
    mc.write(result, tmp_path / "result.json")
    loaded = mc.read_result(tmp_path / "result.json")
    assert mc.verify(loaded) and loaded.game == game
    assert dict(loaded.payoffs) == {str(player): payoff for player, payoff in result.payoffs.items()}


@pytest.mark.parametrize(
    ("name", "field", "expected"),
    [
        ("pairwise-stable", "value", 12),
        ("stable", "verdict", "stable"),
        ("empty-core", "subsidy", Fraction(1, 2)),
        ("check", "excess", 1),
        ("value", "value", 2),
    ],
)
def test_files_of_format_1_still_verify(name, field, expected):
    assert getattr(mc.read_result(SAMPLES[name]), field) == expected


@pytest.mark.parametrize("name", SAMPLES)
def test_files_of_format_1_open_whole(name):
    assert saved(mc.read_result(SAMPLES[name])) == sample(name)


def test_every_kind_has_a_sample():
    assert {sample(name)["kind"] for name in SAMPLES} == set(KINDS)


def test_the_schema_admits_saved_results_and_refuses_a_float():
    validator = jsonschema.Draft202012Validator(result_schema())
    validator.check_schema(validator.schema)
    for document in [*map(sample, SAMPLES), *map(saved, results_of(oracle.FIGURE_1, 0))]:
        validator.validate(document)
        assert "value" not in document or not validator.is_valid(document | {"value": 0.5})


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_has_just_the_fields_that_the_checker_reads(kind):
    def names(record):
        listed = (names(each.type) if isinstance(each.default, Part) else {each.name} for each in fields(record))
        return set().union(*listed)

    missing = {"kind"} | ({"violation"} if kind == "check" else set())
    assert names(KINDS[kind]) | missing == set(kinds.KINDS[kind].form._fields)


def test_the_order_of_keys_pairs_and_ends_does_not_matter():
    document = sample("pairwise-stable")
    turned = {"payoffs": dict(reversed(document["payoffs"].items()))}
    turned["matching"] = [pair[::-1] for pair in reversed(document["matching"])]
    assert result_from_json(dict(reversed((document | turned).items()))) == result_from_json(document)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"matching": [["s", "w"]]}, mc.ProofError, "no edge"),
        ({"matching": [["u", "v"], ["v", "u"]]}, mc.ProofError, "twice"),
        ({"matching": [["u", "x"]]}, mc.ProofError, "'x', who is not in the game"),
        ({"payoffs": {"u": "12"}}, mc.ProofError, "leaves out"),
        ({"payoffs": {"s": "0", "t": "0", "u": "1", "v": "11", "w": "0"}}, mc.ProofError, "proof fails"),
        ({"subsidy": "-12"}, mc.ProofError, "proof fails"),
        ({"matching": ["uv"]}, mc.InputError, '"matching" must be a list of pairs'),
        ({"in_core": 1}, mc.InputError, "true or false"),
        ({"value": True}, mc.InputError, "a number"),
        ({"value": "1e999999999"}, mc.LimitError, "exponent"),
        ({"value": "9" * 10**6}, mc.LimitError, "digits"),
        ({"certificate": {}}, mc.InputError, "stability"),
        ({"also_fair": True}, mc.InputError, "unknown field 'also_fair'"),
        ({"format": 2}, mc.InputError, "Upgrade"),
        ({"kind": "os.path"}, mc.InputError, "not a result"),
        ({"game": None}, mc.InputError, "game"),
    ],
)
def test_a_changed_field_is_refused_for_its_own_reason(change, error, message):
    with pytest.raises(error, match=message):
        result_from_json(sample("pairwise-stable") | change)


def test_many_unrelated_denominators_are_refused_before_they_are_added():
    document = sample("empty-core")
    claim = document["conflict"]["groups"][0]
    document["conflict"]["groups"] = [claim | {"share": f"1/{10**800 + i}"} for i in range(2000)]
    with pytest.raises(mc.LimitError, match="common denominator"):
        result_from_json(document)
    document = sample("stable")
    nests = document["certificate"]["stability"]["nests"]
    nests += [nests[0] | {"weights": [f"1/{10**800 + i}"]} for i in range(5)]
    with pytest.raises(mc.LimitError, match="stability"):
        result_from_json(document)


@pytest.mark.parametrize(
    "content",
    [b"", b"[]", b"null", b"\xff\xfe{", b'{"a": "\xff"}', b"[" * 10**6, b'{"format": ' + b"9" * 10**6 + b"}"],
    ids=lambda content: repr(content[:12]),
)
def test_a_file_that_is_no_result_is_refused_by_name(tmp_path, content):
    (tmp_path / "odd.json").write_bytes(content)
    with pytest.raises(mc.InputError, match=r"odd\.json"):
        mc.read_result(tmp_path / "odd.json")


def test_a_field_cannot_show_one_value_and_prove_another(tmp_path):
    (tmp_path / "two.json").write_text('{"value": "99",' + SAMPLES["value"].read_text()[1:])
    with pytest.raises(mc.InputError, match="twice"):
        mc.read_result(tmp_path / "two.json")


def places(node, path=()):
    children = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for key, child in children:
        yield (*path, key)
        yield from places(child, (*path, key))


ODD = [
    None,
    True,
    -1,
    0,
    3,
    10**12,
    10**30,
    "",
    "a",
    "-1",
    "0",
    "7/3",
    "1/0",
    "1e400",
    "\ud800",
    [],
    [[]],
    [0],
    {},
    ...,
]
CLAIMS = {"verdict", "value", "subsidy", "payoffs", "subsidized_payoffs", "in_core", "excess", "total", "matching"}


@pytest.mark.parametrize("name", SAMPLES)
def test_any_one_change_ends_in_our_own_error_or_leaves_the_claims_alone(name):
    original, rng = sample(name), random.Random(name)
    genuine = result_from_json(original)
    for *parents, last in places(original):
        for odd in rng.sample(ODD, 6):
            document = copy.deepcopy(original)
            holder = reduce(getitem, parents, document)
            holder.pop(last) if odd is ... else holder.__setitem__(last, odd)
            try:
                loaded = result_from_json(document)
            except (mc.InputError, mc.ProofError):
                continue
            # The same claims may hold of a game that differs in an unused edge.
            assert all(getattr(loaded, claim) == getattr(genuine, claim) for claim in CLAIMS & original.keys())


def test_a_name_that_is_not_unicode_text_is_refused_and_leaves_no_file(tmp_path):
    with pytest.raises(mc.InputError, match="no character"):
        mc.write(mc.solve(mc.Game([("\ud800", "b")])), tmp_path / "result.json")
    assert not list(tmp_path.iterdir())
