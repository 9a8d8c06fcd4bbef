import numpy as np
import pytest
from scipy import optimize, special

from tests.workbooks.support import overall_check, refreshed

NAME = "1997-philbrick-risk-margins"
BASIS = {"loss_family": "gamma", "loss_cv": 0.3, "deficit_ratio": 0.01, "interest_rate": 0.03, "required_return": 0.1}
SCENARIOS = {
    "one payment": BASIS | {"expected_payments": [5e8], "payment_timing": 1, "yearly_cv": [np.nan]},
    "the room full": BASIS
    | {
        "expected_payments": np.append(4e6 * 0.9 ** np.arange(48), [0, 1000]),
        "payment_timing": 0.25,
        "yearly_cv": np.repeat([np.nan, 0.5], [45, 5]),
    },
}


def gamma_asset_factor(cv):
    shape = cv**-2

    def deficit(assets):
        return special.gammaincc(shape + 1, assets * shape) - assets * special.gammaincc(shape, assets * shape)

    return optimize.brentq(lambda assets: deficit(assets) - 0.01, 1, 10)


@pytest.mark.parametrize("label", SCENARIOS)
def test_the_margins_follow_the_payments(label):
    inputs = SCENARIOS[label]
    results = refreshed(NAME, inputs)
    loss, narrow, rows = 0.0, 0.0, []
    for payment, cv in zip(inputs["expected_payments"][::-1], inputs["yearly_cv"][::-1], strict=True):
        loss = loss / 1.03 + payment / 1.03 ** inputs["payment_timing"]
        broad = (gamma_asset_factor(np.nan_to_num(cv, nan=0.3)) - 1) * loss
        narrow = (0.07 * broad + narrow) / 1.1
        rows.insert(0, [loss, broad, narrow, narrow, broad - narrow, 0.1])
    names = ["unpaid_loss", "broad_margin", "narrow_margin", "second_narrow_margin", "surplus", "surplus_return"]
    assert np.transpose([results[name] for name in names]) == pytest.approx(np.array(rows))


def test_a_year_left_blank_fails_the_check():
    assert "blank row" in overall_check(NAME, {"expected_payments": [300, None, 100]})
