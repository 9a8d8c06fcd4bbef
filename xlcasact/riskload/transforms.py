"""The distortions g of a survival probability. They work in logs, since g(s) can matter where s underflows."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
import scipy

from xlcasact.catalogue import Array

Name = Literal["ph", "wang", "dual"]


@dataclass(frozen=True)
class Distortion(ABC):
    parameter: float
    # The parameters offered. Past them the price rests on the digits of probabilities next to 1.
    least: ClassVar[float]
    most: ClassVar[float]

    @abstractmethod
    def log_height(self, log_s: Array) -> Array:
        """ln g(s)."""

    @abstractmethod
    def mirrored(self) -> "Distortion":
        """The distortion 1 - g(1 - s), which takes the distribution function to the distorted one."""

    @abstractmethod
    def is_finite(self, tail_index: float) -> bool:
        """Whether g(x^-tail_index) has a finite integral out to infinity."""

    @property
    def is_maximum(self) -> bool:
        """Whether g is 1 wherever s is above 0, so that the price is the largest possible loss."""
        return False

    def height(self, log_s: Array) -> Array:
        return np.where(log_s == -math.inf, 0.0, np.exp(self.log_height(log_s)))


class ProportionalHazard(Distortion):
    least, most = 0.0, 1000.0

    @property
    def is_maximum(self) -> bool:
        return self.parameter == 0

    def log_height(self, log_s: Array) -> Array:
        return self.parameter * log_s

    def mirrored(self) -> Distortion:
        return DualPower(self.parameter)

    def is_finite(self, tail_index: float) -> bool:
        # The margin keeps rounding from making 5/6 of 1.2 more than 1.
        return self.parameter * tail_index > 1 + 1e-9


class WangTransform(Distortion):
    least, most = -3.0, 10.0

    def log_height(self, log_s: Array) -> Array:
        return scipy.special.log_ndtr(scipy.special.ndtri_exp(log_s) + self.parameter)

    def mirrored(self) -> Distortion:
        return WangTransform(-self.parameter)

    def is_finite(self, tail_index: float) -> bool:
        return tail_index > 1 or (tail_index == 1 and self.parameter < 0)


class DualPower(Distortion):
    least, most = 0.5, 1e6

    def log_height(self, log_s: Array) -> Array:
        log_rest = np.where(log_s > -1, np.log(-np.expm1(log_s)), np.log1p(-np.exp(log_s)))
        return np.where(log_s < -600, np.log(self.parameter) + log_s, np.log(-np.expm1(self.parameter * log_rest)))

    def mirrored(self) -> Distortion:
        return ProportionalHazard(self.parameter)

    def is_finite(self, tail_index: float) -> bool:
        return tail_index > 1


DISTORTIONS: dict[str, type[Distortion]] = {"ph": ProportionalHazard, "wang": WangTransform, "dual": DualPower}
