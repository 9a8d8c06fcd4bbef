"""Finds every declared function."""

import importlib
import pkgutil
from functools import cache

from xlcasact.catalogue.declaration import DECLARED, Function

# Package and title, the most basic first: a topic imports only those above it.
TOPICS = {
    "distributions": "Distributions",
    "aggregate": "Aggregate losses",
    "fitting": "Fitting",
    "riskload": "Risk loads",
    "ranks": "Rank tests",
    "data": "Data checks",
    "cashflow": "Cash flows",
    "life": "Mortality and annuities",
    "triangles": "Triangles",
    "development": "Development curves",
    "reserving": "Reserves",
    "credibility": "Credibility",
    "experience": "Experience rating",
    "retro": "Retrospective rating",
    "treaty": "Reinsurance treaties",
    "ratemaking": "Ratemaking",
    "returns": "Return and profit",
    "about": "Help and errors",
}


@cache
def functions() -> dict[str, Function]:
    """Every worksheet function by its name, in the order of the topics."""
    for topic in TOPICS:
        package = importlib.import_module(f"xlcasact.{topic}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    ours = [function for function in DECLARED.values() if function.body.__module__.startswith("xlcasact.")]
    ours.sort(key=lambda function: (list(TOPICS).index(function.package), function.name))
    return {function.name: function for function in ours}


def topic_of(function: Function) -> str:
    return TOPICS[function.package]
