"""Credibility estimated from a block of risks by years: the Bühlmann-Straub model."""

from dataclasses import dataclass

import numpy as np

from xlcasact.catalogue import Array, Block, ByRow, Row, require, with_blanks, worksheet_function, wrong_kind

_ROUNDING = 1e-13


def _less(values: Array, centre: Array | float) -> Array:
    """A difference, or 0 where it is only rounding. Credibility is a ratio of variances, however small both are."""
    return np.where(np.abs(values - centre) < _ROUNDING * np.abs(centre), 0.0, values - centre)


@dataclass(frozen=True)
class Experience:
    """Ratios and their weights, a row for each risk. A cell that is no observation has a weight of 0."""

    ratios: Array
    weights: Array

    @property
    def volumes(self) -> Array:
        return self.weights.sum(axis=1)

    @property
    def own_means(self) -> Array:
        """Each risk's weighted mean, or 0 where it has no weight."""
        return np.where(self.volumes > 0, (self.weights * self.ratios).sum(axis=1) / self.volumes, 0.0)

    @property
    def mean(self) -> float:
        return float(np.average(self.own_means, weights=self.volumes))

    def covariances(self, other: "Experience") -> tuple[float, float]:
        """The unbiased covariances between and within risks. With itself, the variances."""
        years = (self.weights > 0).sum(axis=1)
        risks = np.count_nonzero(years)
        require(risks > 1, "Fewer than two risks have experience. Give a row for each risk and a column for each year.")
        require(years.max() > 1, "No risk has two years of experience, so the variance within risks is unknown.")
        products = _less(self.ratios, self.own_means[:, None]) * _less(other.ratios, other.own_means[:, None])
        within = (self.weights * products).sum() / (years.sum() - risks)
        spread = self.volumes @ (_less(self.own_means, self.mean) * _less(other.own_means, other.mean))
        # This is total - sum(volume^2) / total, without its cancellation where one risk has nearly all the weight.
        running = np.cumsum(self.volumes)
        divisor = 2 * self.volumes[1:] @ (running[:-1] / running[-1])
        return float(_less(spread, (risks - 1) * within)) / divisor, within


def read_experience(weights: Array | None, **blocks: Array) -> list[Experience]:
    """Blocks of ratios that share their weights. A cell counts only where every block has a value."""
    (first, ratios), *others = blocks.items()
    weights = np.ones(ratios.shape) if weights is None else weights
    for name, block in [*others, ("weights", weights)]:
        if block.shape != ratios.shape:
            raise wrong_kind(
                f"{name} is {block.shape[1]} columns wide and {first} is {ratios.shape[1]}; they must be equally wide."
            )
    require(~(weights < 0), "weights holds {}; each must be 0 or more.", weights)
    observed = (weights > 0) & ~np.isnan(list(blocks.values())).any(axis=0)
    return [Experience(np.where(observed, block, 0.0), np.where(observed, weights, 0.0)) for block in blocks.values()]


def _credibility_and_complement(experience: Experience) -> tuple[Array, float]:
    between, within = experience.covariances(experience)
    require(np.isfinite([between, within]), "The variances overflow. Give ratios and weights in a larger unit.")
    volumes = experience.volumes
    if between <= 0:
        return np.zeros(len(volumes)), experience.mean
    credibility = np.where(volumes > 0, volumes / (volumes + within / between), 0.0)
    return credibility, float(np.average(experience.own_means, weights=credibility))


@worksheet_function(
    example="=CRED_BUHLMANN_STRAUB({0.6,0.7,0.5;0.9,1.1,0.8;0.4,0.6,0.5}, {100,110,120;40,45,50;300,280,310})"
)
def cred_buhlmann_straub(ratios: Block, weights: Block | None = None) -> ByRow:
    """The Bühlmann-Straub estimate for each risk, from a block of risks by years. Years may be missing.

    The credibility is w / (w + K), where w is the risk's total weight and K comes from the unbiased variances that
    CRED_VARIANCES shows. The complement is the credibility-weighted mean, so the estimates, weighted by w, add to the
    actual losses.

    A variance between risks that is estimated below zero gives a credibility of zero. Every estimate is then the
    weighted mean of all the data. A year with a blank ratio, or a blank or zero weight, is left out.

    Args:
        ratios: Loss ratios, pure premiums or frequencies: a row for each risk and a column for each year.
        weights: The premium or exposure behind each ratio, in a block of the same shape. Default: equal.

    Columns:
        estimate: The credibility-weighted ratio.
        credibility: The weight given to the risk's own mean.
        own_mean: The weighted mean of the risk's ratios. Blank if it has no weight.

    Source:
        Bühlmann and Straub, Glaubwürdigkeit für Schadensätze (1970).
    """
    (experience,) = read_experience(weights, ratios=ratios)
    credibility, complement = _credibility_and_complement(experience)
    estimate = credibility * experience.own_means + (1 - credibility) * complement
    own_means = np.where(experience.volumes > 0, experience.own_means, np.nan)
    return with_blanks(np.column_stack([estimate, credibility, own_means]))


@worksheet_function(
    example="=CRED_VARIANCES({0.6,0.7,0.5;0.9,1.1,0.8;0.4,0.6,0.5}, {100,110,120;40,45,50;300,280,310})"
)
def cred_variances(ratios: Block, weights: Block | None = None) -> Row:
    """The variances, K and complement behind CRED_BUHLMANN_STRAUB.

    Within is the weighted sum of squares about each risk's own mean, over the number of observations less the
    number of risks, R. Between is (the weighted sum of squares of the risks' means - (R - 1) within) /
    (W - sum(w^2) / W), where w is a risk's total weight and W is the sum of these.

    Between is shown as estimated. At zero or below, the credibility is zero and k is blank.

    Args:
        ratios: Loss ratios, pure premiums or frequencies: a row for each risk and a column for each year.
        weights: The premium or exposure behind each ratio, in a block of the same shape. Default: equal.

    Columns:
        k: Within over between, in the unit of the weights.
        mean: The credibility-weighted mean, which takes the complement of credibility.
        between: The variance of the hypothetical means.
        within: The expected process variance, for a weight of 1.

    Source:
        Bühlmann and Straub, Glaubwürdigkeit für Schadensätze (1970).
    """
    (experience,) = read_experience(weights, ratios=ratios)
    between, within = experience.covariances(experience)
    _, complement = _credibility_and_complement(experience)
    return [within / between if between > 0 else None, complement, between, within]
