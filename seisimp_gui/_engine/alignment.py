"""Residual time shifts between two stacks."""

import numpy as np


def alignment_shifts(reference: np.ndarray, moving: np.ndarray, reach: int, window: int) -> np.ndarray:
    """For each sample, how many samples later `moving` is than `reference`, up to `reach`.

    Local correlations are squared, so that a reflection whose sign changes with angle still aligns.
    """
    from scipy.ndimage import uniform_filter1d

    def local(values: np.ndarray) -> np.ndarray:
        return uniform_filter1d(uniform_filter1d(values, window, mode="constant"), window, mode="constant")

    count = reference.shape[-1]
    padded = np.pad(moving, ((0, 0), (reach + 1, reach + 1)))
    short = max(window // 4, 3)
    products = (uniform_filter1d(reference * padded[:, lag : lag + count], short) for lag in range(2 * reach + 3))
    # Agreement in sign is the rule, so it breaks the tie between a peak and the troughs beside it.
    merit = np.array([local(product * np.where(product > 0, product, 0.5 * product)) for product in products])
    best = np.argmax(merit[1:-1], axis=0)[None] + 1
    before, peak, after = (np.take_along_axis(merit, best + offset, 0)[0] for offset in (-1, 0, 1))
    fraction = np.clip((after - before) / (2 * np.maximum(2 * peak - before - after, 1e-30)), -0.5, 0.5)
    shifts = np.clip(best[0] - 1 - reach + fraction, -reach, reach).astype(np.float32)
    weight = np.maximum(peak, 0)
    weight = weight / (weight.max(axis=-1, keepdims=True) + 1e-30)
    return local(shifts * weight) / (local(weight) + 1e-6)
