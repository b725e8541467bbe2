"""Room for the likelihood's views, within a budget of memory."""

import math
from collections import OrderedDict

import numpy as np

from strandline.arrays import Floats
from strandline.phylogeny.unrooted import Branch

_CACHE_LINE = 64


class ViewStore:
    """Past its budget, the store drops the views that were longest unused."""

    def __init__(self, shape: tuple[int, ...], memory: int) -> None:
        self._shape = shape
        self._free_bytes = memory
        self._stored: OrderedDict[Branch, Floats] = OrderedDict()
        self._spare: list[Floats] = []

    def blank(self) -> Floats:
        """Room for an inner node's view. Used room goes first, as fresh memory is slow to touch."""
        if self._spare:
            self._free_bytes += self._spare[-1].nbytes
            return self._spare.pop()
        size = math.prod(self._shape)
        room = np.empty(size + _CACHE_LINE // 8)
        return room[-room.ctypes.data % _CACHE_LINE // 8 :][:size].reshape(self._shape)

    def get(self, key: Branch) -> Floats | None:
        if key in self._stored:
            self._stored.move_to_end(key)
        return self._stored.get(key)

    def put(self, key: Branch, view: Floats) -> Floats:
        self._stored[key] = view
        self._free_bytes -= view.nbytes
        while self._free_bytes < 0:
            # A view dropped here may still be in use, so its room is not handed out again.
            dropped = self._spare.pop() if self._spare else self._stored.popitem(last=False)[1]
            self._free_bytes += dropped.nbytes
        return view

    def recycle(self, key: Branch) -> None:
        if key in self._stored:
            self._spare.append(self._stored.pop(key))
