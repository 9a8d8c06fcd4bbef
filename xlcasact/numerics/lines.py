"""Straight lines."""

from xlcasact.catalogue import Array


def fit_line(x: Array, y: Array) -> tuple[float, float]:
    """The intercept and the slope by least squares. x must hold two different values."""
    centre = x.mean()
    spread = x - centre
    slope = spread @ (y - y[0]) / (spread @ spread)
    return y.mean() - slope * centre, slope
