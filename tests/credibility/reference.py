"""Independent calculations, in plain loops, for the tests of the functions and of their workbooks."""

import numpy as np


def buhlmann_straub(ratios, weights):
    """Rows of estimate, credibility and own mean; then k, complement, between and within. None is a missing year."""
    risks = [
        [(r, w) for r, w in zip(*row, strict=True) if r is not None and w] for row in zip(ratios, weights, strict=True)
    ]
    sizes = [sum(w for _, w in risk) for risk in risks]
    means = [sum(r * w for r, w in risk) / size for risk, size in zip(risks, sizes, strict=True)]
    squares = sum(w * (r - mean) ** 2 for risk, mean in zip(risks, means, strict=True) for r, w in risk)
    within = squares / sum(len(risk) - 1 for risk in risks)
    sizes, means = np.array(sizes), np.array(means)
    total = sum(sizes)
    spread = sum(sizes * (means - sum(sizes * means) / total) ** 2)
    between = (spread - (len(risks) - 1) * within) * total / (total**2 - sum(sizes**2))
    z = sizes * between / (sizes * between + within)
    complement = sum(z * means) / sum(z)
    rows = np.column_stack([z * means + (1 - z) * complement, z, means])
    return rows, [within / between, complement, between, within]


def invented_block(risks, years, seed):
    """Ratios and weights of risks that truly differ, with a fifth of the later years missing."""
    generator = np.random.default_rng(seed)
    weights = generator.uniform(20, 400, (risks, years))
    ratios = generator.gamma(weights / 20, 20 / weights) * generator.uniform(0.3, 1.2, (risks, 1))
    missing = (generator.random((risks, years)) < 0.2) & (np.arange(years) > 0)
    return np.where(missing, None, ratios).tolist(), np.where(missing, None, weights).tolist()


def capped_relativities(blend, weights, current, up, down):
    """Bisection on the factor that balances the capped relativities."""
    low, high = 0.0, 100.0
    for _ in range(100):
        factor = (low + high) / 2
        capped = [min(max(factor * b, c * (1 - down)), c * (1 + up)) for b, c in zip(blend, current, strict=True)]
        low, high = (factor, high) if np.dot(weights, capped) < np.dot(weights, current) else (low, factor)
    return capped


def holdout_errors(credibility, observed, complement, later, weights):
    """The error for each row of credibilities."""
    return np.average((credibility * observed + (1 - credibility) * complement - later) ** 2, axis=-1, weights=weights)


def split_credibility(between, within):
    """The normal equations, from two lists of primary variance, excess variance and covariance."""
    between, within = (np.array([[m[0], m[2]], [m[2], m[1]]]) for m in (between, within))
    return np.linalg.solve(between + within, between.sum(axis=1))


def split_variances(primary, excess):
    """Mahler's Appendix A for complete blocks, by numpy's covariances: between, then within."""
    primary, excess = np.array(primary), np.array(excess)
    within = np.mean([np.cov(p, e) for p, e in zip(primary, excess, strict=True)], axis=0)
    between = np.cov(primary.mean(axis=1), excess.mean(axis=1)) - within / primary.shape[1]
    return [np.array([m[0, 0], m[1, 1], m[0, 1]]) for m in (between, within)]
