"""Writing that is whole or absent, under safe names, with users' text kept as text."""

import csv
import os
import re
import unicodedata
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .._errors import InputError

_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")

_PLAIN = str.maketrans(
    {"³": "3", "·": "*", "–": "-", "°": " deg", "“": '"', "”": '"', "μ": "mu", "µ": "u", "λ": "lambda", "ρ": "-rho"}
)


def plain_symbols(text: str) -> str:
    """Our own symbols spelled out, for SEG-Y headers and for older LAS readers, which know only ASCII."""
    return text.translate(_PLAIN)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure of the disk into a refusal that names the file."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or str(error)
        raise InputError(f"{path} cannot be written ({cause}). Free some space, or choose another place.") from None


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` only once it is completely on disk."""
    scratch = path.with_name(f".{uuid.uuid4().hex[:12]}.partial")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            with scratch.open("r+b") as file:
                os.fsync(file.fileno())
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with atomic(path) as scratch:
        scratch.write_text(text, "utf-8", newline="\n")


def refuse_inputs(targets: Iterable[Path], inputs: Iterable[str | Path]) -> None:
    existing = [path for path in map(Path, inputs) if path.exists()]
    for target in targets:
        if target.exists() and any(target.samefile(path) for path in existing):
            raise InputError(f"{target} is an input, and would be overwritten. Choose another name or folder.")


def safe_file_names(names: Sequence[str]) -> list[str]:
    """A stem for each name that is valid on every system and distinct, whatever the letter case."""
    stems: list[str] = []
    for name in names:
        stem = re.sub(r"[^\w .+()-]", "_", unicodedata.normalize("NFC", name)).strip(" .")
        stem = stem.encode()[:150].decode(errors="ignore") or "_"
        stem = f"_{stem}" if _RESERVED.match(stem) else stem
        taken = {each.casefold() for each in stems}
        options = [stem, *(f"{stem}_{count}" for count in range(2, len(names) + 2))]
        stems.append(next(option for option in options if option.casefold() not in taken))
    return stems


def write_csv(path: Path, columns: Mapping[str, Sequence[Any] | np.ndarray]) -> None:
    """Gaps are empty cells. A byte-order mark lets spreadsheets find the encoding."""
    cells = ([_cell(value) for value in (c.tolist() if isinstance(c, np.ndarray) else c)] for c in columns.values())
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        rows = [[_cell(title) for title in columns], *zip(*cells)]
        if not all(cell.isascii() for row in rows for cell in row):
            file.write("\ufeff")
        csv.writer(file).writerows(rows)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        # A leading apostrophe stops a spreadsheet from running the text as a formula.
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return "" if value is None or value != value else f"{value:.9g}"
