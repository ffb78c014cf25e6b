"""Layouts of interpretation and processing packages, rewritten as plain rows under known titles.

Except for cards, lines keep their numbers, so that messages still point into the user's file.
"""

import re

from ..._errors import InputError
from .numbers import is_number

_LABELLED = re.compile(r"\s*in-?line\s*:?\s*(-?[\d.]+)\s+(?:x|cross)-?line\s*:?\s*(-?[\d.]+)\s+(.*)", re.I)
_CARD = re.compile(r"\s*\*?(?:HANDVEL|VFUNC|VELF)\s+(-?[\d.]+)(?:\s+(-?[\d.]+))?", re.I)
_NUMBERED_TITLE = re.compile(r'#\s*(\d{1,3})\s*:\s*"?([^"]+)"?\s*')


def special_layout(lines: list[str]) -> tuple[list[str], list[str] | None]:
    """The lines to split, and the column titles if the layout supplies them."""
    start = [line.strip().upper() for line in lines[:600]]
    if "BEGIN HEADER" in start and "END HEADER" in start:
        return _header_block(lines, start.index("BEGIN HEADER"), start.index("END HEADER"))
    if labelled := next(filter(None, map(_LABELLED.fullmatch, start)), None):
        rest = {1: ["Time"], 3: ["X", "Y", "Time"]}.get(len(labelled[3].split()))
        if rest and all(map(is_number, labelled[3].split())):
            rows = [" ".join(m.groups()) if (m := _LABELLED.fullmatch(line)) else f"# {line}" for line in lines]
            return rows, ["Inline", "Crossline", *rest]
    if card := next(filter(None, map(_CARD.match, start)), None):
        return _cards(lines), [*(["Inline", "Crossline"] if card[2] else ["CDP"]), "Time", "Vrms"]
    numbered = [match for match in map(_NUMBERED_TITLE.fullmatch, lines[:100]) if match]
    if len(numbered) > 1 and [int(match[1]) for match in numbered] == list(range(1, len(numbered) + 1)):
        return lines, [match[2].strip() for match in numbered]
    return lines, None


def _header_block(lines: list[str], begin: int, end: int) -> tuple[list[str], list[str]]:
    """Petrel lists one title a line, each perhaps after its type."""
    titles = [
        re.sub(r"(?i)^(float|double|int|string|bool|date)\w*,", "", line.strip()) for line in lines[begin + 1 : end]
    ]
    comments = [f"# {line}" for line in lines[:begin]] + [""] * (end + 1 - begin)
    return comments + lines[len(comments) :], [title for title in titles if title]


def _cards(lines: list[str]) -> list[str]:
    """A card with the location, then pairs of time and velocity. Each pair becomes a row."""
    rows, place = [], ""
    for number, line in enumerate(lines, 1):
        words = line.replace(",", " ").split()
        if card := _CARD.match(line):
            place = " ".join(filter(None, card.groups()))
        elif place and words and all(map(is_number, words)):
            if len(words) % 2:
                raise InputError(f"line {number} breaks the layout of time and velocity pairs. Correct it.")
            rows += [f"{place} {time} {velocity}" for time, velocity in zip(words[::2], words[1::2])]
    return rows or [""]
