"""The aggregate loss of any severity, from a ladder of grids that it chooses and checks itself.

The total's distribution up to an amount depends only on the severity up to that amount. So no grid has to be both
fine and long: each rung is 8 times as wide as the one before, and serves the amounts that the narrower ones do not.
A rung's points are doubled until its results stop changing.
"""

import math

import numpy as np

from xlcasact.catalogue import Array, CasactError, require
from xlcasact.distributions.base import Distribution
from xlcasact.distributions.counting import ClaimCounts, chernoff_bound
from xlcasact.distributions.discrete import Discrete
from xlcasact.distributions.fourier import survival_in_window
from xlcasact.distributions.grid import discretize
from xlcasact.distributions.jumps import Apart
from xlcasact.distributions.layer import Layer
from xlcasact.distributions.tabulated import Tabulated, Tail

# Below this share of its probability the grids' survival function is rounding error, and the tail's formula takes over.
RESOLUTION = 1e-10
_FIRST_POINTS, _AMPLE_POINTS, _MOST_POINTS = 2**11, 2**16, 2**20
_MOST_POINTS_IN_ALL = 2**23
_WIDER_RUNGS, _NARROWER_RUNGS = 60, 9
_TOO_HARD = (
    "DIST_COMPOUND cannot reach its accuracy for this count and severity. Put a limit on the severity with "
    "DIST_LAYER, or choose a grid with FFT_AGG."
)


