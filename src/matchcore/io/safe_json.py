"""JSON from anyone: bounded in size, nesting and digits, with decimals kept as they were written."""

import re
from typing import Any

import numpy as np

from matchcore.io.limits import MAX_NESTING, too_deep, within_memory
from matchcore.io.source import Source
from matchcore.proof.json_values import json_of

_ESCAPE = re.compile(rb"\\.", re.DOTALL)
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))


def parse_json(source: Source) -> Any:
    with within_memory(source.name):
        content = source.utf8()
        if _depth(content) > MAX_NESTING:
            raise too_deep(source.name)
        return json_of(content, source.name)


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
