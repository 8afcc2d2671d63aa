"""JSON from anyone: bounded in size, nesting and digits, with decimals kept as they were written."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from matchcore.errors import InputError, LimitError
from matchcore.io.limits import MAX_NESTING, too_deep, within_memory
from matchcore.io.source import Source

_ESCAPE = re.compile(rb"\\.", re.DOTALL)
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))


def parse_json(source: Source) -> Any:
    with within_memory(source.name):
        return _parsed(source)


def _parsed(source: Source) -> Any:
    content = source.utf8()
    if _depth(content) > MAX_NESTING:
        raise too_deep(source.name)

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        if len(fields) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{source.name}: the key {key!r} occurs twice in one object. Keep one.")
        return fields

    try:
        return json.loads(content.decode(), parse_float=str, parse_constant=str, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source.name}, line {error.lineno}: this is not valid JSON ({error.msg}). Check that the file is whole."
        ) from None
    except InputError:
        raise
    except ValueError:  # Python's own limit on the digits of an integer
        raise LimitError(f"{source.name}: a number has thousands of digits. Round it.") from None


def _depth(content: bytes) -> int:
    marks = _ESCAPE.sub(b"", content).translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    deepest = depth = quotes = 0
    for start in range(0, len(marks), 1 << 20):
        block = np.frombuffer(marks[start : start + (1 << 20)], dtype=np.uint8)
        quoted = quotes + np.cumsum(block == ord('"'))
        steps = np.isin(block, list(b"[{")).astype(np.int8) - np.isin(block, list(b"]}"))
        depths = depth + np.cumsum(np.where(quoted & 1, 0, steps))
        deepest, depth, quotes = max(deepest, int(depths.max())), int(depths[-1]), int(quoted[-1])
    return deepest
