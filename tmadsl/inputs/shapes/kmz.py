"""The areas in a KMZ archive: those of its main document, and of the layers in it that are linked to."""

import io
import posixpath
import zipfile
from collections import Counter
from functools import partial
from pathlib import Path
from urllib.parse import unquote

from tmadsl.files.decode import decode
from tmadsl.files.unpack import ZIP_MARK, member_bytes, unpacking
from tmadsl.inputs.shapes import kml
from tmadsl.inputs.shapes.outlines import Outlines
from tmadsl.ir.limits import MAX_DATA_BYTES


def read(data: bytes, path: Path) -> Outlines | None:
    """None for any other file, as for a zip archive of documents of which none is the main one."""
    if not data.startswith(ZIP_MARK):
        return None
    with unpacking(path), zipfile.ZipFile(io.BytesIO(data)) as archive:
        unread = {
            m.filename.lower().replace("\\", "/"): m for m in archive.infolist() if _is_layer(m.filename)
        }
        if not unread or ("doc.kml" not in unread and path.suffix.lower() != ".kmz"):
            return None
        main = "doc.kml" if "doc.kml" in unread else min(unread, key=lambda name: name.count("/"))
        names, layers = set(unread), [(main, unread.pop(main))]

        def follow(folder: str, link: str) -> bool:
            link = unquote(link).lower().replace("\\", "/")
            near = {posixpath.normpath(posixpath.join(base, link)) for base in (folder, "")} & names
            if (name := max(near, key=len, default="")) in unread:
                layers.append((name, unread.pop(name)))
            return bool(near)

        found, size = Outlines([], Counter()), 0
        for name, member in layers:  # which grows as links are met
            content = member_bytes(archive, member, path, MAX_DATA_BYTES, size)
            size += len(content)
            file = str(path) if name == main else f"{path}/{member.filename}"
            layer = kml.read(decode(content, file).text, file, partial(follow, posixpath.dirname(name)))
            found.zones.extend(layer.zones)
            found.skipped.update(layer.skipped)
    found.skipped.update("unlinked KML file" for _ in unread)
    return found


def _is_layer(name: str) -> bool:
    return name.lower().endswith(".kml") and not name.startswith("__MACOSX/")
