"""Several treaties on the same losses, each of which inures to the benefit of those after it."""

import math
from dataclasses import dataclass

import numpy as np

from xlcasact.catalogue import (
    Array,
    ByRow,
    FractionList,
    NonNegative,
    NonNegativeList,
    NumberList,
    PositiveList,
    require,
    worksheet_function,
)
from xlcasact.distributions import Dist, Distribution
from xlcasact.distributions.grid import require_no_negatives
from xlcasact.distributions.readers import dist_excess

MOST_TREATIES = 200
_ROUNDING = 1e-9


def _left_at(starts: Array, net: Array) -> Array:
    """What is left of a gross loss that just reaches each band."""
    return np.append(0.0, np.cumsum(net[:-1] * np.diff(starts)))


@dataclass(frozen=True)
class Cessions:
    """How treaties divide a gross loss: in the band from `starts[k]` to the next start, each takes a fixed share.

    `subject` and `ceded` have a row for each treaty and a column for each band. `net` is what all of them leave.
    """

    starts: Array
    subject: Array
    ceded: Array
    net: Array

    @property
    def widths(self) -> Array:
        return np.diff(self.starts, append=math.inf)

    def net_of(self, losses: Array) -> Array:
        """What the treaties leave of each gross loss."""
        band = np.searchsorted(self.starts, losses, side="right") - 1
        return _left_at(self.starts, self.net)[band] + self.net[band] * (losses - self.starts[band])

    def expected(self, severity: Distribution) -> Array:
        """One claim's expected loss in each band."""
        require_no_negatives(severity)
        return dist_excess(self.starts, severity, self.widths)

    def by_treaty(self, in_bands: Array) -> Array:
        """The subject and ceded amounts of each treaty and then of all, given the gross amount in each band."""
        subject, ceded = self.subject @ in_bands, self.ceded @ in_bands
        return np.vstack([np.column_stack([subject, ceded]), [in_bands.sum(), ceded.sum()]])


def cessions(inuring_order: Array, limits: Array, attachments: Array, shares: Array) -> Cessions:
    require(len(limits) <= MOST_TREATIES, "There are {} treaties; the most is {}.", len(limits), MOST_TREATIES)
    starts, net = np.zeros(1), np.ones(1)
    subject, ceded = np.zeros((2, len(inuring_order), 1))
    for step in np.unique(inuring_order):
        now = inuring_order == step
        bottoms, tops = attachments[now], (attachments + limits)[now]
        # A layer's ends are in terms of what earlier treaties leave. Find the gross losses that leave as much.
        left_at_start = _left_at(starts, net)
        ends = np.append(bottoms, tops)
        band = np.searchsorted(left_at_start, ends, side="right") - 1
        gross_ends = starts[band] + (ends - left_at_start[band]) / net[band]
        finer = np.union1d(starts, gross_ends[np.isfinite(gross_ends)])
        band = np.searchsorted(starts, finer, side="right") - 1
        starts, net, subject, ceded = finer, net[band], subject[:, band], ceded[:, band]

        first, last = np.where(np.isfinite(gross_ends), gross_ends, math.inf).reshape(2, -1, 1)
        taken = shares[now, None] * ((starts >= first) & (starts < last))
        thick = np.diff(starts, append=math.inf) > _ROUNDING * starts
        require(
            (taken.sum(axis=0) * net * thick) <= net * (1 + _ROUNDING),
            "The treaties of order {} together take more than the whole of a layer. Give them different orders, or "
            "layers that do not overlap.",
            step,
        )
        subject[now], ceded[now] = net, net * taken
        net = net * np.maximum(1 - taken.sum(axis=0), 0)
    return Cessions(starts, subject, ceded, net)


