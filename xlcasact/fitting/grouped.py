"""Maximum likelihood for claims that are counted in bands of size, or of report lag."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from xlcasact.catalogue import (
    Array,
    Flag,
    GappedList,
    NonNegative,
    NonNegativeList,
    Row,
    Table,
    Text,
    require,
    worksheet_function,
)
from xlcasact.distributions import Distribution
from xlcasact.fitting.curves import Curve, Estimate, likelihood_row, matrix_cells
from xlcasact.fitting.search import Search, jacobian
from xlcasact.fitting.tails import log_bands

MOST_BANDS = 500


def rising_bounds(name: str, tops: Array, attachment: float) -> Array:
    """The attachment, followed by the tops, which must rise from it."""
    require(len(tops) <= MOST_BANDS, f"{name} has {{}} amounts; the most is {{}}.", len(tops), MOST_BANDS)
    bounds = np.append(attachment, tops)
    require(
        bounds[1:] > bounds[:-1],
        f"{name} has {{}} after {{}}; the amounts must rise, starting above the attachment.",
        bounds[1:],
        bounds[:-1],
    )
    return bounds


@dataclass(frozen=True)
class Bands:
    """Counts between bounds, which span every amount that could have been seen."""

    bounds: Array
    counts: Array

    @classmethod
    def counted(cls, tops: Array, counts: Array, attachment: float, truncated: bool) -> Self:
        require(~np.isnan(tops[:-1]), "tops has a blank before its last band. Only the last band may be open.")
        require(not (truncated and np.isnan(tops[-1])), "The last top is blank; truncated data need one.")
        bounds = rising_bounds("tops", np.where(np.isnan(tops), math.inf, tops), attachment)
        require(0 < counts.sum() < math.inf, "counts add to {}; there must be some claims.", counts.sum())
        if truncated or bounds[-1] == math.inf:
            return cls(bounds, counts)
        return cls(np.append(bounds, math.inf), np.append(counts, 0.0))

    def log_chances(self, dist: Distribution) -> Array:
        """The log of each band's chance, given that a claim is seen."""
        logs = log_bands(dist, np.append(self.bounds[:-1], self.bounds[0]), np.append(self.bounds[1:], self.bounds[-1]))
        return logs[:-1] - logs[-1]

    def log_likelihood(self, dist: Distribution) -> float:
        filled = self.counts > 0
        return float(self.counts[filled] @ self.log_chances(dist)[filled])

    def curve(self, family: str) -> Curve:
        bottoms, tops = self.bounds[:-1], self.bounds[1:]
        # Two amounts stand for each band, so that even one band has a spread.
        widths = np.where(tops < math.inf, tops - bottoms, 2 * bottoms)
        amounts = np.concatenate([bottoms + widths / 4, bottoms + widths * 3 / 4])
        return Curve(family, amounts, np.tile(self.counts, 2), float(self.bounds[0]))

    def search(self, curve: Curve) -> Search:
        return curve.search(lambda dist: -self.log_likelihood(dist) / self.counts.sum())

    def fit(self, family: str) -> Estimate:
        curve = self.curve(family)
        require(
            len(self.counts) > curve.size,
            f"There are {{}} bands, an open one included; the {curve.name} needs at least {{}}.",
            len(self.counts),
            curve.size + 1,
        )
        found = self.search(curve)
        curve.hessian_at_minimum(found)
        # The sum of p' p' / p is that of 4 (root p)' (root p)', which holds where a band's chance underflows.
        slopes = jacobian(lambda at: 2 * np.exp(self.log_chances(curve.member(at)) / 2), found.at)
        return curve.estimate(found.at, np.linalg.inv(slopes.T @ slopes) / self.counts.sum())


@worksheet_function(example='=FIT_GROUPED("pareto", {500;1000;5000;25000;100000}, {3779;1212;1350;271;44})')
def fit_grouped(
    family: Text, tops: GappedList, counts: NonNegativeList, attachment: NonNegative = 0.0, truncated: Flag = False
) -> Row:
    """Fits a size distribution to the numbers of claims in bands, by maximum likelihood.

    A band runs from the top before it to its own, and the first from the attachment. All amounts are ground-up.
    Leave the last top blank for an open band, such as the claims at a policy limit. The standard errors come from the
    expected information. The families are those of FIT_CLAIMS, and a fit that does not converge is #NUM!.

    Args:
        family: The family's name, such as "pareto".
        tops: The top of each band, rising. Blank for an open last band.
        counts: The number of claims in each band.
        attachment: The amount below which claims are not seen. Default 0.
        truncated: TRUE if claims beyond the last top cannot be seen, as with report lags. Default FALSE.

    Columns:
        dist: The text of the fitted distribution, with no truncation.
        log_likelihood: The sum of each count times the log of its band's chance.
        aic: Akaike's criterion, as in FIT_CLAIMS.
        p1: Parameter 1, in DIST's order.
        p2: Parameter 2, or blank.
        p3: Parameter 3, or blank.
        p4: Parameter 4, or blank.
        standard_error_1: The standard error of p1.
        standard_error_2: Of p2.
        standard_error_3: Of p3.
        standard_error_4: Of p4.

    Source:
        Klugman and Parsa, Minimum Distance Estimation of Loss Distributions (1993).
    """
    bands = Bands.counted(tops, counts, attachment, truncated)
    fit = bands.fit(family)
    return likelihood_row(fit.dist, fit.errors, bands.log_likelihood(fit.dist), len(fit.errors))


@worksheet_function(example='=FIT_GROUPED_COVARIANCE("pareto", {500;1000;5000;25000;100000}, {3779;1212;1350;271;44})')
def fit_grouped_covariance(
    family: Text, tops: GappedList, counts: NonNegativeList, attachment: NonNegative = 0.0, truncated: Flag = False
) -> Table:
    """The covariance matrix of FIT_GROUPED's parameters: the inverse of the expected information.

    It is laid out as FIT_CLAIMS_COVARIANCE is. To plan a study, give the counts that a known distribution expects.

    Args:
        family: The family's name, as for FIT_GROUPED.
        tops: The bands' tops, rising. Blank for an open last band.
        counts: The bands' numbers of claims.
        attachment: The bottom of the first band. Default 0.
        truncated: TRUE if nothing beyond the last top can be seen. Default FALSE.

    Source:
        Klugman and Parsa, Minimum Distance Estimation of Loss Distributions (1993), Sections 4 and 6.
    """
    return matrix_cells(Bands.counted(tops, counts, attachment, truncated).fit(family).covariance)
