"""Reads text however it was saved."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from tmadsl.files.kept import kept_files
from tmadsl.ir import Location, SpecError

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN = "cp1252"
_MIXED = "utf-8 mixed with cp1252"  # as when files are joined
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_LATIN_LETTER = re.compile("[\xa0-\u017f]")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_FOREIGN_WORD = re.compile(rb"[\xa1-\xff]{4}|[\x81-\x9f][\x40-\xff][\x81-\x9f][\x40-\xff]")
_SAMPLE_BYTES = 4096


class Decoded(NamedTuple):
    text: str
    guess: str | None = None  # the code page, where nothing in the file settles it


def read_text(path: Path, max_bytes: int) -> str:
    return read_decoded(path, max_bytes).text


def read_decoded(path: Path, max_bytes: int) -> Decoded:
    return decode(read_bytes(path, max_bytes), str(path))


def read_bytes(path: Path, max_bytes: int) -> bytes:
    if path in (kept := kept_files()):
        return kept[path]
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        raise SpecError.of(f'cannot read "{path}": {getattr(error, "strerror", None) or error}') from error
    if len(data) > max_bytes:
        raise SpecError.of(f'"{path}" is larger than the limit of {max_bytes:,} bytes')
    kept[path] = data
    return data


def decode(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    """Lines of the result end in a line feed alone. A byte-order mark beats `encoding`."""
    known = _marked(data) or encoding or _unmarked_unicode(data)
    guess = None if known else _code_page(data)
    try:
        text = data.decode(known) if known else _guessed_text(data, guess or _WESTERN)
    except UnicodeError as error:
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise SpecError.of(f"this line is not valid {known} text", Location(name, line)) from error
    if "\0" in text:
        raise SpecError.of(f'"{name}" is not a text file', Location(name))
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # DOS ends a file with Ctrl-Z
    return Decoded(text.replace("\r\n", "\n").replace("\r", "\n"), guess)


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _unmarked_unicode(data: bytes) -> str | None:
    """UTF-16 shows by a zero in every other byte, and UTF-8 by being valid."""
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _guessed_text(data: bytes, guess: str) -> str:
    if guess != _MIXED:
        return data.decode(guess, errors="replace")
    return _STRAY_BYTE.sub(
        lambda stray: stray[0].encode(errors="surrogateescape").decode(_WESTERN, errors="replace"),
        data.decode("utf-8", errors="surrogateescape"),
    )


def _code_page(data: bytes) -> str:
    """Detectors go wrong on a few accents, so one is asked only about whole words in another script."""
    as_utf8 = data.decode("utf-8", errors="surrogateescape")
    if len(_STRAY_BYTE.findall(as_utf8)) <= len(_LATIN_LETTER.findall(as_utf8)):
        return _MIXED
    word = _FOREIGN_WORD.search(data)
    if word is None:
        return _WESTERN
    from charset_normalizer import from_bytes

    lines = data[data.rfind(b"\n", 0, word.start()) + 1 :][: 16 * _SAMPLE_BYTES].splitlines()
    sample = b"\n".join(line for line in lines[:200] if not line.isascii())
    best = from_bytes(sample, cp_isolation=[_WESTERN, *_OTHER_SCRIPTS]).best()
    return best.encoding if best else _WESTERN
