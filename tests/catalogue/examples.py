"""Each function's example, as the values that a host would hand over."""

from functools import cache
from unittest import mock

from xlcasact.catalogue.calling import call_from_cell
from xlcasact.catalogue.registry import functions
from xlcasact.hosts.headless.lone import evaluate_alone


@cache
def example_call(name):
    """The arguments of the example's call to this function, and its result."""
    calls = []

    def recording(function, values, *host):
        calls.append((function.name, values, call_from_cell(function, values, *host)))
        return calls[-1][2]

    with mock.patch("xlcasact.hosts.headless.compiler.call_from_cell", recording):
        evaluate_alone(functions()[name].example)
    return next((values, rows) for called, values, rows in reversed(calls) if called == name)
