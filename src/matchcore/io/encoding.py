"""Text in any common encoding, as UTF-8. A guess is always noted."""

import codecs
import re

from matchcore.errors import InputError, option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874, 932, 949, 950)]
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w.-]+)""")
_FOREIGN_WORD = re.compile(r"[A-Za-z]{0,20}[^\x00-\x7f][^\x00-\x40]{0,20}")
# Other scripts, read as Western, come out as runs of accents or as symbols inside words.
_GARBLED = re.compile(r"[^\x00-\x7f]{4}|[A-Za-z][¢-¥§-©¬¯±³¶¸¹¼-¿×÷]+[A-Za-z]|(?<![A-Za-z])[£¥][a-zà-ÿ]")


def to_utf8(content: bytes, name: str, encoding: str | None, notes: list[str]) -> bytes:
    encoding = next((marked for mark, marked in _MARKS if content.startswith(mark)), encoding) or _wide(content)
    if encoding is None and (content.isascii() or _decodes(content)):
        converted = content
    else:
        declared = _DECLARED.match(content)
        encoding = encoding or (declared and declared[1].decode()) or _guess(content, notes)
        converted = _recoded(content, name, encoding)
    if b"\0" in converted:
        line = line_at(converted, converted.index(b"\0"))
        raise InputError(f"{name}, line {line}: a NUL byte, which text does not hold. Save the data as CSV or xlsx.")
    if codecs.BOM_UTF8[:1] in converted:  # files that were joined have a mark at the start of each
        converted = re.sub(rb"(?<![^\r\n])(?:\xef\xbb\xbf)+", b"", converted)
    return converted.removesuffix(b"\x1a")  # DOS's end-of-file mark


def line_at(content: bytes, offset: int) -> int:
    return 1 + content.count(b"\n", 0, offset) + content.count(b"\r", 0, offset) - content.count(b"\r\n", 0, offset)


def _wide(content: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero bytes of its digits and separators."""
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) <= max(4 * min(even, odd), min(len(content), 2000) // 10):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _recoded(content: bytes, name: str, encoding: str) -> bytes:
    try:
        return content.decode(encoding).encode()
    except LookupError:
        fault = f"{name}: {encoding!r} is no known encoding. Give {option('encoding')}, like cp1252."
    except UnicodeError as error:
        line = "" if "16" in encoding or "32" in encoding else f", line {line_at(content, getattr(error, 'start', 0))}"
        fault = f"{name}{line}: the text is not {encoding}. Give {option('encoding')}, or save it as UTF-8."
    raise InputError(fault)


def _guess(content: bytes, notes: list[str]) -> str:
    sample = b"\n".join(line for line in content[: 1 << 24].splitlines() if not line.isascii())[: 1 << 16]
    if b"\0" in content:
        return "latin-1"  # no text at all, which the caller reports
    if sample and _mostly_utf8(sample):
        return "utf-8"  # joined from files of two encodings: one name would have two spellings, so this must fail
    encoding = "cp1252" if _decodes(content, "cp1252") else "latin-1"
    western = sample.decode(encoding)
    if encoding == "latin-1" or 10 * len(_GARBLED.findall(western)) > len(_FOREIGN_WORD.findall(western)):
        from charset_normalizer import from_bytes

        pages = [page for page in (*_CODE_PAGES, "gb18030") if _decodes(content, page)]
        best = from_bytes(sample, cp_isolation=pages).best() if pages else None
        encoding = best.encoding if best else encoding
    example = _FOREIGN_WORD.search(sample.decode(encoding, "replace"))
    shown = f", as in {example[0]!r}" if example else ""
    notes.append(f"text taken as {encoding}{shown} (else give {option('encoding')})")
    return encoding


def _mostly_utf8(sample: bytes) -> bool:
    """Whether a fair share of the lines are UTF-8. A line of a double-byte code page may be so by chance."""
    lines = sample.splitlines()
    return 4 * sum(map(_decodes, lines)) >= len(lines)


def _decodes(content: bytes, encoding: str = "utf-8") -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
