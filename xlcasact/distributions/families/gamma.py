"""The transformed gamma family: X = scale * G^(1 / power), where G is gamma. A negative power gives the inverses."""

import math
from typing import ClassVar, Self

import numpy as np
import scipy

from xlcasact.catalogue import Array, require
from xlcasact.catalogue.kinds import POSITIVE
from xlcasact.distributions.families.base import WithMomentShares


class TransformedGamma(WithMomentShares):
    name = "trgamma"
    parameters: ClassVar = {"alpha": POSITIVE, "tau": POSITIVE, "scale": POSITIVE}

    def prepare(self, *values: float) -> None:
        self.alpha, self.power, self.scale = self._general(*values)
        self.tail_index = -self.alpha * self.power if self.power < 0 else math.inf

    @staticmethod
    def _general(*values: float) -> tuple[float, ...]:
        """The member's parameters as alpha, power and scale."""
        return values

    def _plain_moment(self, order: float) -> float:
        return float(np.power(self.scale, order) * scipy.special.poch(self.alpha, order / self.power))

    def log_moment(self, order: float) -> float:
        shift = order / self.power
        if self.alpha + shift <= 0:
            return math.inf
        ratio = scipy.special.poch(self.alpha, shift)
        log_ratio = (
            math.log(ratio) if 0 < ratio < math.inf else math.lgamma(self.alpha + shift) - math.lgamma(self.alpha)
        )
        return order * math.log(self.scale) + log_ratio

    def _share(self, x: Array, order: float, upper: bool) -> Array:
        shape, y = self.alpha + order / self.power, (x / self.scale) ** self.power
        if upper == (self.power > 0):
            return np.exp(-y) if shape == 1 else scipy.special.gammaincc(shape, y)
        return -np.expm1(-y) if shape == 1 else scipy.special.gammainc(shape, y)

    def _log_density(self, x: Array) -> Array:
        ratio = x / self.scale
        y = ratio**self.power
        constant = math.log(abs(self.power) / self.scale) - math.lgamma(self.alpha)
        return np.where(
            y == math.inf, -math.inf, scipy.special.xlogy(self.alpha * self.power - 1, ratio) - y + constant
        )

    def _inverse(self, p: Array, upper: bool) -> Array:
        inverse = scipy.special.gammainccinv if upper == (self.power > 0) else scipy.special.gammaincinv
        return self.scale * inverse(self.alpha, p) ** (1 / self.power)


class Exponential(TransformedGamma):
    name = "exponential"
    parameters: ClassVar = {"mean": POSITIVE}

    @staticmethod
    def _general(*values: float) -> tuple[float, ...]:
        return 1, 1, values[0]

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        require(abs(cv - 1) < 1e-9, "cv is {}; an exponential's is always 1.", cv)
        return cls(mean)


class Gamma(TransformedGamma):
    name = "gamma"
    parameters: ClassVar = {"shape": POSITIVE, "scale": POSITIVE}

    @staticmethod
    def _general(*values: float) -> tuple[float, ...]:
        return values[0], 1, values[1]

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        return cls(cv**-2, mean * cv**2)


class InverseGamma(Gamma):
    name = "invgamma"

    @staticmethod
    def _general(*values: float) -> tuple[float, ...]:
        return values[0], -1, values[1]

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        return cls(2 + cv**-2, mean * (1 + cv**-2))


class Weibull(TransformedGamma):
    name = "weibull"
    parameters: ClassVar = {"shape": POSITIVE, "scale": POSITIVE}

    @staticmethod
    def _general(*values: float) -> tuple[float, ...]:
        return 1, values[0], values[1]

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        return cls._shape_and_scale(mean, cv, least_shape=0)


class InverseWeibull(Weibull):
    name = "invweibull"

    @staticmethod
    def _general(*values: float) -> tuple[float, ...]:
        return 1, -values[0], values[1]

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        return cls._shape_and_scale(mean, cv, least_shape=2)
