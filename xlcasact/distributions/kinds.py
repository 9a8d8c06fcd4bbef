"""Distributions as arguments of worksheet functions."""

from typing import Annotated, Any, TypeAlias

import numpy as np

from xlcasact.catalogue import CasactError, show, wrong_kind
from xlcasact.catalogue.cells import NumberReader, has_header, is_blank, is_range
from xlcasact.catalogue.kinds import NON_NEGATIVE, NUMBER, Form, Kind
from xlcasact.catalogue.spelling import read_number
from xlcasact.distributions.base import Distribution
from xlcasact.distributions.counting import require_count
from xlcasact.distributions.discrete import Discrete
from xlcasact.distributions.families.counts import Poisson
from xlcasact.distributions.text import parse


def _is_table(rows: Any) -> bool:
    """Whether a range is meant as one table. The other kind of range holds distributions' texts, and no number."""
    if isinstance(rows, np.ndarray):
        return True
    filled = (cell for row in rows for cell in row if not is_blank(cell))
    return not all(isinstance(cell, str) and read_number(cell) is None for cell in filled)


def _is_table_of_counts(rows: Any) -> bool:
    """One list of numbers is of Poisson means."""
    return _is_table(rows) and not _is_one_list(rows)


def _is_one_list(rows: Any) -> bool:
    return len(rows[0]) == 1 or (len(rows) == 1 and len(rows[0]) > 2)


def _read_table(name: str, rows: Any) -> Discrete:
    if len(rows[0]) != 2 and len(rows) == 2:
        rows = rows.T if isinstance(rows, np.ndarray) else list(map(list, zip(*rows, strict=True)))
    if _is_one_list(rows):
        raise wrong_kind(
            f"{name} is one list of numbers; a table needs two columns, amounts and probabilities. "
            "For a sample of losses, use DIST_EMPIRICAL."
        )
    if len(rows[0]) != 2:
        raise wrong_kind(f"{name} has {len(rows[0])} columns; a table has two, amounts and probabilities.")
    table = NumberReader(name, NUMBER).grid(rows[1:] if has_header(rows) else rows)
    table = table[~np.isnan(table).any(axis=1)]
    if not len(table):
        raise wrong_kind(f"{name} has no row with both an amount and a probability.")
    return Discrete(table[:, 0].copy(), table[:, 1].copy())


def _read_dist(name: str, value: Any) -> Distribution:
    if not is_range(value) and not isinstance(value, str):
        raise wrong_kind(
            f"{name} is {show(value)}; it must be a distribution: text such as lognormal(mu=7, sigma=1.2), "
            "or two columns of amounts and probabilities."
        )
    try:
        return _read_table(name, value) if is_range(value) else parse(value)
    except CasactError as refusal:
        reason = str(refusal)
        raise CasactError(reason if reason.startswith(name) else f"{name}: {reason}", refusal.error) from None


def _read_count(name: str, value: Any) -> Distribution:
    if not is_range(value) and not (isinstance(value, str) and any(map(str.isalpha, value.strip()[:1]))):
        return Poisson(NumberReader(name, NON_NEGATIVE).one(value))
    count = _read_dist(name, value)
    require_count(count)
    return count


_DIST = "a distribution, as text or as two columns of amounts and probabilities"
_COUNT = "a Poisson mean, or a count's distribution such as DIST_EMPIRICAL makes of a sample"

Dist: TypeAlias = Annotated[Distribution, Kind(Form.SINGLE, read=_read_dist, noun=_DIST, is_one=_is_table)]
ClaimCount: TypeAlias = Annotated[
    Distribution,
    Kind(Form.SINGLE, read=_read_count, noun=_COUNT, is_one=_is_table_of_counts),
]
DistList: TypeAlias = Annotated[list[Distribution], Kind(Form.LIST, read=_read_dist, noun="a distribution's text")]
