"""docs/api.md names all that is public and nothing else, and all that is handed to a user can be imported."""

import importlib
import inspect
import re
from functools import cached_property
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints

import pytest

import matchcore as mc
from matchcore.results.tables import Part

PAGE = (Path(__file__).parents[1] / "docs/api.md").read_text("utf-8")
PACKAGES = ("matchcore", "matchcore.paper", "matchcore.research")
EXPORTS = {
    package: {name: getattr(module, name) for name in module.__all__}
    for package, module in zip(PACKAGES, map(importlib.import_module, PACKAGES), strict=True)
}
EXPORTS["matchcore"]["__version__"] = mc.__version__
CLASSES = {each for names in EXPORTS.values() for each in names.values() if inspect.isclass(each)}
CONSTRUCTED = (mc.Game, mc.Condition)


def split_at(level, text):
    """The text before the first heading of this level, and that under each."""
    first, *rest = re.split(rf"^{level} `?(.*?)`?$", text, flags=re.M)
    assert len(set(rest[::2])) == len(rest[::2]), "a heading is repeated"
    return first, dict(zip(rest[::2], rest[1::2], strict=True))


def listed(column, text):
    """The names in the first cells of the tables whose first heading has this word."""
    tables = re.findall(rf"^\| [\w ]*{column}[\w ]* \|.*\n\|-.*\n((?:\|.*\n)+)", text, re.M)
    return {name for row in "".join(tables).splitlines() for name in re.findall(r"`(\w+)`", row.split("|")[1])}


OPENING, SECTIONS = split_at("##", PAGE)


def is_ours(cls):
    return inspect.isclass(cls) and cls.__module__.split(".")[0] == "matchcore"


def function_of(member):
    return member.func if isinstance(member, cached_property) else getattr(member, "fget", member)


def members(cls):
    """The public attributes and methods of a class, with those that it inherits from classes of ours."""
    found, internal = set(), set()
    for base in filter(is_ours, cls.__mro__):
        source, annotations = inspect.getsource(base), inspect.get_annotations(base)
        found |= {*vars(base), *annotations, *re.findall(r"self\.(\w+)(?=(?:, self\.\w+)*(?::.*)? = )", source)}
        internal |= set(re.findall(r"^\s+(?:self\.)?(\w+)(?::| =).*# [Ii]nternal", source, re.M))
        internal |= set(re.findall(r"self\.(\w+)(?=.* = .*# internal)", source))
        internal |= {name for name, member in vars(base).items() if (member.__doc__ or "").startswith("Internal")}
        internal |= {name for name, hint in annotations.items() if is_ours(hint) and issubclass(hint, Part)}
    return {name for name in found - internal if not name.startswith("_")}


def own_members(cls):
    """The attributes, and the methods, that the page does not list under a base class."""
    names = members(cls).difference(*(members(base) for base in cls.__mro__[1:] if base in CLASSES))
    methods = {name: getattr(cls, name) for name in names if inspect.isroutine(function_of(getattr(cls, name, None)))}
    methods = {name: method for name, method in methods.items() if callable(method)}
    return names - methods.keys(), methods


def is_repeated(package, thing):
    return package != "matchcore" and any(thing is other for other in EXPORTS["matchcore"].values())


def entries(package):
    """All that needs a heading in a package's section."""
    found = dict(EXPORTS[package])
    for name, thing in EXPORTS[package].items():
        if inspect.isclass(thing) and not is_repeated(package, thing):
            found |= {f"{name}.{method}": function for method, function in own_members(thing)[1].items()}
    return found


def arguments_of(thing):
    if not (inspect.isfunction(thing) or any(thing is cls for cls in CONSTRUCTED)):
        return None
    given = inspect.signature(thing).parameters.values()
    return inspect.Signature([each.replace(annotation=each.empty) for each in given if each.name != "self"])


