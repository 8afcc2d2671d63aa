"""Results inside the page, as links that save them."""

import base64
import gzip
from dataclasses import dataclass

from matchcore.io.result_json import result_bytes
from matchcore.results import Result

PLAIN_BYTES = 500_000  # a larger result is packed
PACKED_BYTES = 6_000_000  # and one that is still larger is left out, as it would make the page slow to open
MOST_EDGES = 500_000  # beyond this it is left out without trying


@dataclass(frozen=True)
class Download:
    name: str
    address: str
    size: str


def download_of(result: Result, stem: str) -> Download | None:
    if result.game.graph.m > MOST_EDGES:
        return None
    content, name, kind = b"".join(result_bytes(result)), f"{stem}.json", "json"
    if len(content) > PLAIN_BYTES:
        content, name, kind = gzip.compress(content, 6, mtime=0), f"{name}.gz", "gzip"
    if len(content) > PACKED_BYTES:
        return None
    address = f"data:application/{kind};base64,{base64.b64encode(content).decode()}"
    return Download(name, address, f"{-(-len(content) // 1000):,} kB")
