"""`reads.npz`: a sample's cleaned reads."""

from pathlib import Path

from strandline.formats.bundle import read_arrays, write_arrays
from strandline.overlap.reads import Reads
from strandline.strings.packed import Packed


def write_reads(path: Path, reads: Reads) -> None:
    write_arrays(
        path,
        short_codes=reads.short.codes,
        short_offsets=reads.short.offsets,
        pairs=reads.pairs,
        long_codes=reads.long.codes,
        long_offsets=reads.long.offsets,
        **({} if reads.weights is None else {"weights": reads.weights}),
    )


def read_reads(path: Path) -> Reads:
    arrays = read_arrays(path)
    return Reads(
        short=Packed(arrays["short_codes"], arrays["short_offsets"]),
        pairs=int(arrays["pairs"]),
        long=Packed(arrays["long_codes"], arrays["long_offsets"]),
        weights=arrays.get("weights"),
    )
