"""The loss to a layer."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from xlcasact.catalogue import Array, require
from xlcasact.distributions.base import SAME_AMOUNT, Distribution, flat, spelled


class Layer(Distribution):
    """min(max(X - attachment, 0), limit); if `conditional`, given that X exceeds the attachment."""

    def __init__(
        self, ground_up: Distribution, limit: float = math.inf, attachment: float = 0.0, conditional: bool = False
    ) -> None:
        require(limit > 0, "A layer's limit is {}; it must be above 0.", limit)
        require(attachment >= 0, "A layer's attachment is {}; it must be 0 or more.", attachment)
        self.ground_up, self.limit, self.attachment, self.conditional = ground_up, limit, attachment, conditional
        self.given = float(ground_up.sf(attachment)) if conditional else 1.0
        require(self.given > 1e-290, "No loss exceeds the attachment of {}, so the layer is never hit.", attachment)
        require(
            not conditional or self.given > 100 * ground_up.resolution,
            "The attachment of {} is further out than this aggregate loss is resolved.",
            attachment,
        )
        self.discrete, self.nodes = ground_up.discrete, ground_up.nodes
        self.tail_index = ground_up.tail_index if limit == math.inf else math.inf
        self.low, self.high = (min(max(end - attachment, 0.0), limit) for end in (ground_up.low, ground_up.high))
        if attachment + limit > ground_up.known_to * (1 + SAME_AMOUNT):
            ground_up.require_known(attachment)
            self.known_to = ground_up.known_to - attachment
        if conditional and self.discrete and len(self.atoms()[0]):
            self.low = float(self.atoms()[0][0])

    @property
    def text(self) -> str:
        terms = [self.ground_up.text]
        terms += [f"limit={spelled(self.limit)}"] * (self.limit < math.inf)
        terms += [f"attachment={spelled(self.attachment)}"] * (self.attachment > 0)
        return f"layer({', '.join(terms + ['conditional=true'] * self.conditional)})"

    @property
    def edges(self) -> Array:
        return self._edges

    @cached_property
    def _edges(self) -> Array:
        ends = [0.0, self.limit] if self.limit < math.inf else [0.0]
        return np.union1d(np.clip(self.ground_up.edges - self.attachment, 0, self.limit), ends)

    @property
    def resolution(self) -> float:
        return self.ground_up.resolution / self.given

    def _exhausted(self, x: Any) -> Any:
        return np.greater_equal(x, self.limit * (1 - SAME_AMOUNT))

    def _from_ground(self, x: Any) -> Array:
        return self.attachment + np.clip(x, 0, self.limit)

    def sf(self, x: Any) -> Array:
        inside = self.ground_up.sf(self._from_ground(x)) / self.given
        return np.where(np.less(x, 0), 1.0, np.where(self._exhausted(x), 0.0, inside))

    def cdf(self, x: Any) -> Array:
        if self.given < 0.5:
            return 1 - self.sf(x)
        inside = self.ground_up.cdf(self._from_ground(x))
        if self.conditional:
            inside = np.minimum((inside - self.ground_up.cdf(self.attachment)) / self.given, 1.0)
        return np.where(np.less(x, 0), 0.0, np.where(self._exhausted(x), 1.0, inside))

    def density(self, x: Any) -> Array:
        inside = self.ground_up.density(self._from_ground(x)) / self.given
        return np.where(np.less(x, 0) | self._exhausted(x), 0.0, inside)

    def atoms(self) -> tuple[Array, Array]:
        return self._atoms

    @cached_property
    def _atoms(self) -> tuple[Array, Array]:
        amounts, probabilities = self.ground_up.atoms()
        top = self.attachment + self.limit
        hit, full = amounts > self.attachment * (1 + SAME_AMOUNT), amounts >= top * (1 - SAME_AMOUNT)
        at_limit = 0.0
        if self.limit < math.inf and self.known_to == math.inf:
            at_limit = float(self.ground_up.sf(top) + self.ground_up.mass(top))
        amounts = np.concatenate([[0.0], amounts[hit & ~full] - self.attachment, [self.limit]])
        probabilities = np.concatenate([[self.cdf(0.0) * self.given], probabilities[hit & ~full], [at_limit]])
        return amounts[probabilities > 0], probabilities[probabilities > 0] / self.given

    def quantile(self, p: Any) -> Array:
        if self.conditional and (self.given < 1e-4 or self.discrete):
            return super().quantile(p)
        p = np.asarray(p, dtype=float)
        ground_p = 1 - self.given + p * self.given if self.given < 1 else p
        full = np.zeros(p.shape, dtype=bool)
        if self.limit < math.inf and self.known_to == math.inf:
            full = ground_p > self.ground_up.cdf(self.attachment + self.limit) + 1e-12
        inside = np.clip(self.ground_up.quantile(np.where(full, 0.0, ground_p)) - self.attachment, 0, self.limit)
        return np.where(full, self.limit, inside)

    def excess(self, attachment: Any, limit: Any = math.inf, order: float = 1) -> Array:
        attachment, limit = flat(attachment, limit)
        if np.any(attachment < 0):
            return super().excess(attachment, limit, order)
        start = np.minimum(attachment, self.limit)
        return self.ground_up.excess(self.attachment + start, np.minimum(limit, self.limit - start), order) / self.given
