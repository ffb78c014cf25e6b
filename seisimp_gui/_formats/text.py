"""The one place where a file's bytes become text, and where the wrong kind of file is named."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .._errors import InputError

MOST_TEXT_BYTES = 512 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．－", "0123456789.-")
_SIGNATURES = (
    (rb"LASF", "a lidar point cloud, which shares the LAS extension with well logs"),
    (rb"PK\x03\x04", "a zip archive; unpack it first"),
    (rb"\x1f\x8b|BZh[1-9]1AY|7z\xbc\xaf|Rar!|\xfd7zXZ", "a compressed archive; unpack it first"),
    (rb"\xd0\xcf\x11\xe0", "an old binary Office file; save it as xlsx or CSV"),
    (rb"%PDF", "a PDF document"),
    (rb"\x89PNG|\xff\xd8\xff|II\*\x00", "a picture"),
    (rb"(?s).{0,16}V1\.\d\dRECORD", "a binary DLIS file; convert it to LAS"),
    (rb"version https://git-lfs", "a Git LFS pointer in place of the data; fetch the real file"),
    (rb"(?i)\s*<(!doctype|html|\?xml)", "a web page or XML document"),
)


@contextmanager
def reading(path: str | Path) -> Iterator[None]:
    """Put the file's name in front of any refusal, and turn failures of the disk into refusals."""
    name = Path(path).name
    try:
        yield
    except InputError as error:
        if str(error).startswith(f"{name}: "):
            raise
        raise InputError(f"{name}: {error}") from None
    except FileNotFoundError:
        raise InputError(f"{name}: no such file at {path}. Correct the path, or relink it.") from None
    except OSError as error:
        raise InputError(f"{name}: cannot be read ({error.strerror or error}).") from None


def refuse_foreign(start: bytes) -> None:
    """Refuse an empty file, or one whose first bytes show a format that is not read."""
    if not start:
        raise InputError("the file is empty. Copy or export it again.")
    for signature, kind in _SIGNATURES:
        if re.match(signature, start):
            raise InputError(f"this is {kind}.")


def read_bytes(path: str | Path) -> bytes:
    size = Path(path).stat().st_size
    if size > MOST_TEXT_BYTES:
        raise InputError(f"at {size / 2**20:,.0f} MB it is beyond the limit of 512 MB for logs and tables. Split it.")
    with Path(path).open("rb") as file:
        return file.read(size)


def decode(raw: bytes, notices: list[str]) -> list[str]:
    """The lines of a text file in any common encoding and with any line ends."""
    refuse_foreign(raw[:200])
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None) or _unmarked_utf16(raw[:2000])
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding and encoding != "utf-8-sig":
            raise InputError(f"the {encoding.upper()} text is damaged or cut short. Save it again.") from None
        # Only the bytes that are not UTF-8 are read so, since an edited file may hold both.
        text = re.sub(
            "[\udc80-\udcff]+",
            lambda found: found[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"),
            raw.decode("utf-8", "surrogateescape"),
        )
        notices.append("The text is not UTF-8, and was read as Western European (Windows-1252); check accented names.")
    text = text.rstrip("\0\x1a \t\r\n").replace("\ufeff", "")
    text = text if text.isascii() else unicodedata.normalize("NFC", text).translate(_FULL_WIDTH)
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:8000])) > 8:
        raise InputError("this is a binary file, not text. If it is SEG-Y, import it as seismic.")
    if not text.strip():
        raise InputError("the file is empty but for blank space. Export it again.")
    text = text.replace("\f", "")
    return re.split(r"\r*\n|\r", text) if "\r" in text else text.split("\n")


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.4 * len(start) and min(even, odd) < 0.02 * len(start):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def one_line(text: str) -> str:
    """Text with control characters and runs of space reduced to single spaces."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
