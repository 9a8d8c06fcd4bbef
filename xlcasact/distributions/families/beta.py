"""The transformed beta family, in which v / (1 + v) is beta(tau, alpha) for v = (X / scale)^gamma."""

import math
from typing import ClassVar, Self

import numpy as np
import scipy

from xlcasact.catalogue import Array, require
from xlcasact.catalogue.kinds import POSITIVE
from xlcasact.distributions.families.base import WithMomentShares


class TransformedBeta(WithMomentShares):
    name = "trbeta"
    parameters: ClassVar = {"alpha": POSITIVE, "gamma": POSITIVE, "tau": POSITIVE, "scale": POSITIVE}

    def prepare(self, *values: float) -> None:
        self.alpha, self.gamma, self.tau, self.scale = self._general(*values)
        self.tail_index = self.alpha * self.gamma

    @staticmethod
    def _general(*values: float) -> tuple[float, ...]:
        """The member's parameters as alpha, gamma, tau and scale."""
        return values

    def _plain_moment(self, order: float) -> float:
        shift = order / self.gamma
        return float(
            np.power(self.scale, order)
            * scipy.special.poch(self.tau, shift)
            / scipy.special.poch(self.alpha - shift, shift)
        )

    def log_moment(self, order: float) -> float:
        shift = order / self.gamma
        if order >= self.tail_index or not -self.tau < shift < self.alpha:
            return math.inf
        ratio = scipy.special.poch(self.tau, shift) / scipy.special.poch(self.alpha - shift, shift)
        if 0 < ratio < math.inf:
            return order * math.log(self.scale) + math.log(ratio)
        log_beta = scipy.special.betaln
        return (
            order * math.log(self.scale)
            + log_beta(self.tau + shift, self.alpha - shift)
            - log_beta(self.tau, self.alpha)
        )

    def _share(self, x: Array, order: float, upper: bool) -> Array:
        left, right = self.tau + order / self.gamma, self.alpha - order / self.gamma
        log_v = self.gamma * np.log(x / self.scale)
        if left == 1:
            log_survival = -right * np.logaddexp(0, log_v)
            return np.exp(log_survival) if upper else -np.expm1(log_survival)
        # Work from whichever of u and 1 - u is the smaller, since that one has its digits.
        small, low = scipy.special.expit(-np.abs(log_v)), log_v < 0
        first, second = np.where(low, left, right), np.where(low, right, left)
        near = np.asarray(scipy.special.betainc(first, second, small))
        leading_term = np.exp(-first * np.abs(log_v) - np.log(first) - scipy.special.betaln(left, right))
        near = np.where(small < 1e-290, leading_term, near)
        far = np.array(1 - near)
        cancels = (near > 0.99) & (low == upper) & (small >= 1e-290)
        far[cancels] = scipy.special.betaincc(first[cancels], second[cancels], np.asarray(small)[cancels])
        return np.where(low == upper, far, near)

    def _log_density(self, x: Array) -> Array:
        ratio = x / self.scale
        constant = math.log(self.gamma / self.scale) - scipy.special.betaln(self.tau, self.alpha)
        softened = np.logaddexp(0, self.gamma * np.log(ratio))
        return scipy.special.xlogy(self.gamma * self.tau - 1, ratio) - (self.alpha + self.tau) * softened + constant

    def _inverse(self, p: Array, upper: bool) -> Array:
        if self.tau == 1:
            exponent = -(np.log(p) if upper else np.log1p(-p)) / self.alpha
            return self.scale * np.exp((exponent + np.log(-np.expm1(-exponent))) / self.gamma)
        direct, complement = scipy.special.betaincinv, scipy.special.betainccinv
        u = (complement if upper else direct)(self.tau, self.alpha, p)
        rest = (direct if upper else complement)(self.alpha, self.tau, p)
        return self.scale * (u / rest) ** (1 / self.gamma)


class Pareto(TransformedBeta):
    name = "pareto"
    parameters: ClassVar = {"shape": POSITIVE, "scale": POSITIVE}

    @staticmethod
    def _general(*values: float) -> tuple[float, ...]:
        return values[0], 1, 1, values[1]

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        require(cv > 1, "cv is {}; a Pareto's is above 1.", cv)
        shape = 2 * cv**2 / (cv**2 - 1)
        return cls(shape, mean * (shape - 1))


class Loglogistic(TransformedBeta):
    name = "loglogistic"
    parameters: ClassVar = {"shape": POSITIVE, "scale": POSITIVE}

    @staticmethod
    def _general(*values: float) -> tuple[float, ...]:
        return 1, values[0], 1, values[1]

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        return cls._shape_and_scale(mean, cv, least_shape=2)


class Burr(TransformedBeta):
    name = "burr"
    parameters: ClassVar = {"alpha": POSITIVE, "gamma": POSITIVE, "scale": POSITIVE}

    @staticmethod
    def _general(*values: float) -> tuple[float, ...]:
        return values[0], values[1], 1, values[2]


class GeneralizedPareto(TransformedBeta):
    name = "genpareto"
    parameters: ClassVar = {"alpha": POSITIVE, "tau": POSITIVE, "scale": POSITIVE}

    @staticmethod
    def _general(*values: float) -> tuple[float, ...]:
        return values[0], 1, values[1], values[2]
