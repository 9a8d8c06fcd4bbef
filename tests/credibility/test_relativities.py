import numpy as np
import pytest

import xlcasact as x
from tests.credibility.reference import capped_relativities
from tests.support import case, case_inputs, refused


def test_the_blend_is_mahler_exhibit_20_and_the_relativities_average_one():
    name = "1997-mahler-basic-credibility"
    inputs = case_inputs(name)
    claims = inputs["seven_year_claims"]
    found = x.cred_relativities(inputs["combined_relativity"], 1, x.cred_classical(claims, 2500), claims)
    assert found[:, 2] == pytest.approx(case(name)["figures"]["estimated_relativity"]["printed"], abs=0.001)
    assert found[:, 0] == pytest.approx(found[:, 2] / np.average(found[:, 2], weights=claims))


def test_what_a_cap_holds_back_is_spread_over_the_others():
    found = x.cred_relativities([1.6, 0.8, 0.6], 1, 1, [1, 1, 1], max_increase=0.25)
    assert found[:, 0] == pytest.approx([1.25, 1.0, 0.75])


@pytest.mark.parametrize(("up", "down"), [(0.1, 0.1), (0.02, 0.5), (0.5, 0.01), (0, 0), (0, 0.2), (0.2, 0), (9, 1)])
def test_capped_relativities_balance_within_their_caps(up, down):
    generator = np.random.default_rng(2)
    observed, current, weights = generator.lognormal(0, 0.5, (3, 40))
    credibility = generator.random(40)
    found = x.cred_relativities(observed, 1.1, credibility, weights, current, up, down)[:, 0]
    blend = credibility * observed + (1 - credibility) * 1.1
    assert found == pytest.approx(capped_relativities(blend, weights, current, up, down))
    assert found @ weights == pytest.approx(current @ weights, rel=1e-13)


def test_a_class_with_no_weight_does_not_move_where_the_caps_balance_each_other():
    found = x.cred_relativities([1.6, 0.4, 1.05], 1, 1, [1, 1, 0], None, 0.1, 0.1)
    assert found[:, 0] == pytest.approx([1.1, 0.9, 1.05])


def test_caps_that_cannot_balance_are_refused():
    with refused("#NUM!", "cannot balance"):
        x.cred_relativities([0, 2], 1, 1, [1, 1], None, 0.1, 0.5)
