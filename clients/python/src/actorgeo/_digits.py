"""The decimal digits of many floats at once. Python prints an integer several times as fast as a float."""

from typing import Any

import numpy as np

# These are the powers of ten that a float holds exactly.
_POWERS = np.array([float(10**power) for power in range(23)])
_EXPONENTS = np.array([f"e-{power}" for power in range(23)], dtype=object)


def scientific(values: Any) -> list[Any]:
    """Each value as a whole number of 17 or 18 digits and an exponent, which together read back as that value."""
    values = values.astype("float64")
    is_usual = (abs(values) >= 1e-5) & (abs(values) < 1e17)
    usual = np.where(is_usual, values, 1)

    # Just below a power of ten the logarithm may round up. The margin keeps that from costing a digit.
    powers = 16 - np.floor(np.log10(abs(usual)) - 1e-9).astype("int64")
    product, error = _exact_product(usual, _POWERS[powers])
    digits = product.astype("int64") + np.rint(error).astype("int64")
    exponents = _EXPONENTS[powers]
    if not is_usual.all():
        digits = digits.astype(object)
        digits[~is_usual] = [repr(value) if value == value else "NA" for value in values[~is_usual].tolist()]
        exponents[~is_usual] = ""
    return [digits, exponents]


def _exact_product(a: Any, b: Any) -> tuple[Any, Any]:
    """Dekker's product: a b as it is rounded, and what the rounding lost."""
    a_high, a_low = _split(a)
    b_high, b_low = _split(b)
    product = a * b
    return product, ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low


def _split(value: Any) -> tuple[Any, Any]:
    """Two halves of 26 bits, whose products are exact."""
    scaled = value * (2**27 + 1)
    high = scaled - (scaled - value)
    return high, value - high
