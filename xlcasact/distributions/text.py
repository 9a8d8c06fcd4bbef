"""Reading a distribution from its text. The text is parsed, never evaluated."""

import math
import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from xlcasact.catalogue import CasactError, require, show, wrong_kind
from xlcasact.catalogue.cells import CELL_CHARACTERS
from xlcasact.catalogue.spelling import read_number
from xlcasact.distributions.base import Distribution
from xlcasact.distributions.compound import Compound
from xlcasact.distributions.discrete import Discrete
from xlcasact.distributions.families import family_named
from xlcasact.distributions.families.base import Family
from xlcasact.distributions.families.counts import (
    ExtendedNegativeBinomial,
    NegativeBinomial,
    PanjerCount,
    Poisson,
    ZeroModified,
)
from xlcasact.distributions.layer import Layer
from xlcasact.distributions.mixture import Mixture

MOST_NESTING = 12
MOST_COMPOUNDS = 12

Value: TypeAlias = float | Distribution

_TOKEN = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?%?|[a-z]\w*|\S)", re.ASCII)
_THOUSANDS = re.compile(r"0\d\d(\.\d*)?")
_WORDS = {"true": 1.0, "false": 0.0}


@dataclass
class _Terms:
    """What stands between a name's brackets: plain values, `name=value`, and `number: value`."""

    plain: list[Value] = field(default_factory=list)
    named: dict[str, Value] = field(default_factory=dict)
    pairs: list[tuple[float, Value]] = field(default_factory=list)

    def bound(self, owner: str, names: list[str], also: tuple[str, ...] = ()) -> dict[str, Value]:
        usage = f"{owner} takes {', '.join(names)}"
        if self.pairs or len(self.plain) > len(names):
            raise wrong_kind(f"{usage}, and no more. Write numbers with a decimal point and no thousands separator.")
        values = dict(zip(names, self.plain, strict=False))
        for name, value in self.named.items():
            if name in values:
                raise wrong_kind(f"{usage}; {show(name)} is given twice.")
            if name not in (*names, *also):
                by_moments = ", or mean with cv or variance" * (len(names) == 2 and "cv" in also)
                raise wrong_kind(f"{usage}{by_moments}; {show(name)} is not one of them.")
            values[name] = value
        return values


@lru_cache(maxsize=128)
def parse(text: str) -> Distribution:
    """The distribution that a text such as `lognormal(mu=7, sigma=1.2)` describes."""
    require(len(text) <= CELL_CHARACTERS, "A distribution's text has {} characters; the most is 32,767.", len(text))
    with np.errstate(all="ignore"):
        return _Parser(text).whole()


def cell_text(dist: Distribution) -> str:
    """A distribution's text, for a function to return."""
    text = dist.text
    require(
        len(text) <= CELL_CHARACTERS,
        "The distribution needs {} characters and a cell holds 32,767. Put its table on fewer points with "
        "DIST_DISCRETIZE, or give the range to FFT_AGG.",
        len(text),
    )
    return text


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = ["", "", *reversed(_TOKEN.findall(text.lower().replace("\u00a0", " ").rstrip()))]

    def whole(self) -> Distribution:
        compounds = self.tokens.count("compound")
        require(
            compounds <= MOST_COMPOUNDS, "A distribution holds {} compounds; the most is {}.", compounds, MOST_COMPOUNDS
        )
        if self.tokens[-2] != "(":
            raise self._unexpected("a name and brackets, as in lognormal(mu=7, sigma=1.2)")
        value = self._value(depth=1)
        if self.tokens[-1]:
            raise self._unexpected("nothing more")
        return _distribution("The text", value)

    def _unexpected(self, wanted: str) -> CasactError:
        found = show(self.tokens[-1]) if self.tokens[-1] else "the end"
        return wrong_kind(f"{show(self.text)} is not a distribution: at {found} it needs {wanted}.")

    def _take(self, token: str) -> bool:
        return self.tokens[-1] == token and bool(self.tokens.pop())

    def _value(self, depth: int) -> Value:
        token = self.tokens[-1]
        if token[:1].isalpha() and self.tokens[-2] == "(":
            require(depth <= MOST_NESTING, "A distribution is nested more than {} deep.", MOST_NESTING)
            del self.tokens[-2:]
            return _build(token, self._terms(depth))
        number = _WORDS.get(token, read_number(token))
        if number is None or _THOUSANDS.fullmatch(token):
            raise self._unexpected("a number, with no thousands separator")
        self.tokens.pop()
        return number

    def _terms(self, depth: int) -> _Terms:
        terms = _Terms()
        while True:
            if self.tokens[-2] == "=" and self.tokens[-1] not in terms.named:
                name, _ = self.tokens.pop(), self.tokens.pop()
                terms.named[name] = self._value(depth + 1)
            elif terms.named:
                raise self._unexpected("a new name= (write numbers with a decimal point and no thousands separator)")
            else:
                value = self._value(depth + 1)
                if self._take(":"):
                    terms.pairs.append((_number("What stands before a colon", value), self._value(depth + 1)))
                else:
                    terms.plain.append(value)
            if self._take(")"):
                return terms
            if not self._take(","):
                raise self._unexpected("a comma or a closing bracket")


