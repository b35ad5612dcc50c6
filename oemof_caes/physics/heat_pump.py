"""Air heat pumps."""

import numpy as np

_KELVIN = 273.15
_LEAST_LIFT = 5.0  # K; keeps the ratio finite on the hottest days


def coefficient_of_performance(
    air: np.ndarray, supply: float = 50.0, quality: float = 0.41
) -> np.ndarray:
    """MWh of heat per MWh of electricity, for air and supply temperatures in degrees C.

    `quality` is the share of the Carnot ratio that is reached. The defaults are those of
    Büchele (2013), equation 50, tuned to a mean of about 3.5 in Vienna.
    """
    return quality * (supply + _KELVIN) / np.maximum(supply - air, _LEAST_LIFT)
