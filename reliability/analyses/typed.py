"""Lists of numbers that the user types into a box."""

import re

import numpy as np

from reliability.errors import InputError, require

_RANGE = re.compile(r"(\S+?)(?: to |(?<=\d) ?[-–~] ?)(\S+)(?: by (\S+))?")


def typed_numbers(text: str, where: str) -> list[float]:
    """From a list such as "1, 2.5, 4 to 20 by 4"."""
    values: list[float] = []
    for part in map(str.strip, re.split("[,;]", text)):
        try:
            if span := _RANGE.fullmatch(part):
                first, last, step = (float(item or 1) for item in span.groups())
                count = int((last - first) / step + 1e-9) + 1
                if not (step > 0 and 0 < count <= 1000):
                    raise ValueError
                found = np.round(first + step * np.arange(count), 12).tolist()
            else:
                found = list(map(float, part.split()))
            if not all(0 <= value < np.inf for value in found):
                raise ValueError
        except (ValueError, ArithmeticError):
            raise InputError(
                f"{where}: '{part}' is not a number of 0 or more, or a range of up to 1,000 steps "
                "such as '2 to 20 by 2'."
            ) from None
        values += found
    return values


def typed_rows(text: str, where: str, holding: str) -> list[tuple[int, tuple[float, float]]]:
    """A pair of numbers on each line, with the line's number."""
    rows = []
    for row, line in enumerate(text.splitlines(), 1):
        if pair := typed_numbers(line, f"Row {row} of {where}"):
            require(len(pair) == 2, f"Row {row} of {where} needs two numbers: {holding}.")
            rows.append((row, (pair[0], pair[1])))
    return rows
