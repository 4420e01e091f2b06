"""What a two-stage projection matrix says about a population in the long run (Caswell 2001).

Each function takes one 2×2 matrix, or an array of them along its last two axes.
"""

import numpy as np
from numpy.typing import ArrayLike

from ._dynamics import spectral_radius
from ._values import InputError, Values, checked, plain


def _checked_matrix(matrix: ArrayLike) -> np.ndarray:
    entries = np.asarray(checked("each entry of a projection matrix", matrix))
    if entries.shape[-2:] != (2, 2):
        raise InputError(f"A projection matrix must be 2×2, but its shape is {entries.shape}.")
    return entries


def _dominant_value(matrix: np.ndarray) -> np.ndarray:
    return spectral_radius(
        matrix[..., 0, 0], matrix[..., 0, 1], matrix[..., 1, 0], matrix[..., 1, 1]
    )


def _dominant_vector(matrix: np.ndarray) -> np.ndarray:
    # Each row of the matrix gives the eigenvector; their sum survives either row being zero.
    rate = _dominant_value(matrix)
    juveniles = matrix[..., 0, 1] + np.maximum(rate - matrix[..., 1, 1], 0)
    adults = matrix[..., 1, 0] + np.maximum(rate - matrix[..., 0, 0], 0)
    return np.stack([juveniles, adults], axis=-1)


def growth_rate(matrix: ArrayLike) -> Values:
    """λ, the dominant eigenvalue: the factor by which the population comes to grow each year.

    For [[a, b], [c, d]], λ = (a + d + √((a − d)² + 4bc))/2 (Caswell 2001).

    >>> growth_rate([[0.0, 3.0], [0.5, 0.5]])
    1.5
    """
    return plain(_dominant_value(_checked_matrix(matrix)))


def stable_stage_structure(matrix: ArrayLike) -> np.ndarray:
    """The shares of juveniles and adults in the long run: w with Mw = λw (Caswell 2001).

    If both diagonal entries are zero, the shares alternate from year to year around w and never
    settle. They are `nan` if every mixture of the stages persists unchanged.

    >>> stable_stage_structure([[0.0, 3.0], [0.5, 0.5]]).round(3)
    array([0.667, 0.333])
    """
    vector = _dominant_vector(_checked_matrix(matrix))
    with np.errstate(invalid="ignore"):
        return vector / vector.sum(axis=-1, keepdims=True)


def reproductive_values(matrix: ArrayLike) -> np.ndarray:
    """What a juvenile and an adult add to future numbers: v with vM = λv (Caswell 2001).

    A juvenile counts 1. If juveniles add nothing, an adult's relative value is `inf`.

    >>> reproductive_values([[0.0, 3.0], [0.5, 0.5]])
    array([1., 3.])
    """
    vector = _dominant_vector(_checked_matrix(matrix).swapaxes(-1, -2))
    with np.errstate(divide="ignore", invalid="ignore"):
        adult = vector[..., 1] / vector[..., 0]
    return np.stack([np.ones_like(adult), adult], axis=-1)


def elasticities(matrix: ArrayLike) -> np.ndarray:
    """The percentage change in λ for a 1% change in each entry (Caswell 2001).

    e_ij = M_ij·v_i·w_j / (λ·v·w). The four sum to 1, or are `nan` where λ has no derivative.

    >>> elasticities([[0.0, 3.0], [0.5, 0.5]])
    array([[0. , 0.4],
           [0.4, 0.2]])
    """
    entries = _checked_matrix(matrix)
    structure, value = _dominant_vector(entries), _dominant_vector(entries.swapaxes(-1, -2))
    flows = entries * value[..., :, np.newaxis] * structure[..., np.newaxis, :]
    with np.errstate(invalid="ignore"):
        return flows / flows.sum(axis=(-2, -1), keepdims=True)
