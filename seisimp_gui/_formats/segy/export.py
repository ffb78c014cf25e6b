"""SEG-Y revision 1, big-endian IEEE, written a block of traces at a time."""

from pathlib import Path

import numpy as np

from ..._engine.sampling import Axis
from ..._errors import InputError
from ..._model.survey import Geometry
from ..text import one_line
from ..writing import atomic
from .file import SegyFile
from .header_bytes import HeaderBytes
from .layout import FILE_HEADER_BYTES, IEEE, TRACE_HEADER_BYTES, header_words

STANDARD_BYTES = HeaderBytes(189, 193, 181, 185)


def file_header(axis: Axis, chosen: HeaderBytes, description: list[str], measurement_system: int = 1) -> bytes:
    if axis.count > 65535:
        raise InputError(
            f"traces of {axis.count:,} samples are beyond the 65,535 that SEG-Y outputs hold. Shorten them."
        )
    lines = [one_line(line) for line in description[:30]]
    lines.append(f"TWO-WAY TIME, FIRST SAMPLE {axis.start:g} MS, INTERVAL {axis.step:g} MS, IEEE FLOATS")
    if chosen.inline and chosen.crossline:
        lines.append(f"INLINE BYTE {chosen.inline}   CROSSLINE BYTE {chosen.crossline}")
    elif chosen.crossline:
        lines.append(f"CDP BYTE {chosen.crossline}")
    if chosen.x:
        lines.append(f"X BYTE {chosen.x}   Y BYTE {chosen.y}")
    lines += [""] * (38 - len(lines)) + ["SEG Y REV1", "END TEXTUAL HEADER"]
    text = "".join(f"C{number:2} {line}"[:80].ljust(80) for number, line in enumerate(lines, 1))
    header = bytearray(text.encode("ascii", "replace").decode().encode("cp037") + bytes(400))
    words = {3213: 1, 3217: round(axis.step * 1000), 3221: axis.count, 3225: IEEE, 3229: 4, 3501: 256, 3503: 1}
    for byte, value in (words | {3255: measurement_system}).items():
        header[byte - 1 : byte + 1] = value.to_bytes(2, "big")
    return bytes(header)


def put_word(headers: np.ndarray, byte: int, kind: str, values: np.ndarray | float) -> None:
    words = np.broadcast_to(values, len(headers)).astype(">" + kind)
    headers[:, byte - 1 : byte - 1 + words.itemsize] = words[:, None].view("u1")


def carried_headers(source: SegyFile, raw: np.ndarray, dead: np.ndarray) -> np.ndarray:
    """An input's trace headers for an output: big-endian, with the true axis, and dead traces flagged."""
    headers = np.array(raw[:, :TRACE_HEADER_BYTES])
    if source.layout.order == "<":
        order = np.arange(TRACE_HEADER_BYTES) ^ 1
        used = filter(None, (source.bytes.inline, source.bytes.crossline, source.bytes.x, source.bytes.y))
        for byte in (*(byte for byte, size, _ in header_words() if size == 4), *used):
            order[byte - 1 : byte + 3] = np.arange(byte + 2, byte - 2, -1)
        headers = np.ascontiguousarray(headers[:, order])
    if source.is_gathers:
        put_word(headers, 37, "i4", 0)
    if dead.any():
        headers[dead, 28:30] = 0, 2
    _put_axis(headers, source.axis)
    return headers


def _put_axis(headers: np.ndarray, axis: Axis) -> None:
    put_word(headers, 115, "u2", axis.count)
    put_word(headers, 117, "u2", round(axis.step * 1000))
    fractional = axis.start % 1 != 0 and abs(axis.start) < 3276
    put_word(headers, 109, "i2", round(axis.start * (10 if fractional else 1)))
    # Readers apply the time scalar to the delay, so whatever else the input kept in those bytes must go.
    if axis.start:
        put_word(headers, 215, "i2", -10 if fractional else 0)


def encode(headers: np.ndarray, samples: np.ndarray) -> np.ndarray:
    """Traces as they stand in the file, one row of bytes each."""
    records = np.empty((len(headers), TRACE_HEADER_BYTES + 4 * samples.shape[-1]), "u1")
    records[:, :TRACE_HEADER_BYTES] = headers
    records[:, TRACE_HEADER_BYTES:].view(">f4")[:] = samples
    return records


def write_records(path: Path, first_trace: int, records: np.ndarray) -> None:
    with path.open("r+b") as file:
        file.seek(FILE_HEADER_BYTES + first_trace * records.shape[1])
        file.write(records.data)


def file_size(axis: Axis, traces: int) -> int:
    return FILE_HEADER_BYTES + traces * (TRACE_HEADER_BYTES + 4 * axis.count)


def read_output(path: Path, axis: Axis, traces: np.ndarray, samples: slice | np.ndarray = slice(None)) -> np.ndarray:
    """Samples of a volume that was written here, whose layout is known. `samples` may hold a row for each trace."""
    width = TRACE_HEADER_BYTES // 4
    result = []
    for start in range(0, len(traces), 8192):
        # A fresh map for each piece keeps the resident pages few.
        try:
            volume = np.memmap(path, ">f4", "r", FILE_HEADER_BYTES).reshape(-1, width + axis.count)[:, width:]
        except (OSError, ValueError):
            volume = np.empty((0, 0)).view(np.memmap)
        if traces.max() >= len(volume):
            raise InputError(f"The volume {path} is missing or cut short. Run again.")
        rows = traces[start : start + 8192]
        piece = (
            volume[rows, samples]
            if isinstance(samples, slice)
            else volume[rows[:, None], samples[start : start + 8192]]
        )
        result.append(np.asarray(piece, np.float32))
    return np.concatenate(result) if result else np.empty((0, axis.count), np.float32)


def write_volume(path: Path, axis: Axis, geometry: Geometry, samples: np.ndarray, description: list[str]) -> None:
    """A small volume from memory, with standard headers."""
    headers = np.zeros((len(geometry), TRACE_HEADER_BYTES), "u1")
    put_word(headers, 1, "i4", np.arange(len(geometry)) + 1)
    put_word(headers, 29, "i2", 1)
    put_word(headers, 71, "i2", -100)
    for byte, values in {
        181: 100 * geometry.x,
        185: 100 * geometry.y,
        189: geometry.inline,
        193: geometry.crossline,
    }.items():
        put_word(headers, byte, "i4", np.rint(np.nan_to_num(values)))
    _put_axis(headers, axis)
    with atomic(path) as scratch:
        scratch.write_bytes(file_header(axis, STANDARD_BYTES, description) + encode(headers, samples).tobytes())
