"""LAS 2.0 that plain readers read back unchanged."""

import io
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._version import __version__
from ..text import one_line
from ..writing import atomic

_NULL = -999.25


class LasCurve(NamedTuple):
    mnemonic: str
    unit: str
    description: str
    values: np.ndarray


def safe_mnemonic(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Z0-9]+", "_", letters.upper()).strip("_") or "X"


def write_las(
    path: Path, well: str, curves: list[LasCurve], remarks: list[str], lengths: dict[str, float] | None = None
) -> None:
    """The first curve is the index. `lengths` are further header items, in metres."""
    import lasio

    las = lasio.LASFile()
    del las.version["DLM"]
    las.well["NULL"].value = _NULL
    las.well["WELL"].value = _field(well)
    las.well["SRVC"].value = f"SeisImp {__version__}"
    for mnemonic, metres in (lengths or {}).items():
        las.well[mnemonic] = lasio.HeaderItem(mnemonic, "m", metres)
    for curve in curves:
        las.append_curve(
            curve.mnemonic, curve.values, unit=re.sub(r"[\s:]", "", curve.unit), descr=_field(curve.description)
        )
    las.other = "\n".join(one_line(remark).lstrip("~# ") for remark in remarks)
    index = curves[0].values
    steps = np.diff(index)
    step = float(np.mean(steps)) if len(steps) and np.ptp(steps) < 2e-3 * abs(steps[0]) else 0.0
    # lasio formats rows one value at a time, so it writes only the header.
    table = np.nan_to_num(np.column_stack([curve.values for curve in curves]), nan=_NULL, posinf=_NULL, neginf=_NULL)
    for item in las.curves:
        item.data = item.data[[0, -1]]
    text = io.StringIO()
    las.write(text, version=2.0, wrap=False, STRT=f"{index[0]:.4f}", STOP=f"{index[-1]:.4f}", STEP=f"{step:.5f}")
    header = text.getvalue().rpartition("\n~A")[0] + "\n~ASCII\n"
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        file.write(header if header.isascii() else "\ufeff" + header)
        line = "%12.4f" + " %12.7g" * (len(curves) - 1) + "\n"
        for rows in np.array_split(table, len(table) // 2000 + 1):
            file.write(line * len(rows) % tuple(rows.ravel().tolist()))


def _field(text: str) -> str:
    """A colon would end the field."""
    return one_line(text).replace(":", ";")
