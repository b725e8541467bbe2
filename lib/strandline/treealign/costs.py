"""What a change on a branch costs. A gap of k letters costs `gap_open + k * gap_extend`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from strandline.arrays import Floats, Ints
from strandline.pairwise.scoring import ALPHABETS, Alphabet, Scoring

_DEFAULTS: dict[str, Any] = {"substitution": 1, "gap_open": 2, "gap_extend": 1}
_NAMED_MATRIX_GAPS = {"gap_open": 11, "gap_extend": 3}  # on the scale of BLOSUM62
_PRECISION = 1000
_MOST_UNITS = 100_000  # so that a column's cost fits 32 bits
_TRANSITIONS = ({"A", "G"}, {"C", "T"})


class TooLarge(ValueError):
    """The input is past the limit of the method asked for."""


@dataclass(frozen=True, eq=False)
class Costs:
    """Costs as whole multiples of `unit`, so that sums are exact."""

    alphabet: Alphabet
    substitution: Ints
    gap_open: int
    gap_extend: int
    thousandths: int  # in one unit

    def value(self, units: Any) -> Any:
        """Units, in the user's own scale."""
        return units * self.thousandths / _PRECISION

    @cached_property
    def steps(self) -> Ints:
        """The cost of each pair of states in one column, gaps' openings apart. State 0 is the gap."""
        steps = np.pad(self.substitution, (1, 0), constant_values=self.gap_extend)
        steps[0, 0] = 0
        return steps

    @cached_property
    def typical(self) -> float:
        """The mean cost of a substitution."""
        letters = len(self.substitution)
        return float(self.substitution.sum()) / (letters * (letters - 1))

    @cached_property
    def scoring(self) -> Scoring:
        """For the pairwise aligner, on plain letters."""
        return Scoring(self.alphabet, -self.substitution.astype(np.int32), self.gap_open, self.gap_extend)

    def metric(self) -> Self:
        """The highest costs below these that obey the triangle inequality, as every bound needs."""
        shortest = self.substitution
        for via in range(len(shortest)):
            shortest = np.minimum(shortest, shortest[:, via, None] + shortest[via])
        return replace(self, substitution=shortest)

    def linear(self, share: float) -> Self:
        """Costs without openings, in which each gap letter bears that share of one."""
        return replace(self, gap_open=0, gap_extend=self.gap_extend + round(share * self.gap_open))


def filled_in(settings: Mapping[str, Any]) -> dict[str, Any]:
    """A `costs` block with defaults for what it leaves out."""
    given = {key: value for key, value in settings.items() if value is not None}
    return _DEFAULTS | (_NAMED_MATRIX_GAPS if isinstance(given.get("substitution"), str) else {}) | given


def costs_for(alphabet: str, settings: Mapping[str, Any]) -> Costs:
    """The costs that a `costs` block asks for. A ValueError says what is wrong with it."""
    chosen = filled_in(settings)
    matrix = _substitution_matrix(chosen["substitution"], ALPHABETS[alphabet])
    gaps = np.array([_number(chosen["gap_open"]), _number(chosen["gap_extend"])])
    if gaps[0] < 0 or gaps[1] <= 0:
        raise ValueError("gap_extend must be above 0, and gap_open not below 0")
    if not (matrix + np.eye(len(matrix)) > 0).all():
        raise ValueError("every substitution must cost more than 0")
    scaled = np.append(matrix, gaps) * _PRECISION
    if np.abs(scaled - np.rint(scaled)).max() > 1e-6:
        raise ValueError("costs may have at most three decimals")
    whole = np.rint(np.minimum(scaled, 2.0**53)).astype(np.int64)
    thousandths = max(int(np.gcd.reduce(whole)), 1)
    units = whole // thousandths
    if units.max() > _MOST_UNITS or units[-1] == 0:
        raise ValueError(f"the highest cost is over {_MOST_UNITS:,} times the step between costs")
    substitution = units[:-2].reshape(matrix.shape)
    return Costs(ALPHABETS[alphabet], substitution, int(units[-2]), int(units[-1]), thousandths)


def _number(cost: Any) -> float:
    if not isinstance(cost, int | float) or not abs(cost) < np.inf:
        raise ValueError(f"the cost {cost} is not a number")
    return float(cost)


def _substitution_matrix(setting: Any, alphabet: Alphabet) -> Floats:
    letters = alphabet.plain
    differ = 1 - np.eye(len(letters))
    if isinstance(setting, str):
        return _distances_from_scores(setting, letters)
    if not isinstance(setting, Mapping):
        return _number(setting) * differ
    if "transition" not in setting and "transversion" not in setting:
        return _written_matrix(setting, alphabet)
    if alphabet.name != "dna" or set(setting) != {"transition", "transversion"}:
        raise ValueError("transition and transversion go together, and only with DNA")
    near = np.array([[{a, b} in _TRANSITIONS for b in letters] for a in letters])
    return np.where(near, _number(setting["transition"]), _number(setting["transversion"])) * differ


def _distances_from_scores(name: str, letters: str) -> Floats:
    """What a pair scores less than its two letters do, on average, against themselves."""
    from Bio.Align import substitution_matrices

    if name.upper() not in substitution_matrices.load():
        raise ValueError(f"{name} is none of the matrices {', '.join(substitution_matrices.load())}")
    table = substitution_matrices.load(name.upper())
    if not set(letters) <= set(table.alphabet) or ("L" in table.alphabet) != ("L" in letters):
        raise ValueError(f"the matrix {name} is for another alphabet than these sequences'")
    scores = np.array([[table[a, b] for b in letters] for a in letters])
    return np.round((scores.diagonal()[:, None] + scores.diagonal()) / 2 - scores, 3)


def _written_matrix(rows: Mapping[str, Any], alphabet: Alphabet) -> Floats:
    letters = alphabet.plain
    place = {letter: index for index, letter in enumerate(letters)}
    if alphabet.name == "dna":
        place["U"] = place["T"]
    matrix = np.where(np.eye(len(letters)), 0.0, np.nan)
    for a, row in rows.items():
        if not isinstance(row, Mapping):
            raise ValueError(f"the substitution row {a} must give a cost for each letter, as {{C: 1, G: 2}}")
        for b, cost in row.items():
            i, j = place.get(str(a).upper()), place.get(str(b).upper())
            if i is None or j is None:
                raise ValueError(f"the substitution {a} to {b} has a letter that is not one of {letters}")
            if not np.isnan(matrix[i, j]) and matrix[i, j] != cost:
                raise ValueError(f"{a} to {b} must cost the same both ways, and a letter nothing to keep")
            matrix[i, j] = matrix[j, i] = _number(cost)
    for i, j in np.argwhere(np.isnan(matrix))[:1]:
        raise ValueError(f"the substitution matrix has no cost for {letters[i]} to {letters[j]}")
    return matrix
