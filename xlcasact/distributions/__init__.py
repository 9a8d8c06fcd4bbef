"""The one kind of distribution, for counts, claim sizes and aggregate losses: `DIST_*`."""

from xlcasact.distributions.base import Distribution
from xlcasact.distributions.compound import Compound
from xlcasact.distributions.discrete import Discrete
from xlcasact.distributions.kinds import ClaimCount, Dist, DistList
from xlcasact.distributions.layer import Layer
from xlcasact.distributions.mixture import Mixture
from xlcasact.distributions.text import cell_text, parse

__all__ = [
    "ClaimCount",
    "Compound",
    "Discrete",
    "Dist",
    "DistList",
    "Distribution",
    "Layer",
    "Mixture",
    "cell_text",
    "parse",
]
