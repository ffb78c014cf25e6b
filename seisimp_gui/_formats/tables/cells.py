"""Lines of text, or rows of a spreadsheet, as cells."""

import csv
import io
import re
import warnings
import zipfile
from typing import NamedTuple

from ..._errors import InputError
from ..text import MOST_TEXT_BYTES
from .numbers import SPREADSHEET_ERROR, is_gap, is_number

_COMMENT = re.compile(rf"\s*(?!{SPREADSHEET_ERROR})(#|%|!|//)+")
_RULE = re.compile(r"[\s#=_+|*,;-]*")
_DIGIT = re.compile(r"\d")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_MOST_SHEET_CELLS = 50_000_000


class Row(NamedTuple):
    line: int
    text: str
    cells: list[str]
    spaced: bool = False
    comment: bool = False
    # How many fields the line spells out, the empty ones at its end included.
    written: int = 0


def split_lines(lines: list[str]) -> list[Row]:
    """Split every line that holds something, by the separator that the data lines share."""
    stated = re.fullmatch(r'"?sep=(.)"?', lines[0].rstrip(" "), re.I)
    numbered = [(at, line) for at, line in enumerate(lines, 1) if not _RULE.fullmatch(line) and (at > 1 or not stated)]
    comments = [_COMMENT.match(line) for _, line in numbered]
    data = [line for (_, line), comment in zip(numbered, comments) if not comment and _DIGIT.search(line)]
    separator = stated[1] if stated else find_separator(data[len(data) // 2 :][:200])
    rows = []
    for (at, line), comment in zip(numbered, comments):
        cells = split_line(line[comment.end() :] if comment else line, separator)
        if row := _row(at, line, cells, separator is None, bool(comment)):
            rows.append(row)
    return rows


def _row(line: int, text: str, cells: list[str], spaced: bool, comment: bool) -> Row | None:
    written = len(cells)
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, text, cells, spaced, comment, written) if cells else None


def find_separator(lines: list[str]) -> str | None:
    """The character between fields, or None for runs of space."""
    bare = [re.sub(r'"[^"]*"', "q", line) for line in lines]
    for separator in "\t;|,":
        if sum(separator in line for line in bare) <= 0.6 * len(bare):
            continue
        if separator == "," and all(map(_has_decimal_commas, bare)):
            return None
        cells = [cell.split() for line in bare for cell in line.split(separator)]
        crowded = sum(
            len(words) > 1 and all(map(is_number, words)) and not is_number(" ".join(words)) for words in cells
        )
        if crowded < 0.5 * len(bare):
            return separator
    return None


def _has_decimal_commas(line: str) -> bool:
    """Whether a line has several words, and each of its commas is the only one inside a number."""
    words = line.split()
    return len(words) > 1 and all(re.fullmatch(r"[-+]?[\d.]*,\d+([eE][-+]?\d+)?", w) for w in words if "," in w)


def split_line(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return [quoted or word for quoted, word in _WORD.findall(line)] if '"' in line else line.split()
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except (csv.Error, ValueError) as error:
        raise InputError(f"a quoted field cannot be read ({error}). Check the quotation marks.") from None


def align_short_row(row: Row, model: Row | None, width: int) -> list[str]:
    """Place the values of a row with blank fields under the columns of a full row, by their edges."""
    spans = [word.span() for word in _WORD.finditer(row.text)]
    columns = [word.span() for word in _WORD.finditer(model.text)] if model else []
    for edge in (1, 0):
        edges = [column[edge] for column in columns]
        if len(edges) == width and all(span[edge] in edges for span in spans) and "  " in row.text:
            placed = {span[edge]: cell for span, cell in zip(spans, row.cells)}
            return [placed.get(position, "") for position in edges]
    raise InputError(
        f"line {row.line} has {len(row.cells)} values for {width} columns: the row is incomplete, "
        "and it is not clear which are missing. Fill the gaps with -999.25."
    )


def spreadsheet_rows(raw: bytes, sheet: str | None, notices: list[str]) -> tuple[list[Row], list[str]]:
    """The rows of the named sheet, or of the one with the most numbers, and the names of all sheets."""
    sheets = _sheets(raw)
    if sheet is not None and sheet not in sheets:
        raise InputError(f"there is no sheet “{sheet}”. The sheets are {', '.join(sheets)}.")
    counts = {name: sum(any(map(is_number, row.cells)) for row in rows) for name, rows in sheets.items()}
    if not counts:
        raise InputError("the workbook has no sheets.")
    if sheet is None:
        sheet = max(counts, key=counts.__getitem__)
        if sum(map(bool, counts.values())) > 1:
            notices.append(f"Several sheets hold numbers; the longest, “{sheet}”, was read.")
    return sheets[sheet], list(sheets)


def _sheets(raw: bytes) -> dict[str, list[Row]]:
    import openpyxl

    sheets: dict[str, list[Row]] = {}
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > 2 * MOST_TEXT_BYTES:
            raise InputError("the workbook unpacks to more than the limit of 1 GB. Split it.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            count = 0
            for sheet in openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                rows = sheets[sheet.title] = []
                for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
                    count += len(values) + 1
                    if count > _MOST_SHEET_CELLS:
                        raise InputError("the workbook has more than the limit of 50 million cells. Split it.")
                    cells = ["" if value is None else str(value).strip() for value in values]
                    comment = bool(cells) and cells[0].startswith("#") and not is_gap(cells[0])
                    if row := _row(line, " ".join(cells), cells, False, comment):
                        rows.append(row._replace(written=_MOST_SHEET_CELLS))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise.
        raise InputError(f"the workbook is damaged ({type(error).__name__}). Save it again as xlsx.") from None
    return sheets
