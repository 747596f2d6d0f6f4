"""Takes a file out of its gzip, bzip2, xz or zip wrapping, within a limit, and names foreign formats."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from tmadsl.files.decode import read_bytes
from tmadsl.ir import SpecError

ZIP_MARK = b"PK\x03\x04"
_DEEPEST = 3
_STREAMS: dict[bytes, Callable[[IO[bytes]], io.BufferedIOBase]] = {
    b"\x1f\x8b": lambda file: gzip.GzipFile(fileobj=file),
    **{b"BZh%d1AY&SY" % level: bz2.BZ2File for level in range(1, 10)},
    b"\xfd7zXZ\0": lzma.LZMAFile,
}
_DAMAGED = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_DOCUMENT_PARTS = (
    b"[Content_Types].xml",
    b"xl/workbook.",
    b"mimetypeapplication/vnd.oasis",
    b"META-INF/manifest",
)
_ASIDE = re.compile(r"(?i)__MACOSX/|(?:^|/)(?:\.|~\$|read.?me|licen[cs]e|terms|copying|metadata)")
_FORMATS = {
    "a PDF document": rb"%PDF",
    "a 7z archive": rb"7z\xbc\xaf",
    "a RAR archive": rb"Rar!\x1a",
    "a Zstandard archive": rb"\x28\xb5\x2f\xfd",
    "a tar archive": rb"(?s:.{257})ustar",
    "an Arrow or Feather file": rb"ARROW1|FEA1",
    "an SQLite database or GeoPackage": rb"SQLite format 3",
    "an HDF5 or NetCDF file": rb"\x89HDF|CDF[\x01\x02]",
    "a Python pickle": rb"\x80[\x02-\x05][\x95c]",
    "a shapefile": rb"\0\0\x27\x0a",
    "a picture": rb"\x89PNG|\xff\xd8\xff",
    "a web page (HTML)": rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html|table|head|meta)",
    "XML": rb"(?:\xef\xbb\xbf)?\s*<\?xml",
}


def read_unpacked(path: Path, max_bytes: int, suffixes: Sequence[str]) -> bytes:
    """From a zip archive, the one file with the first of the `suffixes` that occurs. Spaces join equals."""
    data = read_bytes(path, max_bytes)
    for _ in range(_DEEPEST):
        with unpacking(path):
            opener = next((opener for mark, opener in _STREAMS.items() if data.startswith(mark)), None)
            if opener:
                data = opener(io.BytesIO(data)).read(max_bytes + 1)
            elif _is_archive(data):
                with zipfile.ZipFile(io.BytesIO(data)) as archive:
                    data = member_bytes(archive, _member(archive, path, suffixes), path, max_bytes)
        _check_size(len(data), path, max_bytes)
    return data


@contextmanager
def unpacking(path: Path) -> Iterator[None]:
    try:
        yield
    except _DAMAGED as error:
        cause = "it has a password" if "password" in str(error) else error
        raise SpecError.of(f'cannot unpack "{path}": {cause}') from error


def member_bytes(
    archive: zipfile.ZipFile, member: zipfile.ZipInfo, path: Path, max_bytes: int, unpacked: int = 0
) -> bytes:
    """`unpacked` bytes of other members count towards the limit."""
    _check_size(unpacked + member.file_size, path, max_bytes)
    with archive.open(member) as file:
        return file.read(member.file_size)


def foreign_format(data: bytes) -> str | None:
    return next((name for name, mark in _FORMATS.items() if re.match(mark, data[:512])), None)


def _is_archive(data: bytes) -> bool:
    """Workbooks are zip files too. A damaged one still shows the names of its parts."""
    if not data.startswith(ZIP_MARK):
        return False
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except zipfile.BadZipFile:
        return not any(part in data for part in (*_DOCUMENT_PARTS, b"docProps/"))
    return not any(name.encode().startswith(_DOCUMENT_PARTS) for name in names)


def _member(archive: zipfile.ZipFile, path: Path, suffixes: Sequence[str]) -> zipfile.ZipInfo:
    files = [each for each in archive.infolist() if not each.is_dir() and not _ASIDE.search(each.filename)]
    kinds = [PurePosixPath(each.filename.lower().removesuffix(".gz")).suffix for each in files]
    groups = ([f for f, kind in zip(files, kinds, strict=True) if kind in g.split()] for g in suffixes)
    fitting = next(filter(None, groups), files)
    if len(fitting) != 1:
        names = ", ".join(each.filename for each in fitting[:8]) + (", ..." if fitting[8:] else "")
        message = f'"{path}" is a zip archive with ' + (f"several files: {names}" if names else "no data")
        raise SpecError.of(
            message, hint=f"unzip it, and name the file to read ({', '.join(suffixes[0].split())})"
        )
    return fitting[0]


def _check_size(size: int, path: Path, max_bytes: int) -> None:
    if size > max_bytes:
        raise SpecError.of(f'"{path}" unpacks to more than the limit of {max_bytes:,} bytes')
