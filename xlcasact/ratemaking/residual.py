"""The size of a residual market, against the size that drivers' records would explain."""

import numpy as np

from xlcasact.catalogue import (
    Each,
    EachFraction,
    EachNonNegative,
    EachNumber,
    EachPositive,
    require,
    with_blanks,
    worksheet_function,
)


@worksheet_function(example="=RATE_RESIDUAL_MARKET({0.79;0.66;0.38}, {0.116;0.193;0.269})")
def rate_residual_market(
    voluntary_share: EachFraction,
    frequency: EachNonNegative,
    fault_share: EachFraction = 0.5,
    years: EachPositive = 3,
    variance_to_mean: EachNumber = 1,
) -> Each:
    """How a class's voluntary market compares with the share of its risks expected to have a clean record.

    The expected count of at-fault claims is m = frequency x fault_share x years. The clean share is exp(-m) where the
    count is Poisson, and v^(-m / (v - 1)) where it is negative binomial with a variance of v times its mean.

    Args:
        voluntary_share: The share of the class's risks that is written voluntarily.
        frequency: The yearly claims for each risk.
        fault_share: The share of claims that count against a risk. Default 0.5.
        years: The years of record that underwriters look at. Default 3.
        variance_to_mean: The variance of the count over all those years, divided by its mean. Default 1, for Poisson.

    Columns:
        clean_share: The share of risks expected to have no at-fault claim.
        voluntary_ratio: The voluntary share over the clean share. Below 1, the residual market is larger than expected.
        residual_ratio: The residual market's share over the share with a claim; blank where none has a claim.

    Source:
        Harwayne, A Study of the Size of an Assigned Risk Plan (1961).
    """
    require(variance_to_mean >= 1, "variance_to_mean is {}; it must be 1 or more.", variance_to_mean)
    contagion = variance_to_mean - 1
    log_clean = -frequency * fault_share * years * np.where(contagion > 0, np.log1p(contagion) / contagion, 1)
    require(log_clean > -700, "frequency is {}, which leaves no risk a clean record; write 5% as 0.05.", frequency)
    clean = np.exp(log_clean)
    residual_ratio = np.where(log_clean < 0, (1 - voluntary_share) / -np.expm1(log_clean), np.nan)
    return with_blanks(np.column_stack([clean, voluntary_share / clean, residual_ratio]))
