"""What the heading of a column or attribute says that it holds."""

import re
from collections.abc import Callable, Sequence

from matchcore.market import folded

_PAIRS = (
    "source/target src/dst src/dest src/tgt src/trg source/destination source/dest init/term from/to "
    "origin/destination origin/dest orig/dest tail/head start/end buyer/seller sender/receiver sender/recipient "
    "donor/recipient donor/patient exporter/importer left/right worker/job worker/firm worker/task row/column row/col "
    "von/nach quelle/ziel origine/destination origen/destino origem/destino van/naar"
)
_PARTIES = (
    "index driver rider truck vehicle haulier carrier shipper supplier customer client vendor employee student school "
    "hospital machine plant depot site store home household producer consumer bidder owner nurse doctor mentor mentee"
)
_PARTY_WORDS = {*_PAIRS.replace("/", " ").split(), *_PARTIES.split()} - {"start", "end", "left", "right"}
LETTER_PAIRS = "u/v i/j a/b de/a da/a"
_PLAYER = "(?:player|node|vertex|name|id|party|partner|person|team|user|agent|member|character|city|firm|company)"
_SUFFIX = re.compile(rf"(?<=.){_PLAYER}?(?:id|name)?$")
_NUMBERED = re.compile(rf"({_PLAYER}(?:id|name)?)([12ab])")
# Words of a heading, as `words_of` finds them.
_COST = re.compile(
    r"((?<!life)time|cost|price|distance|kosten|preis|entfernung|dauer|zeit)s?\b|"
    r"\b((dist|duration|length|expense|fare|fee|toll|delay|wait|penalty|mile|min|minute|hour|second|(kilo)?met(er|re))s?|"
    r"km|mileage|latency|distanz|co[uû]t|prix|temps|dur[ée]e|c[ou]st[eo]|precio|preço|dist[aâ]ncia|tiempo|prezzo|"
    r"distanza|afstand|prijs)\b"
)
_MOMENT = re.compile(
    r"\b((start|end|begin|open|clos|depart|arriv|pickup|dropoff|kickoff|abfahrt|ankunft)\w*|slot|clock|uhrzeit)\b|"
    r"\b(at|from|to|until)$"
)
_GAIN = re.compile(
    r"\b(sav(e|ed|ings?)|gain(s|ed)?|profits?|benefits?|surplus|reduc(ed|tions?)|avoided|ersparnis|gespart|"
    r"[ée]conomi\w*|ahorro|risparmio|besparing)\b"
)
_TOTAL = re.compile(
    r"\b((sub|grand)?totals?|sum|summe|gesamt(summe)?|insgesamt|totale|totaal|somme|suma|итого)\b|合计|合計|总计", re.I
)


def key_of(heading: str) -> str:
    """The heading without case, punctuation or a unit in brackets."""
    return re.sub(r"[\W_]", "", folded(re.sub(r"\([^(]*\)\s*$|\[[^[]*\]\s*$", "", heading[:200])))


def words_of(heading: str) -> str:
    """The heading in lower case, with one space between its words: "tripID" and "trip_id" are both "trip id"."""
    return " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200]).casefold()))


def names_cost(heading: str) -> bool:
    """Whether it heads something that people want little of: "travel_time" does, and "time saved" does not."""
    return bool(_COST.search(words_of(heading))) and not names_gain(heading)


def names_gain(heading: str) -> bool:
    words = words_of(heading)
    return bool(_GAIN.search(words)) and not words.endswith((" at", " on", " by"))


def names_amount(heading: str) -> bool:
    return names_weight(heading) or names_gain(heading) or names_cost(heading)


def names_moment(heading: str) -> bool:
    return bool(_MOMENT.search(words_of(heading))) and not names_gain(heading)


def _key_is(pattern: str) -> Callable[[str], bool]:
    matches = re.compile(pattern).fullmatch
    return lambda heading: bool(matches(key_of(heading)))


def _words_hold(pattern: str) -> Callable[[str], bool]:
    finds = re.compile(pattern).search
    return lambda heading: bool(finds(words_of(heading)))


names_player = _key_is(rf"{_PLAYER}s?(id|name)?")
names_weight = _key_is(
    r"weights?|w|values?|valuation|amount|cost|savings?|profit|gain|benefit|surplus|score|price|distance|dist|count|"
    r"rating|utility|revenue|strength|gewicht|wert|betrag|poids|valeur|montant|peso|valor|importe"
)
names_bookkeeping = _key_is(r"|(su|edge|row)?id|key|index|idx|no|nr|row|unnamed0|timestamp|date|year|label|edgelabel")
names_identifier = _words_hold(r"^id\b|\b(id|uid|uuid|guid|[fgo]id|osmid|objectid|zip|(zip|post|postal) ?code)$|^code$")
names_remark = _words_hold(r"\b(note|remark|comment|description|memo|status|type|kind|date|bemerkung|notiz)(s|en)?\b")
names_period = _words_hold(
    r"^(?!.*\b(per|kw|mw)\b).*\b(period|(date ?)?time(stamp)?|date|interval|slot|hour|day|week|month|quarter|year|"
    r"season|zeit(punkt|stempel|raum)?|uhrzeit|datum|stunde|monat|p[ée]riode|heure|fecha|hora|periodo)\b"
)
names_owner = _words_hold(
    r"\b(owne(r|d)|company|firm|carrier|haulier|operator|country|hospital|organi[sz]ation|firma|eigent[üu]mer|besitzer|"
    r"propri[ée]taire|entreprise|empresa)s?\b"
)


def names_party(heading: str) -> bool:
    """Whether it is a word for those who are paired, such as "worker" or "Seller name"."""
    key = key_of(heading)
    return names_player(heading) or key in _PARTY_WORDS or _SUFFIX.sub("", key) in _PARTY_WORDS


def names_second_player(headings: Sequence[str]) -> bool:
    """Whether the first heading is like "task" or "job_id", and the next not like it, as in a matrix it would be."""
    kind = re.compile(rf"{_PLAYER}|task|job|project|item|product|site|\w*id")
    return [bool(kind.fullmatch(key_of(heading))) for heading in headings[:2]] == [True, False]


def is_named_for(heading: str, what: str) -> bool:
    """Whether it is this word, or its plural."""
    return key_of(heading) in (what, f"{what}s", f"{what[:-1]}ies")


def plural(what: str) -> str:
    """Of "owner", "cost" or "quantity", which is the name of its option."""
    return f"{what[:-1]}ies" if what.endswith("y") else f"{what}s"


def names_total(cell: str) -> bool:
    return bool(_TOTAL.search(cell))


def known_ends(headings: Sequence[str], pairs: str = _PAIRS) -> tuple[int, int] | None:
    """The columns whose headings are a usual pair, such as source and target, or node1 and node2."""
    keys = [key_of(heading) for heading in headings]
    for names in (keys, [_SUFFIX.sub("", key) for key in keys]):
        for first, second in (pair.split("/") for pair in pairs.split()):
            if first in names and second in names:
                return names.index(first), names.index(second)
    for column, key in enumerate(keys):
        if (match := _NUMBERED.fullmatch(key)) and match[2] in "1a":
            partner = match[1] + ("2" if match[2] == "1" else "b")
            if partner in keys:
                return column, keys.index(partner)
    return None