class Ladder:
    """The total, less its atoms.

    `mass` is the probability of the positive totals that are not kept `apart`, and `any_loss` that of them all.
    """

    def __init__(
        self, count: ClaimCounts, severity: Distribution, apart: Apart | None, mass: float, any_loss: float
    ) -> None:
        self.count, self.severity, self.apart, self.mass = count, severity, apart, mass
        self.floor = RESOLUTION * any_loss
        self.points_used = 0
        hit = float(severity.sf(0.0))
        rare = max(min(1e-3, 0.01 / (count.mean * hit)), 1e-9)
        large = float(Layer(severity, conditional=True).quantile(1 - rare))
        require(0 < large < 1e100, _TOO_HARD)
        first, second = (float(severity.lev(large, order)[0]) for order in (1, 2))
        sd = math.sqrt(max(count.mean * (second - first**2), 0) + count.variance * first**2)
        self.width = max(4 * large, 24 * sd)
        # A step h adds about the lesser of h^2 / 6 and h times a claim to each claim's variance. On a grid
        # that adds much, the total spreads beyond its window, and two such grids could agree on nothing.
        allowed = sd**2 / (5 * count.mean)
        needed = self.width / max(math.sqrt(6 * allowed / hit), allowed / first)
        self.first_points = min(max(2 ** math.ceil(math.log2(needed)), _FIRST_POINTS), _MOST_POINTS // 2)
        self.tolerance = 4e-6 * count.mean * (severity.mean if severity.mean < 100 * first else first)

    def climb(self) -> Tabulated:
        rungs = [self._rung(self.width, self.width / 8)]
        self._add_narrower(rungs)
        for power in range(1, _WIDER_RUNGS + 1):
            amounts, survival = rungs[-1]
            if survival[-1] < self.floor:
                return self._joined(rungs)
            rungs.append(self._rung(self.width * 8**power, amounts[-1]))
        raise CasactError(_TOO_HARD)

    def _add_narrower(self, rungs: list[tuple[Array, Array]]) -> None:
        width = self.width
        for depth in range(1, _NARROWER_RUNGS + 1):
            amounts, survival = rungs[0]
            width /= 8
            if amounts[0] > 0 or self.mass - np.interp(width, amounts, survival) < 1e-8 * self.mass:
                return
            rungs.insert(0, self._rung(width, width / 8 * (depth < _NARROWER_RUNGS), windowed=False))

    def _rung(self, width: float, serves_from: float, windowed: bool = True) -> tuple[Array, Array]:
        points = self.first_points if width == self.width else _FIRST_POINTS
        coarse = self._grid(width, points, windowed)
        while True:
            points *= 2
            amounts, survival = fine = self._grid(width, points, windowed)
            begin = serves_from if amounts[0] == 0 or width > self.width else 0.0
            served = (amounts >= begin) & (amounts <= coarse[0][-1])
            change = (survival - np.interp(amounts, *coarse))[served]
            area = np.abs(np.cumsum(change)).max(initial=0.0) * width / points
            allowed = np.minimum(2e-5 * self.mass, 0.02 * np.abs(survival[served]) + self.floor / 4)
            mean_is_far = self.severity.mean == math.inf and width > self.width
            if (area <= self.tolerance or mean_is_far) and (
                points >= _AMPLE_POINTS or np.all(np.abs(change) <= allowed)
            ):
                return fine
            require(points < _MOST_POINTS and self.points_used < _MOST_POINTS_IN_ALL, _TOO_HARD)
            coarse = fine

    def _grid(self, width: float, points: int, windowed: bool) -> tuple[Array, Array]:
        """Amounts, and the chance of a larger total that is not made of atoms alone."""
        self.points_used += points
        step = width / points
        claim = _capped(self.severity, step, points)
        start = int(chernoff_bound(self.count, claim, -34, upper=False)) if windowed else 0
        added_variance = 0.0
        # A total with jumps is not smooth enough for the grid's variance to be taken out.
        if start and not self.apart:
            exact = float(self.severity.lev(width, 2)[0]) / step**2
            added_variance = self.count.mean * ((claim * np.arange(points + 1.0) ** 2).sum() - exact)
        if start:
            # A claim capped at the width could still land the total just inside the far end of the window.
            points = points * 3 // 4
        survival = survival_in_window(self.count, claim, start, points, added_variance)
        if apart := self.apart:
            claims = Discrete(apart.claims.amounts, apart.claims.probabilities / apart.claims.probabilities.sum())
            gridded = (1 - apart.claims.beyond) * _capped(claims, step, len(claim) - 1)
            survival -= apart.weight * survival_in_window(apart.count, gridded, start, points)
        # With the mean kept, the grid's P(total > k) is the true survival function's average from k to k + 1.
        return step * np.append(start, start + 0.5 + np.arange(points)), np.append(self.mass, survival)

    def _joined(self, rungs: list[tuple[Array, Array]]) -> Tabulated:
        tops = [-1.0, *np.maximum.accumulate([amounts[-1] for amounts, _ in rungs])]
        served = [amounts > top for (amounts, _), top in zip(rungs, tops, strict=False)]
        amounts, survival = (np.concatenate([r[i][s] for r, s in zip(rungs, served, strict=True)]) for i in (0, 1))
        survival = np.minimum.accumulate(np.clip(survival / self.mass, 0, 1))
        high = self.count.high * self.severity.high
        end = int(np.argmax(survival < self.floor / self.mass)) + 1
        amounts, survival = amounts[:end], survival[:end]
        if amounts[-1] >= high:
            amounts, survival = np.append(amounts[amounts < high], high), np.append(survival[amounts < high], 0.0)
        return Tabulated(amounts, survival, self._tail(amounts, survival, high), high)

    def _tail(self, amounts: Array, survival: Array, high: float) -> Tail:
        """Whichever is larger: the grids' last rate of decay, or the chance of one claim that large."""
        last, height = amounts[-1], survival[-1]
        earlier = np.flatnonzero(survival > 30 * height)[-1] if height else 0
        scale = (last - amounts[earlier]) / math.log(survival[earlier] / height) if height else 1.0
        severity, claims = self.severity, self.count.mean / self.mass
        others = min(self.count.factorial_moment(2) / self.count.mean * float(severity.lev(last)[0]), last)
        if severity.tail_index < math.inf:
            scale = min(scale, last / (20 * severity.tail_index))

        def beyond(x: Array) -> Array:
            one_claim = np.minimum(height, claims * severity.sf(x - others))
            return np.where(x < high, np.maximum(height * np.exp((last - x) / scale), one_claim), 0.0)

        marks = np.concatenate([last + scale * np.arange(0, 680, 4), severity.edges[-2000:] + others])
        return Tail(beyond, np.unique(np.clip(marks, last, high)), severity.tail_index)


def _capped(severity: Distribution, step: float, points: int) -> Array:
    """The severity on the grid with its mean kept, and all that lies beyond at one more point."""
    top = step * points
    inside = discretize(severity, step, points)
    bounds = np.array([top - step, top])
    beyond = severity.sf(top) + severity.overshoot(bounds, severity.between(bounds))[0] / step
    return np.append(inside, beyond)
