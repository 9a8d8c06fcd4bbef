import numpy as np
import pytest

from xlcasact.distributions import parse

LIGHT = "compound(5, gamma(shape=2, scale=10))"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lognormal(mu=7, sigma=1)", 0),
        ("compound(0, gamma(shape=2, scale=10))", 0),
        (LIGHT, 1e-10 * -np.expm1(-5)),
        (f"layer({LIGHT}, conditional=true)", 1e-10),
        (f"mix(0.25: {LIGHT}, 0.75: exponential(mean=1))", 0.25e-10 * -np.expm1(-5)),
        ("compound(5, pareto(shape=2.5, scale=10))", 0),
        ("compound(5, table(1: 0.5, 2: 0.5))", 1e-25),
    ],
)
def test_a_distribution_says_where_its_tail_becomes_an_estimate(text, expected):
    with np.errstate(all="ignore"):
        assert parse(text).resolution == pytest.approx(expected, rel=1e-6, abs=0)
