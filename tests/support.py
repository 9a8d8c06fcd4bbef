"""What the tests of every topic share."""

import json
from contextlib import contextmanager
from pathlib import Path

import pytest

from xlcasact.catalogue import CasactError
from xlcasact.hosts.headless.lone import evaluate_alone

ROOT = Path(__file__).parent.parent


def case(name):
    """A paper's inputs and printed figures."""
    return json.loads((ROOT / "workbooks" / "cases" / f"{name}.json").read_text(encoding="utf-8"))


def case_inputs(name):
    return {key: entry["value"] for key, entry in case(name)["inputs"].items()}


@contextmanager
def refused(error, reason):
    """Expect a refusal with this error, such as "#NUM!", and a reason that matches the pattern."""
    with pytest.raises(CasactError, match=reason) as caught:
        yield
    assert caught.value.error.value == error


def formula(text):
    """A formula's result in an empty sheet: one value, or a list of rows. An error is its text, such as "#NUM!"."""
    rows = [[getattr(cell, "value", cell) for cell in row] for row in evaluate_alone(text)[0]]
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows
