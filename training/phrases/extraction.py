"""Finding the phrase pairs that agree with the links (Och, Tillmann and Ney 1999, section 3.3)."""

import numpy as np

from ...arrays.hashing import mix
from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged, offsets_of
from ...decoding.stack.features import MONOTONE, RETURN, SKIP, SWAP
from ..bitext import LINK_BITS, LINK_MASK, Bitext

# One occurrence: hashes of its source, target and inner links, its place, and its orientations.
OCCURRENCE = np.dtype(
    [
        ("source", np.int64),
        ("target", np.int64),
        ("links", np.int32),
        ("row", np.int32),
        ("i", np.int16),
        ("j", np.int16),
        ("read", np.uint8),
        ("written", np.uint8),
        ("enter", np.uint8),
        ("leave", np.uint8),
    ],
    align=True,
)
_NONE = 1 << 20
# Rows of the work array: each source word's first and last linked target word, and the reverse.
_FIRST_TARGET, _LAST_TARGET, _FIRST_SOURCE, _LAST_SOURCE = range(4)


@routine
def _orientation(reach: np.ndarray, left: int, right: int, forward: bool, written: int) -> int:
    """The orientation of a move over source words `left` to `right`, once `written` target words are out."""
    for i in range(left, right):
        if written <= reach[_FIRST_TARGET, i] < _NONE:
            return SKIP if forward else RETURN
    return MONOTONE if forward else SWAP


@inline
def _orientations(reach: np.ndarray, i1: int, i2: int, j1: int, j2: int, m: int) -> tuple[int, int]:
    before, after = j1 - 1, j2
    while before >= 0 and reach[_LAST_SOURCE, before] < 0:
        before -= 1
    while after < m and reach[_LAST_SOURCE, after] < 0:
        after += 1
    came = np.int64(reach[_LAST_SOURCE, before] if before >= 0 else -1)
    goes = np.int64(reach[_FIRST_SOURCE, after] if after < m else i2)
    return (
        _orientation(reach, came + 1 if came < i1 else i2, i1 if came < i1 else came, came < i1, j1),
        _orientation(reach, i2 if goes >= i2 else goes + 1, goes if goes >= i2 else i1, goes >= i2, after + 1),
    )


@inline
def _consistent(reach: np.ndarray, i1: int, i2: int, j1: int, j2: int) -> bool:
    for j in range(j1, j2):
        if reach[_FIRST_SOURCE, j] < i1 or reach[_LAST_SOURCE, j] >= i2:
            return False
    return True


@inline
def _describe(found: np.record, target: np.ndarray, reach: np.ndarray, i1: int, i2: int, j1: int, j2: int) -> None:
    words = links = np.int64(0)
    for j in range(j1, j2):
        words = mix(words, target[j])
        links = links * 31 + (
            reach[_LAST_SOURCE, j] + 7 * reach[_FIRST_SOURCE, j] - 8 * i1 if reach[_LAST_SOURCE, j] >= 0 else -1
        )
    found.target, found.links, found.i, found.j, found.read, found.written = (words, links, i1, j1, i2 - i1, j2 - j1)


@kernel
def _extract(bitext: Bitext, longest: int, reach: np.ndarray, out: np.ndarray) -> int:
    """Returns the number of occurrences, or -1 if `out` is too small. An unlinked word pairs with nothing."""
    source, target, links = bitext
    made = 0
    for row in range(source.offsets.size - 1):
        s = source.values[source.offsets[row] : source.offsets[row + 1]]
        t = target.values[target.offsets[row] : target.offsets[row + 1]]
        for kind in range(4):
            reach[kind, : max(s.size, t.size)] = -1 if kind % 2 else _NONE
        for link in links.values[links.offsets[row] : links.offsets[row + 1]]:
            i, j = link >> LINK_BITS, link & LINK_MASK
            reach[_FIRST_TARGET, i], reach[_LAST_TARGET, i] = min(reach[_FIRST_TARGET, i], j), j
            reach[_FIRST_SOURCE, j], reach[_LAST_SOURCE, j] = min(reach[_FIRST_SOURCE, j], i), i
        for i1 in range(s.size):
            low = _NONE
            high = 0
            words = np.int64(0)
            for i2 in range(i1 + 1, min(i1 + longest, s.size) + 1):
                low = min(low, reach[_FIRST_TARGET, i2 - 1])
                high = max(high, reach[_LAST_TARGET, i2 - 1] + 1)
                words = mix(words, s[i2 - 1])
                if made + longest * longest + 1 > out.size:
                    return -1
                if high == 0 and i2 == i1 + 1:
                    found, made = out[made], made + 1
                    _describe(found, t, reach, i1, i2, high, high)
                    found.source, found.row, found.enter, found.leave = words, row, MONOTONE, MONOTONE
                if high == 0 or high - low > longest or not _consistent(reach, i1, i2, low, high):
                    continue
                enter, leave = _orientations(reach, i1, i2, low, high, t.size)
                j1 = low
                while j1 >= max(high - longest, 0) and (j1 == low or reach[_LAST_SOURCE, j1] < 0):
                    j2 = high
                    while j2 <= min(j1 + longest, t.size) and (j2 == high or reach[_LAST_SOURCE, j2 - 1] < 0):
                        found, made = out[made], made + 1
                        _describe(found, t, reach, i1, i2, j1, j2)
                        found.source, found.row, found.enter, found.leave = words, row, enter, leave
                        j2 += 1
                    j1 -= 1
    return made


def extract(bitext: Bitext, longest: int) -> np.ndarray:
    """Every `OCCURRENCE` of at most `longest` words a side, in corpus order."""
    reach = np.empty((4, max(bitext.source.lengths.max(initial=0), bitext.target.lengths.max(initial=0))), np.int64)
    room = (len(bitext.source.values) + longest + 1) * (longest + 1)
    while (made := _extract(bitext, longest, reach, out := np.empty(room, OCCURRENCE))) < 0:
        room *= 2
    return out[:made]


@kernel
def _inner_links(links: Ragged, found: np.ndarray, out: Ragged) -> None:
    made = 0
    for k in range(found.size):
        o = found[k]
        for link in links.values[links.offsets[o.row] : links.offsets[o.row + 1]]:
            if o.i <= link >> LINK_BITS < o.i + o.read:
                out.values[made] = link - (np.int64(o.i) << LINK_BITS) - o.j
                made += 1
        out.offsets[k + 1] = made


def cut_out(bitext: Bitext, found: np.ndarray) -> Bitext:
    """The occurrences as small aligned pairs of their own."""
    rows = found["row"]
    read = found["read"].astype(np.int64)
    written = found["written"].astype(np.int64)
    links = Ragged(np.empty(int(read @ written), np.int32), offsets_of(np.zeros(len(found), np.int64)))
    _inner_links(bitext.links, found, links)
    return Bitext(
        Ragged.cut(bitext.source.values, bitext.source.offsets[rows] + found["i"], read),
        Ragged.cut(bitext.target.values, bitext.target.offsets[rows] + found["j"], written),
        Ragged(links.values[: links.offsets[-1]].copy(), links.offsets),
    )
