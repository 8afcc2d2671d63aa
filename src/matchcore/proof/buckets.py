"""Looking up a few entries of a long array, at a cost that follows what is found."""

import numpy as np

from matchcore.exact import Index


class Buckets:
    """The places of an array's entries, by entry. The entries are from 0 to `count` − 1."""

    def __init__(self, entries: Index, count: int) -> None:
        self.sizes = np.bincount(entries, minlength=count)
        self._ends, self._order = np.cumsum(self.sizes), np.argsort(entries)

    def places(self, wanted: Index) -> Index:
        """Those of each wanted entry in turn."""
        sizes = self.sizes[wanted]
        ranks: Index = np.arange(sizes.sum()) + np.repeat(self._ends[wanted] - np.cumsum(sizes), sizes)
        return self._order[ranks]
