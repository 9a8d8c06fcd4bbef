"""Choosing a credibility constant by how well it predicts a period that was held out."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from xlcasact.catalogue import (
    Array,
    Each,
    EachNonNegative,
    NonNegative,
    NonNegativeList,
    NumberList,
    Positive,
    Row,
    require,
    worksheet_function,
)
from xlcasact.credibility.formulas import cred_buhlmann, cred_classical, shares
from xlcasact.numerics.solving import find_root

Method: TypeAlias = Literal["classical", "buhlmann"]

MOST_CLASSES = 50_000
MOST_TRIALS = 10_000
_MOST_KINKS = 300
_MOST_VALLEYS = 20


@dataclass(frozen=True)
class Holdout:
    """One formula, and the classes on which its constant is tried."""

    volume: Array
    observed: Array
    complement: Array
    later: Array
    share: Array
    method: Method
    power: float
    heterogeneity: float
    parameter_uncertainty: float

    def __post_init__(self) -> None:
        require(
            len(self.volume) <= MOST_CLASSES, "There are {} classes; the most is {}.", len(self.volume), MOST_CLASSES
        )
        if self.method == "classical":
            require(
                self.heterogeneity == 0 and self.parameter_uncertainty == 1,
                'heterogeneity and parameter_uncertainty belong to the method "buhlmann". Choose it, or omit them.',
            )
        else:
            require(self.power == 0.5, 'power belongs to the method "classical". Choose it, or omit power.')

    def credibility(self, constant: float) -> Array:
        if self.method == "buhlmann":
            return cred_buhlmann(self.volume, constant, self.heterogeneity, self.parameter_uncertainty)
        return np.where(self.volume > 0, cred_classical(self.volume, constant, self.power), 0.0)

    def _misses(self, credibility: Array) -> Array:
        return self.complement + credibility * (self.observed - self.complement) - self.later

    def error(self, constant: float) -> float:
        return self.share @ self._misses(self.credibility(constant)) ** 2

    def slope(self, constant: float) -> float:
        """A positive multiple of the error's slope. Its root is sharp where the error's own minimum is flat."""
        credibility = self.credibility(constant)
        if self.method == "buhlmann":
            fall = credibility * constant / (self.parameter_uncertainty * self.volume + constant + self.heterogeneity)
        else:
            fall = credibility * (self.volume < constant)
        return -self.share @ (self._misses(credibility) * (self.observed - self.complement) * fall)

    def trials(self) -> Array:
        """Constants from where all credibility is at its greatest to where none is left."""
        sizes = np.unique(self.volume + self.heterogeneity)
        sizes = sizes[sizes > 0]
        require(len(sizes) > 0, "volume is 0 throughout, so no constant gives any credibility.")
        if self.method == "buhlmann":
            return np.geomspace(
                max(sizes[0] * 1e-9, 1e-300), min(sizes[-1] * self.parameter_uncertainty * 1e9, 1e300), 400
            )
        # The slope jumps where a class reaches full credibility, so look on both sides.
        kinks = sizes[:: 1 + len(sizes) // _MOST_KINKS]
        top = min(sizes[-1] * np.power(1e9, 1 / self.power), 1e300)
        return np.unique([*kinks, *kinks * (1 + 1e-12), *np.geomspace(sizes[0], top, 400)])


@worksheet_function(
    example="=CRED_HOLDOUT_ERROR({500;2000;8000}, {100;400;2500}, {1.6;0.7;1.1}, 1, {1.1;0.9;1.08})",
    spread=["complement"],
)
def cred_holdout_error(
    constant: EachNonNegative,
    volume: NonNegativeList,
    observed: NumberList,
    complement: NumberList,
    later: NumberList,
    weights: NonNegativeList | None = None,
    method: Method = "classical",
    power: Positive = 0.5,
    heterogeneity: NonNegative = 0.0,
    parameter_uncertainty: Positive = 1.0,
) -> Each:
    """The weighted mean squared error with which credibility-weighted estimates predict a period held out.

    Each estimate is Z observed + (1 - Z) complement, with Z from CRED_CLASSICAL or CRED_BUHLMANN.

    Args:
        constant: The standard for full credibility, or Bühlmann's k. At 0 the experience has its greatest weight.
        volume: The volume behind each class's observation.
        observed: Each class's observed value.
        complement: The value that takes the complement of credibility. One value serves for all.
        later: Each class's value in a period that was not used for the others.
        weights: The weight of each class's squared error, such as its payroll. Default: equal.
        method: "classical" (default) or "buhlmann".
        power: The power in the classical formula. Default 0.5.
        heterogeneity: Mahler's I, as in CRED_BUHLMANN. Default 0.
        parameter_uncertainty: Mahler's J, as in CRED_BUHLMANN. Default 1.

    Source:
        Mahler, Credibility: Practical Applications (1989), Exhibit 2.
    """
    require(
        len(constant) <= MOST_TRIALS and len(constant) * len(volume) <= MOST_TRIALS**2,
        "constant has {} values, which is too many at once. Give a smaller range.",
        len(constant),
    )
    share = shares(weights, len(volume))
    holdout = Holdout(volume, observed, complement, later, share, method, power, heterogeneity, parameter_uncertainty)
    return np.array([holdout.error(trial) for trial in constant])


@worksheet_function(
    example="=CRED_HOLDOUT_CONSTANT({100;400;2500}, {1.6;0.7;1.1}, 1, {1.1;0.9;1.08})", spread=["complement"]
)
def cred_holdout_constant(
    volume: NonNegativeList,
    observed: NumberList,
    complement: NumberList,
    later: NumberList,
    weights: NonNegativeList | None = None,
    method: Method = "classical",
    power: Positive = 0.5,
    heterogeneity: NonNegative = 0.0,
    parameter_uncertainty: Positive = 1.0,
) -> Row:
    """The standard for full credibility, or Bühlmann's k, that best predicts a period held out.

    It minimizes CRED_HOLDOUT_ERROR. The error may have several valleys, so the whole range is scanned first. Where
    the experience deserves the greatest weight, k is 0 and the standard is the smallest volume. Where the complement
    alone predicts best, the experience deserves no credibility: the constant is blank, and the error is the
    complement's.

    Args:
        volume: The volume behind each class's observation.
        observed: Each class's observed value.
        complement: The value that takes the complement of credibility. One value serves for all.
        later: Each class's value in a period that was not used for the others.
        weights: The weight of each class's squared error, such as its payroll. Default: equal.
        method: "classical" (default) or "buhlmann".
        power: The power in the classical formula. Default 0.5.
        heterogeneity: Mahler's I, as in CRED_BUHLMANN. Default 0.
        parameter_uncertainty: Mahler's J, as in CRED_BUHLMANN. Default 1.

    Columns:
        constant: The best standard or k, in the unit of volume. Blank if no credibility is best.
        error: Its weighted mean squared error.

    Source:
        Mahler, Credibility: Practical Applications (1989).
    """
    share = shares(weights, len(volume))
    holdout = Holdout(volume, observed, complement, later, share, method, power, heterogeneity, parameter_uncertainty)
    trials = holdout.trials()
    slopes = np.array([holdout.slope(trial) for trial in trials])
    valleys = np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0))
    deepest = valleys[np.argsort([holdout.error(trial) for trial in trials[valleys]])[:_MOST_VALLEYS]]
    floors = [find_root(holdout.slope, trials[at], trials[at + 1], "The search did not converge.") for at in deepest]
    best = min([0.0 if method == "buhlmann" else trials[0], *floors], key=holdout.error)
    error, with_no_credibility = holdout.error(best), holdout.error(np.inf)
    return [best, error] if error < with_no_credibility else [None, with_no_credibility]
