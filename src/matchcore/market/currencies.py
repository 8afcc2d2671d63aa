"""Which units are currencies, and which signs may stand for the same one."""

import unicodedata

from matchcore.errors import InputError
from matchcore.proof.graph import is_sign

CODES = "USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|TRY|RUB|KRW|SGD|HKD"
# Each line lists ways to write one currency. A sign that several countries use is in several lines.
_SPELLINGS = [
    set(line.split())
    for line in (
        *("USD US$ $", "CAD CA$ C$ $", "AUD AU$ A$ $", "NZD NZ$ $", "SGD S$ $", "HKD HK$ $", "MXN MX$ $", "BRL R$"),
        *("EUR €", "GBP £ ￡", "CHF Fr", "SEK kr", "NOK kr", "DKK kr", "PLN zł", "CZK Kč", "HUF Ft", "TRY ₺", "RUB ₽"),
        *("JPY JP¥ ¥ ￥ 円", "CNY RMB CN¥ ¥ ￥ 元", "KRW ₩ ￦", "INR ₹ Rs"),
    )
]
_KNOWN = set(CODES.split("|")).union(*_SPELLINGS)


def is_currency(unit: str) -> bool:
    return is_sign(unit) and (unicodedata.category(unit[-1]) == "Sc" or unit.removesuffix(".") in _KNOWN)


def may_be_same(one: str, other: str) -> bool:
    """
    >>> may_be_same("€", "EUR"), may_be_same("$", "CAD"), may_be_same("US$", "CAD")
    (True, True, False)
    """
    both = {one.removesuffix("."), other.removesuffix(".")}
    return len(both) == 1 or any(both <= spellings for spellings in _SPELLINGS)


def with_costs(own: str | None, of_costs: str | None, source: str) -> str | None:
    """The currency of a game that is given costs from `source`."""
    if own and of_costs and not may_be_same(own, of_costs):
        raise InputError(
            f"{source} gives costs in {of_costs}, and the game's amounts are in {own}. Give both in one currency."
        )
    return own or of_costs
