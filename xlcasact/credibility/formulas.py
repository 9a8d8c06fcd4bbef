"""Credibility as a formula of volume: the classical rule and Bühlmann's, with their constants."""

import numpy as np
import scipy

from xlcasact.catalogue import (
    Array,
    Each,
    EachFraction,
    EachNonNegative,
    EachPositive,
    NonNegativeList,
    NumberList,
    Row,
    require,
    worksheet_function,
)


def shares(weights: Array | None, rows: int, name: str = "weights") -> Array:
    """Weights scaled to add to 1. Where they are omitted, the rows are equal."""
    if weights is None:
        return np.full(rows, 1 / rows)
    require(weights.max() > 0, f"Every value in {name} is 0; at least one must be above 0.")
    scaled = weights / weights.max()
    return scaled / scaled.sum()


@worksheet_function(example="=CRED_FULL_STANDARD(0.9, 0.05)")
def cred_full_standard(
    probability: EachFraction,
    margin: EachPositive,
    severity_cv: EachNonNegative = 0,
    variance_to_mean: EachNonNegative = 1,
) -> Each:
    """The expected number of claims for full credibility: losses then fall within a margin of their mean.

    (z / margin)^2 (variance_to_mean + severity_cv^2), where z is the normal quantile at (1 + probability) / 2.
    The defaults give the standard for a Poisson frequency: 1,082 claims at 90% and 5%. For severity alone, give a
    variance_to_mean of 0.

    Args:
        probability: The chance of falling within the margin, above 0 and below 1.
        margin: The distance allowed on either side, as a fraction of the mean, such as 0.05.
        severity_cv: The standard deviation of a claim's size over its mean. Default 0.
        variance_to_mean: The variance of the claim count over its mean. Default 1, as for a Poisson count.

    Source:
        Dean, An Introduction to Credibility (1997).
    """
    require((probability > 0) & (probability < 1), "probability is {}; it must be above 0 and below 1.", probability)
    require(margin <= 1, "margin is {}; it must be a fraction of the mean, such as 0.05 for 5%.", margin)
    z = np.sqrt(2) * scipy.special.erfinv(probability)
    return (z / margin) ** 2 * (variance_to_mean + severity_cv**2)


@worksheet_function(example="=CRED_CLASSICAL({100;500;2000}, 1082)")
def cred_classical(volume: EachNonNegative, full_standard: EachPositive, power: EachPositive = 0.5) -> Each:
    """Classical, or limited fluctuation, credibility: (volume / full_standard)^power, and at most 1.

    Args:
        volume: The claims, exposure, premium or expected losses behind the experience.
        full_standard: The volume that is fully credible, in the same unit.
        power: Default 0.5, the square root rule. Workers' compensation has used 2/3.

    Source:
        Mahler, Credibility: Practical Applications (1989), Exhibit 4, formulas 1 and 2.
    """
    return np.minimum(volume / full_standard, 1.0) ** power


@worksheet_function(example="=CRED_BUHLMANN({100;500;2000}, 350)")
def cred_buhlmann(
    volume: EachNonNegative,
    k: EachNonNegative,
    heterogeneity: EachNonNegative = 0,
    parameter_uncertainty: EachPositive = 1,
) -> Each:
    """Bühlmann's credibility, volume / (volume + k), or its refinement for mixed and shifting risks.

    Z = (volume + I) / (J volume + k + I), where I is heterogeneity and J is parameter_uncertainty. Where volume and I
    are both 0, Z is 0.

    Args:
        volume: The years, claims, exposure or expected losses behind the experience.
        k: The expected process variance over the variance of the hypothetical means, in the unit of volume.
        heterogeneity: Mahler's I, for differences within a risk, in the unit of volume. Above 0, the smallest risk
            keeps some credibility. Default 0.
        parameter_uncertainty: Mahler's J, for risks that shift over time: 1 or more. The largest risk's credibility
            is 1 / J. Default 1.

    Source:
        Mahler, Credibility: Practical Applications (1989), Exhibit 4, formulas 3 to 6.
    """
    require(parameter_uncertainty >= 1, "parameter_uncertainty is {}; it must be 1 or more.", parameter_uncertainty)
    credited = volume + heterogeneity
    return np.where(credited > 0, credited / (parameter_uncertainty * volume + k + heterogeneity), 0.0)


@worksheet_function(example="=CRED_BUHLMANN_K({10;15}, {50;50})")
def cred_buhlmann_k(
    means: NumberList, weights: NonNegativeList | None = None, process_variances: NonNegativeList | None = None
) -> Row:
    """Bühlmann's K for a known mix of types of risk. To estimate it from experience, use CRED_VARIANCES.

    K is the expected process variance over the variance of the hypothetical means. It is #NUM! where all types have
    the same mean, since experience then tells nothing.

    Args:
        means: The mean of each type, for one unit of volume.
        weights: The number or share of risks of each type. Default: equal.
        process_variances: The variance of one unit of each type. Default: its mean, as for Poisson counts.

    Columns:
        k: Within over between.
        mean: The mean of all risks.
        between: The variance of the hypothetical means.
        within: The expected process variance.

    Source:
        Mahler, An Introduction to Basic Credibility (1997).
    """
    if process_variances is None:
        require(means >= 0, "means holds {}; a Poisson mean is 0 or more. Give process_variances.", means)
        process_variances = means
    share = shares(weights, len(means))
    require(np.ptp(means[share > 0]) > 0, "Every type has the same mean, so K is infinite and the credibility is 0.")
    mean = share @ means
    between, within = share @ (means - mean) ** 2, share @ process_variances
    return [within / between, mean, between, within]
