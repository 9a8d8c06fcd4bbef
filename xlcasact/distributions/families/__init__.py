"""The parametric families, by name."""

from xlcasact.catalogue import show, wrong_kind
from xlcasact.catalogue.errors import suggestion
from xlcasact.distributions.families import approximations, beta, counts, gamma, mbbefd, normal, simple
from xlcasact.distributions.families.base import Family

_ALL: tuple[type[Family], ...] = (
    *(gamma.Exponential, gamma.Gamma, gamma.Weibull, beta.Loglogistic, gamma.InverseGamma, gamma.InverseWeibull),
    *(normal.Lognormal, beta.Pareto, simple.SingleParameterPareto, beta.Burr),
    *(gamma.TransformedGamma, beta.GeneralizedPareto, beta.TransformedBeta),
    *(normal.InverseGaussian, normal.Normal, simple.Uniform, mbbefd.Mbbefd, mbbefd.SwissRe),
    *(approximations.NormalPower, approximations.ShiftedGamma),
    *(counts.Poisson, counts.Geometric, counts.Logarithmic, counts.NegativeBinomial, counts.Binomial),
)
FAMILIES = {family.name: family for family in _ALL}


def family_named(name: str) -> type[Family]:
    key = name.strip().lower()
    if key not in FAMILIES:
        hint = suggestion(key, FAMILIES) or f" The families are {', '.join(FAMILIES)}."
        raise wrong_kind(f"There is no family {show(name)}.{hint}")
    return FAMILIES[key]
