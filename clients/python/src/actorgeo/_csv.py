"""Tables to and from CSV, with every digit."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._digits import scientific

# The columns of users' labels, which are text even if they look like numbers.
_LABELS = ("id", "name", "station", "zone", "level", "class", "variant", "response", "variable")

# Results have an apostrophe before text that a spreadsheet would run.
_PROTECTION = re.compile("^'(?=[=+@\t\r-])")

_ROWS_AT_ONCE = 20_000


def with_named_index(table: pd.DataFrame) -> pd.DataFrame:
    """An index that has a name is data, and becomes a column."""
    levels = [name for name in table.index.names if name is not None and name not in table.columns]
    return table.reset_index(levels) if levels else table


def write_table(table: pd.DataFrame, path: Path) -> None:
    """Several times as fast as to_csv, which would add much to the time of a large job."""
    table = with_named_index(table)
    parts = [
        scientific(column.to_numpy()) if _has_long_numbers(column) else [_cells(column)] for _, column in table.items()
    ]
    columns = [part for column in parts for part in column]
    row = ",".join("%s" * len(column) for column in parts) + "\n"
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(map(_quoted, table.columns)) + "\n")
        for start in range(0, len(table), _ROWS_AT_ONCE):
            block = np.stack([column[start : start + _ROWS_AT_ONCE].astype(object) for column in columns], axis=1)
            file.write(row * len(block) % tuple(block.ravel().tolist()))


def _has_long_numbers(column: pd.Series) -> bool:
    if len(column) < _ROWS_AT_ONCE or not isinstance(column.dtype, np.dtype) or column.dtype.kind != "f":
        return False
    sample = column.iloc[:: len(column) // 1000].dropna()
    return bool((sample != sample.round(6)).mean() > 0.5)


def _cells(column: pd.Series) -> Any:
    """An array whose items print as the column's cells."""
    if column.dtype.kind == "f":
        values = column.to_numpy(dtype="float64", na_value=np.nan)
        missing = np.isnan(values)
        present = values[~missing]

        # Whole numbers become floats in pandas when one is missing, but as a label 2020 is not 2020.0.
        if (present == np.trunc(present)).all() and (abs(present) < 2**53).all():
            values = np.where(missing, 0, values).astype("int64")
        return np.where(missing, "NA", values.astype(object)) if missing.any() else values
    if column.dtype.kind in "iu" and not column.hasnans:
        return column.to_numpy()

    codes, levels = pd.factorize(column)
    if isinstance(levels, pd.DatetimeIndex) and (levels == levels.normalize()).all():
        levels = levels.date

    # A missing value has the code -1, which picks the last item.
    return np.array([*map(_quoted, levels), "NA"], dtype=object)[codes]


def _quoted(value: Any) -> str:
    text = str(value).upper() if isinstance(value, (bool, np.bool_)) else str(value)
    return '"' + text.replace('"', '""') + '"'


def read_table(path: Path) -> pd.DataFrame:
    table = pd.read_csv(
        path,
        float_precision="round_trip",
        dtype=dict.fromkeys(_LABELS, str),
        keep_default_na=False,
        na_values=[""],
        skip_blank_lines=False,
        low_memory=False,
    )
    for name, column in table.items():
        if column.dtype.kind == "O":
            protected = [text for text in column.unique() if isinstance(text, str) and _PROTECTION.match(text)]
            if protected:
                table[name] = column.mask(column.isin(protected), column.str[1:])
    table.columns = [_PROTECTION.sub("", name) for name in table.columns]
    return table
