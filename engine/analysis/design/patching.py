"""Quick, good rotations, which give the solver something to prove or to beat."""

import numpy as np

from ...arrays import Array

_GAIN = 1e-7


def total(weights: Array, order: Array) -> float:
    """The weight of going once round."""
    return float(weights[order, np.roll(order, -1)].sum())


def patched(weights: Array, successors: Array) -> Array:
    """One rotation from several, by the cheapest swaps of two successors (Karp's patching)."""
    successors = successors.copy()
    while True:
        order = [0]
        while successors[order[-1]]:
            order.append(successors[order[-1]])
        if len(order) == len(weights):
            return np.array(order)
        inside, outside = np.array(order)[:, None], np.delete(np.arange(len(weights)), order)
        extra = weights[inside, successors[outside]] + weights[outside, successors[inside]]
        extra -= weights[inside, successors[inside]] + weights[outside, successors[outside]]
        row, column = np.unravel_index(extra.argmin(), extra.shape)
        pair = np.array([order[row], outside[column]])
        successors[pair] = successors[pair[::-1]]


def improved(weights: Array, order: Array) -> Array:
    """Swap two neighbouring stretches of the rotation, for as long as that saves anything."""
    size, unchanged = len(order), 0
    later = np.triu(np.ones((size - 1, size - 1), bool), 1)
    while size > 2 and unchanged < size:
        order = np.roll(order, -1)
        # 0 | 1..j | j+1..k | k+1.. becomes 0 | j+1..k | 1..j | k+1..
        here, after = order[1:], np.roll(order, -1)[1:]
        cut = weights[here, after]
        change = weights[here][:, after] + (weights[order[0], after] - cut)[:, None]
        change += weights[here, order[1]] - cut - weights[order[0], order[1]]
        j, k = np.unravel_index(np.where(later, change, 0).argmin(), change.shape)
        unchanged += 1
        if j < k and change[j, k] < -_GAIN:
            parts = order[:1], order[j + 2 : k + 2], order[1 : j + 2], order[k + 2 :]
            order, unchanged = np.concatenate(parts), 0
    return order