@worksheet_function(
    example="=TREATY_INURING({1;2}, 250000, {1000000;100000}, {0;150000}, {0.2;1})", apart=["losses"], total_row=True
)
def treaty_inuring(
    inuring_order: NumberList,
    losses: NonNegativeList,
    limits: PositiveList = math.inf,
    attachments: NonNegativeList = 0,
    shares: FractionList = 1,
) -> ByRow:
    """The losses ceded to each of several treaties, which apply to each loss in their inuring order.

    A treaty takes its share of its layer of what the treaties before it leave. Treaties of the same order, such as
    the layers of a tower, see the same loss. A quota share has a share and no limit or attachment. The last row is
    for all the treaties: the gross losses and the total ceded.

    Args:
        inuring_order: Each treaty's place: 1 for the first to apply, 2 for one that sees what that leaves, and so on.
        losses: The gross losses, one a claim or an event.
        limits: The width of each treaty's layer, for 100%. Default: unlimited.
        attachments: Where each treaty's layer starts. Default 0.
        shares: The share of its layer that each treaty takes. Default 1.

    Columns:
        subject: The total of the losses that the treaty sees.
        ceded: The total that it takes.

    Source:
        Powell, The Operational Aspects of Outwards Reinsurance Treaties (1986).
    """
    program = cessions(inuring_order, limits, attachments, shares)
    band = np.searchsorted(program.starts, losses, side="right") - 1
    ending = np.bincount(band, losses - program.starts[band], len(program.starts))
    passing = len(losses) - np.cumsum(np.bincount(band, minlength=len(program.starts)))
    return program.by_treaty(ending + np.where(passing > 0, passing * program.widths, 0))


@worksheet_function(
    example='=TREATY_EXPECTED_INURING({1;2}, "pareto(shape=2, scale=90000)", {1000000;100000}, {0;150000}, {0.2;1})',
    total_row=True,
)
def treaty_expected_inuring(
    inuring_order: NumberList,
    severity: Dist,
    limits: PositiveList = math.inf,
    attachments: NonNegativeList = 0,
    shares: FractionList = 1,
) -> ByRow:
    """The expected part of one claim that is ceded to each of several treaties, under the terms of TREATY_INURING.

    The last row is for all the treaties: the mean gross claim and the total ceded.

    Args:
        inuring_order: Each treaty's place: 1 for the first to apply, 2 for one that sees what that leaves, and so on.
        severity: The distribution of one gross claim.
        limits: The width of each treaty's layer, for 100%. Default: unlimited.
        attachments: Where each treaty's layer starts. Default 0.
        shares: The share of its layer that each treaty takes. Default 1.

    Columns:
        subject: The expected loss that the treaty sees.
        ceded: The expected loss that it takes.

    Source:
        For the clause, Powell, The Operational Aspects of Outwards Reinsurance Treaties (1986).
    """
    program = cessions(inuring_order, limits, attachments, shares)
    return program.by_treaty(program.expected(severity))


@worksheet_function(example="=TREATY_INURING_PREMIUM({1;2}, 1000, {0.2;0.1})", total_row=True)
def treaty_inuring_premium(inuring_order: NumberList, premium: NonNegative, rates: FractionList) -> ByRow:
    """The premium ceded to each of several treaties, each rated on what the treaties before it leave.

    Treaties of the same order have the same subject premium. The last row is for all the treaties: the gross
    premium and the total ceded.

    Args:
        inuring_order: Each treaty's place: 1 for the first to apply, 2 for one that sees what that leaves, and so on.
        premium: The gross premium.
        rates: Each treaty's rate on its subject premium. A quota share's rate is its share.

    Columns:
        subject: The treaty's subject premium.
        ceded: The premium ceded to it.

    Source:
        Powell, The Operational Aspects of Outwards Reinsurance Treaties (1986).
    """
    steps, step_of = np.unique(inuring_order, return_inverse=True)
    taken = np.bincount(step_of, rates)
    require(taken <= 1 + _ROUNDING, "The rates of order {} add to {}, more than the whole premium.", steps, taken)
    subject = premium * np.append(1.0, np.cumprod(np.maximum(1 - taken, 0)))[step_of]
    return np.vstack([np.column_stack([subject, subject * rates]), [premium, subject @ rates]])
