"""What a user chose on the page, which is all text, as arguments of the library."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from matchcore.errors import InputError
from matchcore.exact import exact
from matchcore.io.draft import InsideName, is_no_file
from matchcore.io.source import RenamedPath, content_of
from matchcore.io.spelling import spelled
from matchcore.market import whole_capacity
from matchcore.market.currencies import is_currency
from matchcore.web.settings import READING, SIDE_TABLES
from matchcore.web.store import Store

_EVER = Fraction(10**9)  # seconds


@dataclass(frozen=True)
class Choices:
    """A key is a name, or NAME:DETAIL for one of a group. What is not chosen has no key."""

    chosen: Mapping[str, str]
    store: Store

    def __getitem__(self, key: str) -> str:
        return self.chosen.get(key, "")

    @property
    def rule(self) -> str:
        return self["rule"] or "midpoint"

    def only(self, names: Iterable[str]) -> "Choices":
        kept = set(names)
        return replace(self, chosen={key: each for key, each in self.chosen.items() if key.partition(":")[0] in kept})

    def but(self, **changes: str) -> "Choices":
        return replace(self, chosen={key: each for key, each in {**self.chosen, **changes}.items() if each})

    def file(self, key: str) -> RenamedPath:
        return replace(self.store.find(self[key]), sheet=self[f"{key}:sheet"], column=self[f"{key}:column"])

    def by_names(self, group: str) -> dict[tuple[str, ...], str]:
        """The choices whose keys are made by `named_key`."""
        details = ((key.partition(":")[2], each) for key, each in self.only([group]).chosen.items())
        try:
            return {tuple(map(str, json.loads(names))): each for names, each in details}
        except (ValueError, TypeError):
            raise InputError("The page's address is damaged. Go back, or bring the file again.") from None

    def by_name(self, group: str) -> dict[str, str]:
        """For a group whose keys each name one party."""
        return {"".join(names): each for names, each in self.by_names(group).items()}

    def reading(self) -> dict[str, Any]:
        """The arguments of `matchcore.read`. A path among them is always one of the store's."""
        given: dict[str, Any] = {"path": self.file("game")}
        for name, setting in READING.items():
            given[name] = (bool(self[name]) or None) if setting.kind == "switch" else self[name] or None
        given["columns"], given["header"] = self._pair("columns"), {"yes": True, "no": False}.get(self["header"])
        if self["default_capacity"]:
            given["default_capacity"] = whole_capacity(self["default_capacity"])
        for name in SIDE_TABLES:
            given[name] = self._side_table(name, [each for each in given.values() if isinstance(each, RenamedPath)])
        return {name: each for name, each in given.items() if each is not None}

    def _pair(self, name: str) -> tuple[str, str] | None:
        pair = self[f"{name}:1"], self[f"{name}:2"]
        return pair if all(pair) else None

    def _side_table(self, name: str, others: list[RenamedPath]) -> object:
        if self[name]:
            file = self.file(name)
            is_taken = any(other.name == file.name and other.path != file.path for other in others)
            return replace(file, name=f"{name}-{file.name}") if is_taken else file
        inside = self[f"{name}:inside"]
        if name == "capacity":
            return whole_capacity(inside) if inside else None
        return self._pair(name) or (InsideName(inside) if inside else None)

    def solving(self) -> dict[str, Any]:
        """The arguments that `solve` and `explain` share."""
        return {
            "rule": self.rule,
            "unit": typed_number(self["unit"], "The unit") if self["unit"] else None,
            **self.checking(),
        }

    def checking(self) -> dict[str, Any]:
        seconds = self["time_limit"] and typed_number(self["time_limit"], "The time limit")
        limit = float(min(exact(seconds), _EVER)) if seconds else None
        return {"subsidized": bool(self["subsidized"]), "time_limit": limit}


def named_key(group: str, *names: str) -> str:
    """As the page's script writes it, so that any text can be a name."""
    return f"{group}:{json.dumps(names, separators=(',', ':'), ensure_ascii=False)}"


def typed_number(typed: str, what: str) -> str:
    """A number as the library takes it. The page writes decimal points, so only a comma can leave a doubt.

    >>> typed_number("1.250", "It"), typed_number("€ 12,5", "It"), typed_number("7/3", "It")
    ('1.250', '12.5', '7/3')
    """
    plain, number = typed.strip(), spelled(typed)
    if number is not None and (not number.unit or is_currency(number.unit)):
        if "," in typed and number.by_point and number.by_comma:
            raise InputError(f"{what}, {typed!r}, can be {number.by_point} or {number.by_comma}. Type one of those.")
        plain = number.by_point or number.by_comma or plain
    try:
        exact(plain)
    except InputError as error:
        raise type(error)(f"{what}: {error}") from None
    return plain


def choices_for(arguments: Mapping[str, Any], store: Store) -> dict[str, str]:
    """The choices that read a game as these options of the command line do. Its files are copied to the store."""

    def kept(path: str) -> str:
        return store.add(content_of(path), "standard input" if path == "-" else Path(path).name)

    chosen = {"game": kept(arguments["path"])}
    for name in (*READING, *SIDE_TABLES):
        given = arguments[name]
        if given is None or (given is False and name != "header"):
            continue
        if name == "columns":
            if len(given) != 2:
                raise InputError("Two columns name the players. Give both, like --columns buyer,seller.")
            chosen["columns:1"], chosen["columns:2"] = given
        elif name in READING:
            chosen[name] = {True: "yes", False: "no"}[given] if isinstance(given, bool) else str(given)
        elif name == "capacity" and spelled(given) is not None:
            chosen["capacity:inside"] = given
        elif name == "capacity" or not is_no_file(given):
            chosen[name] = kept(given)
        elif given.count(",") == 1:
            chosen[f"{name}:1"], chosen[f"{name}:2"] = map(str.strip, given.split(","))
        else:
            chosen[f"{name}:inside"] = given
    return chosen
