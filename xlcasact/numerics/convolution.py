"""Convolution by direct sums, arranged as matrix products.

Sums of positive terms keep every digit of the smallest results, which a Fourier transform does not.
"""

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from xlcasact.catalogue import Array

BLOCK = 128


def in_blocks(values: Array, blocks: int) -> Array:
    """The values in rows of BLOCK, cut or filled with zeros."""
    padded = np.zeros(blocks * BLOCK)
    padded[: len(values)] = values[: len(padded)]
    return padded.reshape(blocks, BLOCK)


def blocks_for(length: int) -> int:
    return -(-length // BLOCK)


def shifted_rows(padded: Array) -> Array:
    """A view whose rows k * BLOCK + 1 to (k + 1) * BLOCK hold block k of a sequence at each delay, longest first.

    `padded` is the sequence with one block of zeros before it.
    """
    return sliding_window_view(padded, BLOCK)


def add_product(total: Array, left: Array, right: Array) -> None:
    """total += left @ right, with no temporary array. `total` must be contiguous."""
    scipy.linalg.blas.dgemm(1.0, right.T, left.T, 1.0, total.T, overwrite_c=True)


def convolve(x: Array, y: Array, length: int) -> Array:
    """The first `length` terms of the convolution of two sequences, or fewer where the rest are zero."""
    x, y = sorted((np.trim_zeros(x[:length], "b"), np.trim_zeros(y[:length], "b")), key=len)
    if not len(x):
        return np.zeros(1)
    if len(x) < BLOCK:
        return np.convolve(x, y)[:length]
    length = min(length, len(x) + len(y) - 1)
    total = np.zeros((blocks_for(length), BLOCK))
    reversed_y = np.ascontiguousarray(in_blocks(y, blocks_for(len(y)))[:, ::-1])
    delayed_x = shifted_rows(np.concatenate([np.zeros(BLOCK), x, np.zeros(2 * BLOCK)]))
    for block in range(min(blocks_for(len(x)) + 1, len(total))):
        target = total[block : block + len(reversed_y)]
        add_product(target, reversed_y[: len(target)], delayed_x[block * BLOCK + 1 : (block + 1) * BLOCK + 1].copy())
    return total.ravel()[:length]
