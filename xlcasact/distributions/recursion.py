"""Aggregate probabilities by Panjer's recursion, in which the smallest keep their digits."""

import math

import numpy as np
import scipy

from xlcasact.catalogue import Array, require
from xlcasact.distributions.counting import ClaimCounts, ListedCount, chance_of_no_loss, unmodified
from xlcasact.distributions.families.counts import Binomial, PanjerCount
from xlcasact.numerics.convolution import BLOCK, add_product, blocks_for, convolve, in_blocks, shifted_rows

MOST_PRODUCTS = 1.5e11
# The working values are the probabilities times a power of 2, changed whenever they pass 2^_CEILING.
_CEILING = 400


def products_needed(count: ClaimCounts, severity_points: int, points: int) -> float:
    """About how many multiplications `aggregate_by_recursion` takes."""
    count, _ = unmodified(count)
    reach = min(max(severity_points, BLOCK), points)
    one_pass = reach * (points - reach / 2)
    if isinstance(count, ListedCount):
        return (count.high - count.low + 1) * one_pass * 2 + math.log2(count.low + 1) * points**2
    if isinstance(count, Binomial):
        return sum(min(points, severity_points * 2**k) ** 2 for k in range(int(count.size).bit_length()))
    # A block whose values outgrow their scale is solved step by step, at the cost of many products.
    return one_pass * (2 if count.a else 1) + 2e7 * min(count.mean / 100, points / BLOCK)


def aggregate_by_recursion(count: ClaimCounts, severity: Array, points: int) -> Array:
    """The first `points` probabilities of the total, from a claim's probabilities on the same grid."""
    severity = severity[: min(np.flatnonzero(severity).max(initial=0) + 1, points)]
    require(
        products_needed(count, len(severity), points) <= MOST_PRODUCTS,
        "The recursion would be too slow on {} points. Use FFT_AGG, DIST_COMPOUND, or fewer points.",
        points,
    )
    plain, factor = unmodified(count)
    if isinstance(plain, ListedCount):
        found = _by_convolutions(plain, severity, points)
    elif isinstance(plain, Binomial):
        # The binomial's recursion subtracts, and its errors can swamp the result.
        trial = plain.prob * severity
        trial[0] += 1 - plain.prob
        found = _power(trial, int(plain.size), points)
    else:
        found = _Recursion(plain, severity, points).run()
    probabilities = np.zeros(points)
    probabilities[: len(found)] = factor * found
    probabilities[0] = chance_of_no_loss(count, severity[0])
    return probabilities


def _power(probabilities: Array, times: int, points: int) -> Array:
    result = np.ones(1)
    for bit in f"{times:b}":
        result = convolve(result, result, points)
        if bit == "1":
            result = convolve(result, probabilities, points)
    return result


def _by_convolutions(count: ListedCount, severity: Array, points: int) -> Array:
    total = np.zeros(1)
    for probability in np.bincount((count.amounts - count.low).astype(int), count.probabilities)[::-1]:
        total = convolve(total, severity, points)
        total[0] += probability
    return convolve(total, _power(severity, int(count.low), points), points)


class _Recursion:
    """k (1 - a g(0)) f(k) = the sum over i from 1 to k of (a k + b i) g(i) f(k - i), a block of k at a time.

    Within a block that is a triangular system. A finished block adds its terms to the sums of all later blocks in
    one matrix product, which is where the time goes.
    """

    def __init__(self, count: PanjerCount, severity: Array, points: int) -> None:
        self.a, self.points, self.blocks = count.a, points, blocks_for(points)
        self.diagonal = 1 - count.a * severity[0]
        index = np.arange(len(severity))
        # One sequence of weights for the b i g(i) terms and, unless a is 0, one for the a g(i) terms that k multiplies.
        weights = [count.b * index * severity, *([count.a * severity * (index > 0)] if count.a else [])]
        blocked = np.stack([in_blocks(w, blocks_for(len(severity))) for w in weights], axis=1)
        self.later = np.ascontiguousarray(blocked[1:, :, ::-1])
        lag = np.subtract.outer(np.arange(BLOCK), np.arange(BLOCK))
        self.within = [np.asfortranarray(np.where(lag > 0, -w[lag], 0.0)) for w in blocked[0]]
        self.from_previous = np.concatenate([np.where(lag < 0, w[lag], 0.0) for w in blocked[0]])

        # The terms in f(0) start the sums. It may be far below the smallest double, so it sets the scale.
        log_start = float(count.log_pgf(np.float64(severity[0] - 1)))
        self.exponent = 0 if count.first_step else int(max(log_start / math.log(2), -(2.0**60)))
        start = math.exp(min(log_start - self.exponent * math.log(2), 1.0))
        self.sums = np.zeros((self.blocks, len(weights), BLOCK))
        self.sums[:, 0] = in_blocks(((count.a + count.b) * start + count.first_step) * index * severity, self.blocks)
        self.values = np.zeros((self.blocks + 1, BLOCK))

    def run(self) -> Array:
        solve = scipy.linalg.blas.dtrsv
        multiply = scipy.linalg.blas.dgemv
        delayed = shifted_rows(self.values.ravel())
        system = self.within[0].copy(order="F")
        diagonal = system.T.reshape(-1)[:: BLOCK + 1]
        positions = np.maximum(np.arange(self.blocks * BLOCK, dtype=float), 1).reshape(-1, BLOCK)
        shifted = np.empty((BLOCK, BLOCK))
        exponents = np.zeros((self.blocks + 1, 1), dtype=np.int32)
        for block, k in enumerate(positions):
            sums = multiply(1.0, self.from_previous.T, self.values[block], 1.0, self.sums[block].ravel(), trans=1)
            known = sums[:BLOCK]
            if self.a:
                known += k * sums[BLOCK:]
                np.multiply(self.within[1], k[:, None], out=system)
                system += self.within[0]
            diagonal[:] = k * self.diagonal
            found = solve(system, known, lower=1)
            if not found.max() < 2.0**_CEILING:
                found = self._step_by_step(system, known, block)
            self.values[block + 1], exponents[block : block + 2] = found, max(self.exponent, -5000)
            target = self.sums[block + 1 : block + 1 + len(self.later)].reshape(-1, BLOCK)
            if len(target):
                shifted[:] = delayed[block * BLOCK + 1 : (block + 1) * BLOCK + 1]
                add_product(target, self.later.reshape(-1, BLOCK)[: len(target)], shifted)
        return np.maximum(np.ldexp(self.values, exponents)[1:].ravel()[: self.points], 0.0)

    def _step_by_step(self, system: Array, known: Array, block: int) -> Array:
        """Solve a block whose values grow too fast for one scale, and rescale all that is still to be used."""
        found, shrunk = np.zeros(BLOCK), 0
        for k in range(BLOCK):
            found[k] = (math.ldexp(known[k], -shrunk) - (system[k, :k] * found[:k]).sum()) / system[k, k]
            if found[k] >= 2.0**_CEILING:
                bits = math.frexp(found[k])[1]
                found, shrunk = np.ldexp(found, -bits), shrunk + bits
        for in_use in (self.values[block], self.sums[block : block + 1 + len(self.later)]):
            np.ldexp(in_use, -shrunk, out=in_use)
        self.exponent += shrunk
        return found
