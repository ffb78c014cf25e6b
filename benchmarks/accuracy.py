"""Measure the figures of docs/accuracy.md and docs/methods.md, and print them as Markdown tables."""

import argparse
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import accuracy_field as field
import accuracy_synthetic as synthetic
from accuracy_table import Table

from seisimp_gui import InputError

FIELD_PARTS: dict[str, Callable[[Path], Iterator[Table]]] = {
    "methods": field.methods,
    "field": field.recipes,
    "dix": field.dix,
}
SYNTHETIC_PARTS: dict[str, Callable[[], Iterator[Table]]] = {
    "demo": synthetic.demo,
    "blimp": synthetic.blimp,
    "noise": synthetic.noise,
}


def main() -> int:
    parts = [*FIELD_PARTS, *SYNTHETIC_PARTS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("../shared"),
        help="the field data, in data/ and recipes/ (default: %(default)s)",
    )
    parser.add_argument("--only", action="append", choices=parts, help="measure this part; may be repeated")
    options = parser.parse_args()
    status = 0
    for part in options.only or parts:
        try:
            for table in FIELD_PARTS[part](options.folder) if part in FIELD_PARTS else SYNTHETIC_PARTS[part]():
                print(table.markdown(), end="\n\n", flush=True)
        except InputError as error:
            print(f"Part {part} was not measured: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
