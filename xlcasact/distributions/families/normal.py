"""The normal distribution and the two families that are built on it: lognormal and inverse Gaussian."""

import math
from typing import ClassVar, Self

import numpy as np
import scipy

from xlcasact.catalogue import Array
from xlcasact.catalogue.kinds import NUMBER, POSITIVE
from xlcasact.distributions.families.base import Continuous, WithMomentShares
from xlcasact.numerics.solving import least_where


def standard_tail(z: Array, upper: bool) -> Array:
    return scipy.special.ndtr(-z if upper else z)


def standard_inverse(p: Array, upper: bool) -> Array:
    return -scipy.special.ndtri(p) if upper else scipy.special.ndtri(p)


def standard_log_density(z: Array) -> Array:
    return -(z**2 + math.log(2 * math.pi)) / 2


class Normal(Continuous):
    name = "normal"
    parameters: ClassVar = {"mean": NUMBER, "sd": POSITIVE}
    low = -math.inf

    def prepare(self, mean: float, sd: float) -> None:
        self.centre, self.sd = mean, sd

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        return cls(mean, mean * cv)

    def moment(self, order: float) -> float:
        return self.centre if order == 1 else super().moment(order)

    def central_moment(self, order: int) -> float:
        return self.sd**2 if order == 2 else 0.0

    def _tail(self, x: Array, upper: bool) -> Array:
        return standard_tail((x - self.centre) / self.sd, upper)

    def _log_density(self, x: Array) -> Array:
        return standard_log_density((x - self.centre) / self.sd) - math.log(self.sd)

    def _inverse(self, p: Array, upper: bool) -> Array:
        return self.centre + self.sd * standard_inverse(p, upper)


class Lognormal(WithMomentShares):
    name = "lognormal"
    parameters: ClassVar = {"mu": NUMBER, "sigma": POSITIVE}

    def prepare(self, mu: float, sigma: float) -> None:
        self.mu, self.sigma = mu, sigma

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        log_variance = math.log1p(cv**2)
        return cls(math.log(mean) - log_variance / 2, math.sqrt(log_variance))

    def log_moment(self, order: float) -> float:
        return order * self.mu + (order * self.sigma) ** 2 / 2

    def _share(self, x: Array, order: float, upper: bool) -> Array:
        return standard_tail((np.log(x) - self.mu) / self.sigma - order * self.sigma, upper)

    def _log_density(self, x: Array) -> Array:
        log_x = np.log(x)
        return np.where(
            x > 0, standard_log_density((log_x - self.mu) / self.sigma) - log_x - math.log(self.sigma), -math.inf
        )

    def _inverse(self, p: Array, upper: bool) -> Array:
        return np.exp(self.mu + self.sigma * standard_inverse(p, upper))


class InverseGaussian(Continuous):
    name = "invgauss"
    parameters: ClassVar = {"mean": POSITIVE, "shape": POSITIVE}

    def prepare(self, mean: float, shape: float) -> None:
        self.centre, self.shape = mean, shape

    @classmethod
    def from_moments(cls, mean: float, cv: float) -> Self:
        return cls(mean, mean / cv**2)

    def moment(self, order: float) -> float:
        if order == 1:
            return self.centre
        ratio = self.shape / self.centre
        bessel = scipy.special.kve(order - 0.5, ratio) / scipy.special.kve(0.5, ratio)
        return float(np.power(self.centre, order) * bessel) if math.isfinite(bessel) else super().moment(order)

    def central_moment(self, order: int) -> float:
        return self.centre**3 / self.shape if order == 2 else 3 * self.centre**5 / self.shape**2

    def _tail(self, x: Array, upper: bool) -> Array:
        root = np.sqrt(self.shape / x)
        z, mirror = root * (x / self.centre - 1), root * (x / self.centre + 1)
        # This is exp(2 shape / mean) N(-mirror), in a form that cannot overflow.
        reflected = np.exp(-(z**2) / 2) * scipy.special.erfcx(mirror / math.sqrt(2)) / 2
        return np.clip(standard_tail(z, upper) + (-reflected if upper else reflected), 0, 1)

    def _log_density(self, x: Array) -> Array:
        z = np.sqrt(self.shape / x) * (x / self.centre - 1)
        return np.where(x > 0, standard_log_density(z) + math.log(self.shape) / 2 - 1.5 * np.log(x), -math.inf)

    def _inverse(self, p: Array, upper: bool) -> Array:
        return least_where(lambda x: self.sf(x) <= p if upper else self.cdf(x) >= p, 0 * p, 0 * p + math.inf)

    def sample(self, generator: np.random.Generator, size: int) -> Array:
        return generator.wald(self.centre, self.shape, size)
