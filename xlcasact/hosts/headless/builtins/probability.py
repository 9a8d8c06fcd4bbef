"""Excel's probability distributions."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from xlcasact.catalogue.errors import CasactError, ErrorValue
from xlcasact.distributions.families import FAMILIES
from xlcasact.hosts.headless.builtins.table import builtin, declare_all
from xlcasact.hosts.headless.values import need


def _reading(family: str, parameters: tuple[float, ...], read: Callable[[Any], Any]) -> Any:
    try:
        with np.errstate(all="ignore"):
            return float(read(FAMILIES[family](*parameters)))
    except CasactError:
        return ErrorValue.NUM


def _at(family: str, x: float, cumulative: bool, *parameters: float) -> Any:
    need(family == "normal" or x > 0 or (x == 0 and family != "lognormal"))
    return _reading(family, parameters, lambda dist: dist.cdf(x) if cumulative else np.exp(dist.log_density(x)))


def _inverse(family: str, p: float, *parameters: float) -> Any:
    need(0 < p < 1 or (p == 0 and family == "gamma"))
    return _reading(family, parameters, lambda dist: dist.quantile(p))


def _student(x: float, degrees: int) -> float:
    need(degrees >= 1)
    return scipy.special.stdtr(degrees, x)


def _student_inverse(p: float, degrees: int) -> float:
    need(degrees >= 1 and 0 < p < 1)
    return scipy.special.stdtrit(degrees, p)


@builtin("T.DIST", "nib")
def t_dist(x: float, degrees: int, cumulative: bool) -> float:
    need(degrees >= 1)
    log_density = -(degrees + 1) / 2 * math.log1p(x * x / degrees) - scipy.special.betaln(0.5, degrees / 2)
    return _student(x, degrees) if cumulative else math.exp(log_density) / math.sqrt(degrees)


@builtin("TDIST", "nii")
def tdist(x: float, degrees: int, tails: int = 2) -> float:
    need(x >= 0 and tails in (1, 2))
    return tails * _student(-x, degrees)


@builtin("CHISQ.DIST.RT CHIDIST", "ni")
def chi_square_above(x: float, degrees: int) -> float:
    need(x >= 0 and degrees >= 1)
    return scipy.special.chdtrc(degrees, x)


@builtin("CHISQ.INV.RT CHIINV", "ni")
def chi_square_inverse(p: float, degrees: int) -> float:
    need(0 < p <= 1 and degrees >= 1)
    return scipy.special.chdtri(degrees, p)


@builtin("F.DIST.RT FDIST", "nii")
def f_above(x: float, first: int, second: int) -> float:
    need(x >= 0 and min(first, second) >= 1)
    return scipy.special.fdtrc(first, second, x)


@builtin("BINOM.DIST BINOMDIST", "iinb")
def binomial(successes: int, trials: int, p: float, cumulative: bool) -> Any:
    need(successes <= trials)
    return _at("binomial", successes, cumulative, trials, p)


declare_all(
    "n", {"NORMSDIST": lambda z: scipy.special.ndtr(z), "NORM.S.INV NORMSINV": lambda p: _inverse("normal", p, 0, 1)}
)
declare_all("nb", {"NORM.S.DIST": lambda z, cumulative: _at("normal", z, cumulative, 0, 1)})
declare_all(
    "nnnb",
    {
        "NORM.DIST NORMDIST": lambda x, mean, sd, cumulative: _at("normal", x, cumulative, mean, sd),
        "LOGNORM.DIST": lambda x, mu, sigma, cumulative: _at("lognormal", x, cumulative, mu, sigma),
        "GAMMA.DIST GAMMADIST": lambda x, shape, scale, cumulative: _at("gamma", x, cumulative, shape, scale),
        "WEIBULL.DIST WEIBULL": lambda x, shape, scale, cumulative: _at("weibull", x, cumulative, shape, scale),
    },
)
declare_all(
    "nnn",
    {
        "NORM.INV NORMINV": lambda p, mean, sd: _inverse("normal", p, mean, sd),
        "LOGNORMDIST": lambda x, mu, sigma: _at("lognormal", x, True, mu, sigma),
        "LOGNORM.INV LOGINV": lambda p, mu, sigma: _inverse("lognormal", p, mu, sigma),
        "GAMMA.INV GAMMAINV": lambda p, shape, scale: _inverse("gamma", p, shape, scale),
    },
)
declare_all("inb", {"POISSON.DIST POISSON": lambda n, mean, cumulative: _at("poisson", n, cumulative, mean)})
declare_all("iinb", {"NEGBINOM.DIST": lambda n, size, p, cumulative: _at("negbin", n, cumulative, size, p)})
declare_all(
    "nnb",
    {"EXPON.DIST EXPONDIST": lambda x, rate, cumulative: _at("exponential", x, cumulative, 1 / rate if rate else 0)},
)
declare_all("nib", {"CHISQ.DIST": lambda x, degrees, cumulative: _at("gamma", x, cumulative, degrees / 2, 2)})
declare_all(
    "ni",
    {
        "CHISQ.INV": lambda p, degrees: _inverse("gamma", p, degrees / 2, 2),
        "T.DIST.RT": lambda x, degrees: _student(-x, degrees),
        "T.DIST.2T": tdist,
        "T.INV": _student_inverse,
        "T.INV.2T TINV": lambda p, degrees: -_student_inverse(p / 2, degrees) if p <= 1 else ErrorValue.NUM,
    },
)
