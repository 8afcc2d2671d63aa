"""XML as a stream of elements: without entities, to a bounded depth, and with the line of each."""

import re
from xml.parsers import expat

from matchcore.errors import InputError, option
from matchcore.io.limits import MAX_NESTING, too_deep

_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
)
_FORBIDDEN = re.compile("[\0-\b\v\f\x0e-\x1f\ufffe\uffff]")


class XmlWalker:
    """A subclass is told of each element as it opens and closes. Tags come without their namespace prefix."""

    def __init__(self, name: str, root: str) -> None:
        self.name = name
        self.root = root
        self.path: list[str] = []  # the tags around the present element
        self.text: list[str] = []  # what has come since the last tag
        self._parser = expat.ParserCreate("utf-8")

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def closed(self, tag: str, text: list[str]) -> None:
        """`text` is what the element holds after its last child."""

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def fault(self, message: str) -> InputError:
        return InputError(f"{self.name}, line {self.line}: {message}")

    def walk(self, content: bytes) -> None:
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self.text.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        parser.AttlistDeclHandler = self._refuse_entity  # its default values can be multiplied as entities can
        try:
            parser.Parse(re.sub(rb"\A(\s+)(<\?xml[^>]*>)", rb"\2\1", content, count=1), True)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code)
            raise self.fault(f"this is not valid XML ({reason}). Check that the file is whole.") from None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if not self.path and tag != self.root:
            raise self.fault(
                f"the file begins with <{tag}>, not <{self.root}>. Give its format with {option('format')}."
            )
        if len(self.path) >= MAX_NESTING:
            raise too_deep(f"{self.name}, line {self.line}")
        if self.path:
            self.opened(tag, attributes)
        self.text.clear()
        self.path.append(tag)

    def _end(self, _: str) -> None:
        self.closed(self.path.pop(), self.text)
        self.text.clear()

    def _refuse_entity(self, *_: object) -> None:
        raise self.fault(
            "the file defines XML entities of its own, which can expand without limit. Remove its DOCTYPE."
        )


def xml_text(name: str) -> str:
    if _FORBIDDEN.search(name):
        raise InputError(f"XML cannot hold the control character in {name!r}. Write JSON instead.")
    return name.translate(_ESCAPES)
