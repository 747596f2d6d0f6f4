"""The files open in an editor, and what is wrong with them."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from tmadsl.files.decode import Decoded, read_text
from tmadsl.ir import Diagnostic, Label, SpecError
from tmadsl.ir.limits import MAX_SPEC_BYTES
from tmadsl.ir.text import counted
from tmadsl.language.analysis import Analysis, analyse
from tmadsl.language.origin import Origin
from tmadsl.language.resolve.paths import included_path
from tmadsl.language.resolve.program import real_path
from tmadsl.language.syntax.document import Document

_MOST_NEIGHBOURS = 200  # files searched in each folder for one that includes a part of a spec


class OpenProject:
    """Files go by their real paths."""

    def __init__(self) -> None:
        self.texts: dict[Path, str] = {}
        self._analyses: dict[Path, Analysis] = {}

    def update(self, path: Path, text: str | None) -> None:
        """No text means that the file was closed."""
        if text is None:
            self.texts.pop(path, None)
        else:
            self.texts[path] = text
        self.forget()

    def forget(self) -> None:
        self._analyses.clear()

    def text(self, path: Path) -> str:
        """Empty for a file that is not open: a request may cross with its closing."""
        return self.texts.get(path, "")

    def analysis(self, path: Path) -> Analysis:
        """Of the file itself; or, if it is only a part of a spec, of a spec that includes it."""
        own = self._analysed(path, self.text(path))
        if all(own.program.all(keyword) for keyword in ("airspace", "separation", "fleet")):
            return own
        others = (self._analysed(*found) for found in self._neighbours(path) if path.name in found[1])
        includers = [other for other in others if other.program.document_at(path)]
        return max([own, *includers], key=lambda analysis: len(analysis.program.documents))

    def document(self, path: Path) -> Document:
        return self.analysis(path).program.document_at(path) or Document(str(path), [], [])

    def diagnostics(self) -> dict[Path, list[Diagnostic]]:
        """For every open file, and for the files with errors that they lead to."""
        found: dict[Path, dict[Diagnostic, None]] = defaultdict(dict, {path: {} for path in self.texts})
        for path in self.texts:
            analysis = self.analysis(path)
            notes = analysis.spec.notes if analysis.spec else ()
            for diagnostic in (*analysis.errors, *notes, *_pointers(self.document(path), analysis)):
                file = _file(diagnostic) or path
                if diagnostic.severity == "error" or file in self.texts:
                    found[file][diagnostic] = None
        return {path: list(diagnostics) for path, diagnostics in found.items()}

    def _analysed(self, path: Path, text: str) -> Analysis:
        if path not in self._analyses:
            self._analyses[path] = analyse(Origin(Decoded(text), path, {}), self.texts)
        return self._analyses[path]

    def _neighbours(self, path: Path) -> Iterator[tuple[Path, str]]:
        yield from self.texts.items()
        for folder in path.parents[:2]:
            for other in map(real_path, islice(folder.glob("*.tma"), _MOST_NEIGHBOURS)):
                with suppress(SpecError, OSError):
                    if other not in self.texts and other.is_file():
                        yield other, read_text(other, MAX_SPEC_BYTES)


def _file(diagnostic: Diagnostic) -> Path | None:
    return real_path(Path(diagnostic.location.file)) if diagnostic.location else None


def _pointers(document: Document, analysis: Analysis) -> Iterator[Diagnostic]:
    """Marks the name of a file that has errors, as an editor may not show those of closed files."""
    for written in document.paths() if analysis.errors else ():
        with suppress(SpecError):
            files = analysis.program.files_under(real_path(included_path(written)))
            places = [(e.message, e.location) for e in analysis.errors if e.location and _file(e) in files]
            if places and real_path(Path(written.location.file)) not in files:
                message = f"this file has {counted(len(places), 'error')}, first: {places[0][0]}"
                yield Diagnostic(message, written.location, labels=(Label(*places[0]),))
