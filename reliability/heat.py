"""The Arrhenius law, which pass/fail results and measured values share."""

import numpy as np
from numpy.typing import ArrayLike

from reliability.numerics import Array

BOLTZMANN = 8.617333262e-5  # eV per kelvin
MOST_ENERGY = 5.0  # eV; no process of ageing has more
MOST_TEMPERATURES = 50


def heat_of(kelvin: ArrayLike, storage: float) -> Array:
    """Times an activation energy, the log of how much faster things age than in storage."""
    return (1 / storage - 1 / np.asarray(kelvin, float)) / BOLTZMANN
