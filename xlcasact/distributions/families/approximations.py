"""Two approximations to an aggregate loss from its mean, standard deviation and skewness."""

import math
from typing import ClassVar

import numpy as np

from xlcasact.catalogue import Array
from xlcasact.catalogue.kinds import NUMBER, POSITIVE
from xlcasact.distributions.families.base import Continuous
from xlcasact.distributions.families.gamma import Gamma
from xlcasact.distributions.families.normal import standard_inverse, standard_log_density, standard_tail


class ShiftedGamma(Continuous):
    """A gamma distribution moved along so that it has all three moments."""

    name = "shiftedgamma"
    parameters: ClassVar = {"mean": NUMBER, "sd": POSITIVE, "skewness": POSITIVE}

    def prepare(self, mean: float, sd: float, skewness: float) -> None:
        self.unshifted, self.low = Gamma(4 / skewness**2, sd * skewness / 2), mean - 2 * sd / skewness

    def moment(self, order: float) -> float:
        return self.values[0] if order == 1 else super().moment(order)

    def central_moment(self, order: int) -> float:
        _, sd, skewness = self.values
        return sd**2 if order == 2 else skewness * sd**3

    def _tail(self, x: Array, upper: bool) -> Array:
        return self.unshifted._tail(x - self.low, upper)

    def _log_density(self, x: Array) -> Array:
        return self.unshifted.log_density(x - self.low)

    def _inverse(self, p: Array, upper: bool) -> Array:
        return self.low + self.unshifted._inverse(p, upper)


class NormalPower(Continuous):
    """mean + sd (Z + skewness (Z^2 - 1) / 6), with the normal Z held at the parabola's lowest point or above."""

    name = "normalpower"
    parameters: ClassVar = {"mean": NUMBER, "sd": POSITIVE, "skewness": POSITIVE}

    def prepare(self, mean: float, sd: float, skewness: float) -> None:
        self.centre, self.sd, self.skewness = mean, sd, skewness
        self.least_z = -3 / skewness
        self.low = mean - sd * (1.5 / skewness + skewness / 6)

    def atoms(self) -> tuple[Array, Array]:
        return np.array([self.low]), standard_tail(np.array([self.least_z]), False)

    def _slope(self, x: Array) -> Array:
        """1 + skewness Z / 3."""
        return np.sqrt(2 * self.skewness * (x - self.low) / (3 * self.sd))

    def _z(self, x: Array) -> Array:
        return (2 * (x - self.centre) / self.sd + self.skewness / 3) / (1 + self._slope(x))

    def _tail(self, x: Array, upper: bool) -> Array:
        return standard_tail(self._z(x), upper)

    def _log_density(self, x: Array) -> Array:
        return standard_log_density(self._z(x)) - np.log(self._slope(x)) - math.log(self.sd)

    def _inverse(self, p: Array, upper: bool) -> Array:
        z = np.maximum(standard_inverse(p, upper), self.least_z)
        return self.centre + self.sd * (z + self.skewness * (z**2 - 1) / 6)