def faults(package, section):
    """How a package's section differs from the package."""
    (opening, written), things = split_at("###", section), entries(package)
    shared = listed("argument", OPENING + opening)
    found = [f"{name}: no entry" for name in things.keys() - written.keys()]
    found += [f"{name}: no such name" for name in written.keys() - things.keys()]
    for name in things.keys() & written.keys():
        thing, text, signature = things[name], written[name], arguments_of(things[name])
        shown = " ".join(" ".join(re.findall(r"^    .*", text, re.M)).split())
        if shown != ("" if signature is None else f"{name}{signature}"):
            found.append(f"{name}: the signature is {signature}")
        arguments, explained = set(signature.parameters if signature else ()), listed("argument", text)
        found += [f"{name}: {each} is not explained" for each in arguments - explained - shared]
        found += [f"{name}: no such argument {each}" for each in explained - arguments]
        attributes = own_members(thing)[0] if inspect.isclass(thing) and not is_repeated(package, thing) else set()
        found += [f"{name}: {each} is not listed" for each in attributes - listed("attribute", text)]
        found += [f"{name}: no such attribute {each}" for each in listed("attribute", text) - attributes]
        if get_origin(thing) is Literal and tuple(re.findall(r"`'(.*?)'`", text)) != get_args(thing):
            found.append(f"{name}: the choices are {get_args(thing)}")
    return sorted(found)


def test_the_page_has_a_section_for_each_package():
    assert tuple(SECTIONS) == PACKAGES


@pytest.mark.parametrize("package", PACKAGES)
def test_the_page_is_true_to_the_package(package):
    assert faults(package, SECTIONS[package]) == []


def test_each_shared_argument_is_taken_by_something():
    taken = {
        package: {name for each in map(arguments_of, entries(package).values()) if each for name in each.parameters}
        for package in PACKAGES
    }
    assert listed("argument", OPENING) <= set().union(*taken.values())
    for package in PACKAGES:
        assert listed("argument", split_at("###", SECTIONS[package])[0]) <= taken[package]


@pytest.mark.parametrize(
    ("right", "wrong", "fault"),
    [
        ("### `vertices`", "### `corners`", "vertices: no entry"),
        ("### `Game.to_networkx`", "### `Game.to_igraph`", "Game.to_igraph: no such name"),
        ("tolerance=0,", "tolerance=1,", "check: the signature is"),
        ("| `repair` | add", "| `mend` | add", "check: repair is not explained"),
        ("| `repair` | add", "| `mend` | add", "check: no such argument mend"),
        ("`in_core`, `blocking` |", "`in_core` |", "Solution: blocking is not listed"),
        ("| `notes` | texts", "| `notes`, `graph` | texts", "Game: no such attribute graph"),
        ("`'shapley'`, ", "", "RuleName: the choices are"),
    ],
)
def test_a_wrong_page_is_reported(right, wrong, fault):
    assert any(each.startswith(fault) for each in faults("matchcore", SECTIONS["matchcore"].replace(right, wrong)))


def classes_in(hint):
    inner = hint if isinstance(hint, list) else get_args(hint)
    return set(filter(is_ours, [get_origin(hint) or hint])).union(*map(classes_in, inner))


def returned_by(function):
    hint = inspect.get_annotations(function).get("return")
    return eval(hint, function.__globals__) if isinstance(hint, str) else hint


def hint_of(cls, name):
    member, declared = function_of(getattr(cls, name, None)), get_type_hints(cls)
    if name in declared:
        return declared[name]
    if inspect.isfunction(member):
        return returned_by(member)
    if hasattr(member, "__orig_class__"):  # an attribute that a solution keeps in one of its parts
        return get_args(member.__orig_class__)[0]
    return get_type_hints(cls.__init__)[name]


def test_every_class_that_a_user_is_handed_is_exported():
    hints = {
        name: returned_by(thing)
        for names in EXPORTS.values()
        for name, thing in names.items()
        if inspect.isfunction(thing)
    }
    hints |= {
        f"{cls.__name__}.{name}": hint_of(cls, name) for cls in CLASSES for name in members(cls) - {"certificate"}
    }
    assert classes_in(hints["Solution.blocking"]) == {mc.Group}
    assert classes_in(hints["explain"]) == {mc.Explanation, mc.VerdictExplanation}
    assert {name: missing for name, hint in hints.items() if (missing := classes_in(hint) - CLASSES)} == {}
