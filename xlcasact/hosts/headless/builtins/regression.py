"""LINEST and TREND, and the same on logarithms."""

import math
from functools import partial
from typing import Any

import numpy as np

from xlcasact.catalogue.errors import ErrorValue
from xlcasact.hosts.headless.builtins.arithmetic import all_numbers, finite_matrix
from xlcasact.hosts.headless.builtins.table import Call, builtin
from xlcasact.hosts.headless.values import Matrix, disputed, need


class _Regression:
    """Least squares. Each row of `design` is an observation, and a constant is its last column."""

    def __init__(self, logs: bool, ys: Matrix, xs: Matrix | None, constant: bool) -> None:
        y = all_numbers(ys)
        self.given = np.arange(1.0, y.size + 1).reshape(y.shape) if xs is None else all_numbers(xs)
        self.simple, self.down, self.constant = self.given.shape == y.shape, y.shape[1] == 1, constant
        need(not logs or (y > 0).all())
        self.y = np.log(y.ravel()) if logs else y.ravel()
        design = self.design(self.given)
        need(len(design) == y.size and (self.simple or 1 in y.shape), ErrorValue.REF)
        scale = np.linalg.norm(design, axis=0)
        if len(design) < len(scale) or not scale.all() or np.linalg.cond(design / scale) > 1e7:
            raise disputed("it fits a regression whose columns are all but dependent")
        inverse = np.linalg.pinv(design / scale) / scale[:, None]
        self.coefficients, self.spread = inverse @ self.y, np.linalg.norm(inverse, axis=1)
        self.residual = float(((self.y - design @ self.coefficients) ** 2).sum())

    def design(self, x: np.ndarray) -> np.ndarray:
        columns = x.reshape(-1, 1) if self.simple else x if self.down else x.T
        return np.column_stack([columns, np.ones(len(columns))]) if self.constant else columns

    def in_excels_order(self, values: np.ndarray, without_constant: Any) -> list[Any]:
        """The last variable comes first, and the constant last."""
        listed = values.tolist()
        return [*listed[-2::-1], listed[-1]] if self.constant else [*listed[::-1], without_constant]

    def statistics(self) -> list[list[Any]]:
        freedom, variables = len(self.y) - len(self.coefficients), len(self.coefficients) - self.constant
        total = float(((self.y - self.y.mean() * self.constant) ** 2).sum())
        if not freedom or self.residual <= 1e-20 * float(self.y @ self.y):
            raise disputed("it asks for the errors of a perfect fit")
        error, explained = math.sqrt(self.residual / freedom), total - self.residual
        pairs = [
            [explained / total, error],
            [explained / variables / error**2, float(freedom)],
            [explained, self.residual],
        ]
        padding = [ErrorValue.NA] * (variables - 1)
        return [self.in_excels_order(error * self.spread, ErrorValue.NA), *([*pair, *padding] for pair in pairs)]


def _estimates(logs: bool, call: Call, ys: Matrix, *more: Any) -> Matrix:
    xs, constant, statistics = call.optional(more, 3)
    fit = _Regression(logs, ys, xs, constant is not False)
    first = fit.in_excels_order(fit.coefficients, 0.0)
    return Matrix.of_rows([list(map(math.exp, first)) if logs else first, *(fit.statistics() if statistics else [])])


def _fitted(logs: bool, call: Call, ys: Matrix, *more: Any) -> Matrix:
    xs, new, constant = call.optional(more, 3)
    fit = _Regression(logs, ys, xs, constant is not False)
    x = fit.given if new is None else all_numbers(new)
    need(fit.design(x).shape[1] == len(fit.coefficients), ErrorValue.REF)
    values = (fit.design(x) @ fit.coefficients).reshape(x.shape if fit.simple else (-1, 1) if fit.down else (1, -1))
    with np.errstate(all="ignore"):
        return finite_matrix(np.exp(values) if logs else values)


builtin("LINEST", "a|abb", sees_call=True)(partial(_estimates, False))
builtin("LOGEST", "a|abb", sees_call=True)(partial(_estimates, True))
builtin("TREND", "a|aab", sees_call=True)(partial(_fitted, False))
builtin("GROWTH", "a|aab", sees_call=True)(partial(_fitted, True))
