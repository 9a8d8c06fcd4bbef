"""Payments through time, and the present value of a layer of them, with no loop over the years."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlcasact.catalogue import Array, Mask


def running_total(yearly: Array, times: Array) -> Array:
    """What has been paid by each time, when each year's amount is paid evenly through that year."""
    whole = times.astype(int)
    return np.append(0.0, np.cumsum(yearly))[whole] + yearly[whole] * (times - whole)


@dataclass(frozen=True)
class Stream:
    """One kind of payment on each of many claims: a few pensions and a lump sum, up to a maximum in all.

    `index[k]` is what a pension of 1 has paid after k years. `pensions` has a row for each pension, which stops when
    the index reaches its value in `stops`.
    """

    index: Array
    pensions: Array
    stops: Array
    lump: Array
    lump_year: Array
    maximum: Array

    @classmethod
    def of(cls, yearly: Array, pensions: Array, ends: Array, lump: Array, lump_year: Array) -> "Stream":
        """With no maximum. A unit of pension or lump sum in year k counts as `yearly[k]`."""
        index, stops = np.append(0.0, np.cumsum(yearly)), running_total(yearly, ends)
        return cls(index, pensions, stops, lump * yearly[lump_year], lump_year, np.full(len(lump), np.inf))

    def after(self, years: Array | int) -> Array:
        pensions = np.einsum("ij,ij->j", self.pensions, np.minimum(self.stops, self.index[years]))
        return np.minimum(pensions + self.lump * (self.lump_year < years), self.maximum)

    @cached_property
    def total(self) -> Array:
        return self.after(len(self.index) - 1)

    def only(self, claims: Array) -> "Stream":
        parts = (self.pensions, self.stops, self.lump, self.lump_year, self.maximum)
        return Stream(self.index, *(part.take(claims, axis=-1) for part in parts))


@dataclass(frozen=True)
class Accidents:
    """The claims' streams as paid and as discounted. `accident` numbers each claim's accident from 0, in order."""

    paid: list[Stream]
    discounted: list[Stream]
    discounts: Array
    accident: Array

    @cached_property
    def totals(self) -> Array:
        return np.bincount(self.accident, sum(stream.total for stream in self.paid))

    @cached_property
    def present_values(self) -> Array:
        return np.bincount(self.accident, sum(stream.total for stream in self.discounted))

    def layer_values(self, limit: float, attachment: float) -> Array:
        """The attachment is reached by undiscounted payments. Taking it from a present value understates the layer."""
        if np.all(self.discounts == 1):
            return np.clip(self.totals - attachment, 0, limit)
        below = self.value_of_first(attachment) if attachment else 0.0
        return np.maximum(self.value_of_first(attachment + limit) - below, 0.0)

    def value_of_first(self, amount: Array | float) -> Array:
        """For each accident, the present value of its payments until they add up to this amount."""
        values, passes = self.present_values.copy(), self.totals > amount
        if passes.any():
            values[passes] = self._only(passes)._value_until(np.broadcast_to(amount, passes.shape)[passes])
        return values

    def _value_until(self, amounts: Array) -> Array:
        """A search by halves finds each accident's last whole year within its amount."""
        years, last = np.zeros(len(amounts), dtype=int), len(self.discounts) - 1
        for power in reversed(range(last.bit_length())):
            later = np.minimum(years + 2**power, last)
            years = np.where(self._after(self.paid, later) <= amounts, later, years)
        return self._after(self.discounted, years) + (amounts - self._after(self.paid, years)) * self.discounts[years]

    def _after(self, streams: list[Stream], years: Array) -> Array:
        by_claim = years[self.accident]
        return np.bincount(self.accident, sum(stream.after(by_claim) for stream in streams))

    def _only(self, kept: Mask) -> "Accidents":
        claims = np.flatnonzero(kept[self.accident])
        paid, discounted = ([stream.only(claims) for stream in kind] for kind in (self.paid, self.discounted))
        return Accidents(paid, discounted, self.discounts, (np.cumsum(kept) - 1)[self.accident[claims]])


def capped(paid: Stream, discounted: Stream, discounts: Array, maximum: Array) -> tuple[Stream, Stream]:
    """A stream that stops at a maximum total, as paid and as discounted."""
    each_claim = Accidents([paid], [discounted], discounts, np.arange(len(maximum)))
    return replace(paid, maximum=maximum), replace(discounted, maximum=each_claim.value_of_first(maximum))
