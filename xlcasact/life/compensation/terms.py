"""A state's benefit rules and the other single assumptions, read from two columns of names and values."""

import math
from dataclasses import dataclass, field, fields
from typing import Annotated, Any, TypeAlias

from xlcasact.catalogue import require, show, wrong_kind
from xlcasact.catalogue.cells import Domain, NumberReader, as_grid, is_blank
from xlcasact.catalogue.errors import suggestion
from xlcasact.catalogue.kinds import FRACTION, NON_NEGATIVE, POSITIVE, RATE, Form, Kind
from xlcasact.catalogue.spelling import read_number
from xlcasact.distributions import Distribution, parse


def _term(default: float | None, domain: Domain) -> Any:
    return field(default=default, metadata={"domain": domain})


@dataclass(frozen=True)
class Terms:
    """LIFE_SIMULATED_LOSSES says what each means. One whose default is None must be given where a case needs it."""

    average_wage: float = _term(None, POSITIVE)
    wage_load: float = _term(1.0, POSITIVE)
    disabled_rate: float = _term(None, FRACTION)
    spouse_rate: float = _term(None, FRACTION)
    child_rate: float = _term(None, FRACTION)
    orphan_rate: float = _term(None, FRACTION)
    parent_rate: float = _term(None, FRACTION)
    family_maximum_rate: float = _term(1.0, FRACTION)
    weekly_minimum: float = _term(0.0, NON_NEGATIVE)
    weekly_maximum: float = _term(math.inf, POSITIVE)
    escalation: float = _term(0.0, RATE)
    fatal_maximum_years: float = _term(math.inf, POSITIVE)
    fatal_maximum_total: float = _term(math.inf, POSITIVE)
    disabled_maximum_years: float = _term(math.inf, POSITIVE)
    disabled_maximum_total: float = _term(math.inf, POSITIVE)
    majority_age: float = _term(18.0, NON_NEGATIVE)
    child_age_cv: float = _term(1 / 6, NON_NEGATIVE)
    parent_age_gap: float = _term(20.0, NON_NEGATIVE)
    remarriage_award: float = _term(0.0, NON_NEGATIVE)
    offset_rate: float = _term(0.0, FRACTION)
    offset_from_age: float = _term(0.0, NON_NEGATIVE)
    offset_to_age: float = _term(math.inf, NON_NEGATIVE)
    fatal_medical: float = _term(0.0, NON_NEGATIVE)
    disabled_medical: Distribution | float = field(default=0.0, metadata={"domain": NON_NEGATIVE})
    medical_pivot_age: float = _term(40.0, NON_NEGATIVE)
    medical_age_scale: float = _term(math.inf, POSITIVE)
    medical_at_once: float = _term(0.5, FRACTION)

    def __post_init__(self) -> None:
        for lower, upper in (("weekly_minimum", "weekly_maximum"), ("offset_from_age", "offset_to_age")):
            least, most = getattr(self, lower), getattr(self, upper)
            require(least <= most, f"In terms, {lower} is {{}}; it must be at most {upper}, {{}}.", least, most)

    def require_given(self, name: str, needed_for: str) -> None:
        if getattr(self, name) is None:
            raise wrong_kind(f"terms gives no {name}, which is needed for {needed_for}.")


_DOMAINS = {term.name: term.metadata["domain"] for term in fields(Terms)}


def _value(term: str, cell: Any) -> Distribution | float:
    if term != "disabled_medical" or not isinstance(cell, str) or read_number(cell) is not None:
        return NumberReader(term, _DOMAINS[term]).one(cell)
    medical = parse(cell)
    medical.require_known(math.inf)
    require(medical.low >= 0, "In terms, disabled_medical has negative amounts. DIST_LAYER counts them as 0.")
    require(medical.tail_index > 1, "In terms, disabled_medical has no finite mean. Limit it with DIST_LAYER.")
    return medical


def _read_terms(name: str, cells: Any) -> Terms:
    rows = as_grid(cells)
    if len(rows[0]) != 2:
        raise wrong_kind(f"{name} must have two columns: a name such as average_wage, and its value.")
    given: dict[str, Any] = {}
    for number, (label, cell) in enumerate(rows):
        term = "_".join(str(label).lower().split())
        is_header = number == 0 and term not in _DOMAINS and isinstance(cell, str) and cell.replace(" ", "").isalpha()
        if is_blank(cell) or is_header:
            continue
        if is_blank(label):
            raise wrong_kind(f"{name} has the value {show(cell)} with no name beside it.")
        if term not in _DOMAINS:
            raise wrong_kind(f"{name} names {show(label)}, which is not a term.{suggestion(term, _DOMAINS)}")
        if term in given:
            raise wrong_kind(f"{name} gives {term} twice.")
        given[term] = _value(term, cell)
    return Terms(**given)


TermsTable: TypeAlias = Annotated[
    Terms, Kind(Form.SINGLE, read=_read_terms, noun="two columns of names and values", is_one=lambda _: True)
]