def _number(name: str, value: Value) -> float:
    if isinstance(value, Distribution):
        raise wrong_kind(f"{name} must be a number, not a distribution.")
    return value


def _distribution(name: str, value: Value | None) -> Distribution:
    if not isinstance(value, Distribution):
        raise wrong_kind(f"{name} must be a distribution, such as lognormal(mu=7, sigma=1.2).")
    return value


def _build(name: str, terms: _Terms) -> Distribution:
    if name in ("table", "mix"):
        if terms.plain or terms.named:
            form = "table(amount: probability, ...)" if name == "table" else "mix(weight: distribution, ...)"
            raise wrong_kind(f"A {name} is written {form}.")
        keys = np.array([key for key, _ in terms.pairs])
        if name == "table":
            return Discrete(keys, np.array([_number("A table's probability", value) for _, value in terms.pairs]))
        return Mixture([_distribution("Each part of a mix", value) for _, value in terms.pairs], keys)
    if name == "layer":
        given = terms.bound(name, ["dist", "limit", "attachment", "conditional"])
        ground_up = _distribution("A layer's first term", given.pop("dist", None))
        numbers = {key: _number(key, value) for key, value in given.items()}
        require(numbers.get("conditional", 0) in (0, 1), "A layer's conditional must be true or false.")
        return Layer(
            ground_up, numbers.get("limit", math.inf), numbers.get("attachment", 0.0), bool(numbers.get("conditional"))
        )
    if name == "compound":
        given = terms.bound(name, ["count", "severity"])
        count = given.get("count")
        count = Poisson(count) if isinstance(count, float) else _distribution("A compound's count", count)
        return Compound(count, _distribution("A compound's severity", given.get("severity")))
    family = family_named(name)
    also = ("mean", "cv", "variance", *(["p0"] if issubclass(family, PanjerCount) else []))
    return _member(family, {k: _number(k, v) for k, v in terms.bound(name, list(family.parameters), also).items()})


def _member(family: type[Family], given: dict[str, float]) -> Distribution:
    p0 = given.pop("p0", None)
    if given.keys() == family.parameters.keys():
        if family is NegativeBinomial and p0 is not None and given["size"] <= 0:
            family = ExtendedNegativeBinomial
        member = family(*(given[name] for name in family.parameters))
    elif family.name == "normal" and given.keys() == {"mean", "variance"} and given["variance"] > 0:
        member = family(given["mean"], math.sqrt(given["variance"]))
    elif given.keys() in ({"mean", "cv"}, {"mean", "variance"}):
        for name, value in given.items():
            require(value > 0, f"The {family.name}'s {name} is {{}}; it must be a number above 0.", value)
        member = family.from_moments(given["mean"], given.get("cv") or math.sqrt(given["variance"]) / given["mean"])
    else:
        by_moments = ", or mean with cv or variance" if len(family.parameters) == 2 else ""
        raise wrong_kind(
            f"{family.name} takes {', '.join(family.parameters)}{by_moments}; it got {', '.join(given) or 'none'}."
        )
    return ZeroModified(member, p0) if p0 is not None and isinstance(member, PanjerCount) else member
