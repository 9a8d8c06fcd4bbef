import numpy as np
import pytest

from tests.workbooks.support import overall_check, refreshed

NAME = "1986-pinto-excess-loss-development"
MODELS = {
    "olt": (1.5, 0.03, 1.2, -2, 4, -2.5),
    "mc": (1.9, 0.05, 2, -2.4, 3, -2),
    "products": (1.2, 0.02, 1, -3, 9, -3),
}


def factors(name, multiples, intervals):
    first_a, first_b, a_scale, a_power, b_scale, b_power = MODELS[name]
    later = np.arange(2.0, intervals + 1)
    powers = np.diff(np.cumprod([first_b, *1 + b_scale * later**b_power]), prepend=0)
    return np.array([first_a, *1 + a_scale * later**a_power]) * np.reshape(multiples, (-1, 1)) ** powers


def study(lines, retentions, observed, last, limit):
    multiples = 2.0 ** np.arange(retentions)
    return {
        "retentions": 5e4 * multiples,
        "highest_retention_fitted": 1e9,
        "last_interval": last,
        "paid_intervals": last,
        "log_decimals": None,
        "parameter_overrides": None,
        "excess_ratios": np.outer(multiples**-0.7, [0.5] * lines),
        "early_paid_ratios": np.outer(np.linspace(0.1, 0.6, observed), [1] * lines),
        "layer_line": lines,
        "layer_attachment": 1e5,
        "layer_limit": limit,
        "layer_limits": [5e4],
        "layer_attachments": [5e4],
        "raa_factors": [1.1] * 20 if lines == 3 else None,
    } | {
        f"{name}_actual_factors": factors(name, multiples, observed) if n < lines else None
        for n, name in enumerate(MODELS)
    }


SCENARIOS = {"one small line, unlimited": study(1, 3, 3, 12, None), "the room full": study(3, 12, 12, 40, 7e5)}


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_layers_factors_are_those_of_the_model_behind_the_data(label):
    inputs = SCENARIOS[label]
    results, name, last = refreshed(NAME, inputs), list(MODELS)[inputs["layer_line"] - 1], inputs["last_interval"]
    assert results[f"{name}_parameters"] == pytest.approx([*MODELS[name], 5e4])
    assert results[f"{name}_fitted_factors"] == pytest.approx(factors(name, inputs["retentions"] / 5e4, last).T)

    bottom, top = np.cumprod(factors(name, [2, 16], last)[:, ::-1], axis=1)[:, ::-1]
    above = 8**-0.7 if inputs["layer_limit"] else 0
    reported = (1 - above) / (1 / bottom - above / top)
    early = inputs["early_paid_ratios"][:, 0]
    ratios = np.append(early, 1 - 0.4 * 0.67 ** np.arange(1, last - len(early) + 1))
    assert results["layer_reported"] == pytest.approx(reported)
    assert results["layer_paid"] == pytest.approx(reported / ratios)
    assert results["paid_factors"][:, -1].prod() == pytest.approx(bottom[0] / 0.1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"olt_actual_factors": factors("olt", range(1, 9), 4)}, "a row has no retention"),
        ({"mc_actual_factors": factors("mc", range(1, 8), 4) * [1, 1, 1, 0.9]}, "M&C: there is no fit"),
        ({"layer_limit": 5e6}, "Layer: a layer reaches outside"),
    ],
)
def test_mistakes_fail_the_check(change, message):
    assert message in overall_check(NAME, change)
