"""The stacked denoising autoencoder of section 7.3, with a logistic unit on top for each model.

scikit-learn's networks can neither be stacked and then tuned as a whole, nor use conjugate gradients.
"""

from itertools import accumulate

import numpy as np
from scipy.optimize import minimize

from ..arrays import Floats
from ..progress import Progress, part

WIDTHS = (100, 100, 100)
CORRUPTION = 0.1  # the variance of the noise
PRETRAINING, TUNING = 25, 40  # conjugate gradient steps
DECAY = 1e-3  # on the squared weights

Layers = list[Floats]  # each (inputs + 1, outputs): weights, and then a row of biases


def train(descriptors: Floats, suits: Floats, rng: np.random.Generator, progress: Progress) -> Layers:
    def fresh(inputs: int, outputs: int) -> Floats:
        return rng.normal(0, (inputs + outputs) ** -0.5, (inputs + 1, outputs)).astype(np.float32)

    inputs = visible = _inputs(descriptors)
    layers = []
    for depth, width in enumerate(WIDTHS):
        corrupted = visible + rng.normal(0, CORRUPTION**0.5, visible.shape).astype(np.float32)
        pair = [fresh(visible.shape[1], width), fresh(width, visible.shape[1])]
        layers.append(_descend(pair, corrupted, visible, False, part(progress, depth / 6, (depth + 1) / 6))[0])
        visible = np.tanh(_affine(visible, layers[-1]))
    layers.append(fresh(WIDTHS[-1], suits.shape[1]))
    return _descend(layers, inputs, suits.astype(np.float32), True, part(progress, 0.5, 1))


def chances(layers: Layers, descriptors: Floats) -> Floats:
    """(people, models): that a model suits a person."""
    return _logistic(_forward(layers, _inputs(descriptors))[-1].astype(float))


def loss(layers: Layers, inputs: Floats, targets: Floats, logistic: bool) -> tuple[float, Layers]:
    """The cross-entropy of logistic outputs, or else the squared error of tanh ones, and its gradient."""
    *values, top = _forward(layers, inputs)
    if logistic:
        total, slope = (np.logaddexp(0, top) - targets * top).sum(dtype=float), _logistic(top) - targets
    else:
        output = np.tanh(top)
        total, slope = 0.5 * ((output - targets) ** 2).sum(dtype=float), (output - targets) * (1 - output**2)
    gradient: Layers = []
    for layer, value in zip(layers[::-1], values[::-1], strict=True):
        gradient.insert(0, np.vstack([value.T @ slope, slope.sum(axis=0)]) / len(inputs) + DECAY * layer)
        if value is not inputs:
            slope = slope @ layer[:-1].T * (1 - value**2)
    return total / len(inputs) + 0.5 * DECAY * sum(float((layer**2).sum()) for layer in layers), gradient


def _inputs(descriptors: Floats) -> Floats:
    return (2 * descriptors - 1).astype(np.float32)


def _forward(layers: Layers, inputs: Floats) -> list[Floats]:
    """What each layer takes in, and last what the top one sums to."""
    values = [inputs]
    for layer in layers[:-1]:
        values.append(np.tanh(_affine(values[-1], layer)))
    return [*values, _affine(values[-1], layers[-1])]


def _logistic(values: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(values / 2)


def _affine(values: Floats, layer: Floats) -> Floats:
    return values @ layer[:-1] + layer[-1]


def _descend(layers: Layers, inputs: Floats, targets: Floats, logistic: bool, progress: Progress) -> Layers:
    cuts, steps = list(accumulate(layer.size for layer in layers))[:-1], TUNING if logistic else PRETRAINING
    taken = iter(range(steps + 1))

    def unpacked(flat: Floats) -> Layers:
        pieces = np.split(flat.astype(np.float32), cuts)
        return [piece.reshape(layer.shape) for piece, layer in zip(pieces, layers, strict=True)]

    def packed(pieces: Layers) -> Floats:
        return np.concatenate([piece.ravel() for piece in pieces]).astype(float)

    def objective(flat: Floats) -> tuple[float, Floats]:
        value, gradient = loss(unpacked(flat), inputs, targets, logistic)
        return value, packed(gradient)

    def report(_: Floats) -> None:
        progress(next(taken) / steps, "Training the network")

    found = minimize(objective, packed(layers), jac=True, method="CG", callback=report, options={"maxiter": steps})
    return unpacked(found.x)
