"""DNA as small integers: A, C, G and T are 0 to 3, so that 3 - code is the complement."""

import numpy as np

from strandline.arrays import Codes

UNKNOWN = 4  # N, and every other letter that is not one base

_CODE_OF = np.full(256, UNKNOWN, np.uint8)
_CODE_OF[list(b"ACGTUacgtu")] = [0, 1, 2, 3, 3] * 2
_LETTER_OF = np.frombuffer(b"ACGTN", np.uint8)
_COMPLEMENT_OF = np.array([3, 2, 1, 0, UNKNOWN], np.uint8)
_COMPLEMENT_LETTER = str.maketrans("ACGTRYKMBVDH", "TGCAYRMKVBHD")


def as_bytes(text: str) -> Codes:
    """The text's own ASCII values. The array is writable, or kernels would be compiled twice."""
    return np.frombuffer(bytearray(text, "ascii"), np.uint8)


def encode(text: str) -> Codes:
    return _CODE_OF[as_bytes(text)]


def decode(codes: Codes) -> str:
    return _LETTER_OF[codes].tobytes().decode("ascii")


def reverse_complement(codes: Codes) -> Codes:
    return _COMPLEMENT_OF[codes[::-1]]


def other_strand(text: str) -> str:
    """The reverse complement of upper-case text, keeping IUPAC codes and gaps."""
    return text.translate(_COMPLEMENT_LETTER)[::-1]
