"""Point estimates: the chain ladder, the methods that lean on an expected loss, and IBNR from case reserves."""

from itertools import accumulate

import numpy as np

from xlcasact.catalogue import (
    Array,
    ByRow,
    Count,
    Fraction,
    GappedList,
    NonNegativeList,
    NumberList,
    Positive,
    PositiveList,
    require,
    with_blanks,
    worksheet_function,
)
from xlcasact.triangles import Factors, Triangle
from xlcasact.triangles.amounts import latest_diagonal
from xlcasact.triangles.projection import projected, selected_factors, volume_factors

MOST_ITERATIONS = 1000
# Recoveries can take a share above 1. Above this it is a percentage or a factor, and Benktander's iterations diverge.
MOST_SHARE = 2


def _require_shares(share_reported: Array) -> None:
    require(
        ~(share_reported > MOST_SHARE),
        "share_reported holds {}; the most is {}. Give a fraction: 0.8 for 80%, or for a factor to ultimate of 1.25.",
        share_reported,
        MOST_SHARE,
    )


@worksheet_function(example='=RESERVE_CHAIN_LADDER({100,150,165;110,168,"";120,"",""})', apart=["factors"])
def reserve_chain_ladder(triangle: Triangle, factors: Factors | None = None, tail: Positive = 1.0) -> ByRow:
    """The chain ladder: each origin's latest amount times its factor to ultimate.

    Selected factors may run past the triangle's last age, and all of them apply. Where an origin needs a factor that
    the triangle cannot give, the function asks for a selection; it never assumes 1.

    Args:
        triangle: Cumulative amounts: a row for each origin, oldest first, and a column for each age.
        factors: Selected age-to-age factors. Default, and for a blank: the volume-weighted average.
        tail: The factor to ultimate from the end of the last age-to-age factor. Default 1.

    Columns:
        ultimate: The projected amount.
        reserve: The ultimate less the latest amount.
    """
    ultimate = projected(triangle, selected_factors(volume_factors(triangle), factors))[:, -1] * tail
    return np.column_stack([ultimate, ultimate - latest_diagonal(triangle)[0]])


@worksheet_function(example="=RESERVE_BF({900;400}, {1000;1100}, {0.9;0.4})", spread=["expected"])
def reserve_bf(
    reported: NumberList, expected: NumberList, share_reported: NonNegativeList, iterations: Count = 1
) -> ByRow:
    """The Bornhuetter-Ferguson method: the reserve is the unreported share of the expected ultimate.

    Each further iteration takes the last ultimate as the expected one. Two are Benktander's method, and many approach
    the chain ladder.

    Args:
        reported: The amount to date, by origin.
        expected: The expected ultimate, such as premium times an expected loss ratio.
        share_reported: The share of the ultimate expected by now, as TRI_SHARE_REPORTED gives it.
        iterations: How many times to apply the method, up to 1,000. Default 1.

    Columns:
        ultimate: The amount to date plus the reserve.
        reserve: The amount still to come.
    """
    require(iterations <= MOST_ITERATIONS, "iterations is {}; the most is {}.", iterations, MOST_ITERATIONS)
    _require_shares(share_reported)
    unreported = 1 - share_reported
    reserve = expected * unreported
    for _ in range(iterations - 1):
        reserve = (reported + reserve) * unreported
    return np.column_stack([reported + reserve, reserve])


def _decayed_sums(values: Array, decay: float) -> Array:
    """For each i, the sum over j of decay^|i - j| values[j], in one pass each way."""
    down, up = (list(accumulate(run.tolist(), lambda total, x: decay * total + x)) for run in (values, values[::-1]))
    return np.add(down, up[::-1]) - values


@worksheet_function(example="=RESERVE_CAPE_COD({900;400}, {1500;1600}, {0.9;0.4})")
def reserve_cape_cod(
    reported: GappedList, exposure: GappedList, share_reported: GappedList, decay: Fraction = 1.0
) -> ByRow:
    """The Cape Cod method: Bornhuetter-Ferguson with the expected ratio estimated from the same data.

    Origin i's ratio is sum(w reported) / sum(w exposure share_reported), where origin j weighs w = decay^|i - j|.
    A row with a blank has no result and no weight, but still counts in the distance between the others.

    Args:
        reported: The amount to date, by origin, oldest first.
        exposure: Premium or exposure, on one level for all origins.
        share_reported: The share of the ultimate expected by now, as TRI_SHARE_REPORTED gives it.
        decay: From 1 (default), one ratio for all origins, down to 0, which is the chain ladder.

    Columns:
        ultimate: The amount to date plus the reserve.
        reserve: The exposure times the expected ratio times the unreported share.
        expected_ratio: The expected ultimate for each unit of exposure.
    """
    for name, values in (("exposure", exposure), ("share_reported", share_reported)):
        require(~(values < 0), name + " holds {}; it must be 0 or more.", values)
    _require_shares(share_reported)
    complete = ~np.isnan(reported + exposure + share_reported)
    require(complete.any(), "No row has a value in each of reported, exposure and share_reported.")
    losses, used_up = (_decayed_sums(np.where(complete, x, 0.0), decay) for x in (reported, exposure * share_reported))
    require(
        (used_up > 0) | ~complete,
        "exposure times share_reported is 0 for all that origin {} gives weight to, so it has no expected ratio.",
        np.arange(1, len(reported) + 1),
    )
    ratio = np.where(complete, losses / used_up, np.nan)
    reserve = ratio * exposure * (1 - share_reported)
    return with_blanks(np.column_stack([reported + reserve, reserve, ratio]))


@worksheet_function(example="=RESERVE_FROM_CASE({100000;85000}, {1.7;1.35}, {3.9;1.95})")
def reserve_from_case(
    case_reserves: NumberList, reported_to_ultimate: PositiveList, paid_to_ultimate: PositiveList
) -> ByRow:
    """The ultimate and the IBNR from case reserves alone, on benchmark reported and paid factors.

    Case reserves are the share 1 / reported_to_ultimate - 1 / paid_to_ultimate of the ultimate. That share must be
    above 0. As it nears 0, a small change in either factor moves the result a long way.

    Args:
        case_reserves: The case reserves of each origin.
        reported_to_ultimate: The benchmark factor from reported losses to ultimate, at that origin's age.
        paid_to_ultimate: The benchmark factor from paid losses to ultimate.

    Columns:
        ultimate: The case reserves over their share.
        paid: The amount that the benchmark implies has been paid.
        ibnr: The ultimate less the implied paid and the case reserves. It includes development on known claims.

    Source:
        Atkinson, Calculating IBNR Based on Case Reserves (1989).
    """
    require(
        paid_to_ultimate > reported_to_ultimate,
        "paid_to_ultimate is {} where reported_to_ultimate is {}; it must be the larger of the two.",
        paid_to_ultimate,
        reported_to_ultimate,
    )
    ultimate = case_reserves / (1 / reported_to_ultimate - 1 / paid_to_ultimate)
    return np.column_stack([ultimate, ultimate / paid_to_ultimate, ultimate * (1 - 1 / reported_to_ultimate)])
