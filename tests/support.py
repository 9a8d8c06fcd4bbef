"""What the tests of every topic share."""

import json
from contextlib import contextmanager
from pathlib import Path

import pytest

from xlcasact.catalogue import CasactError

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
