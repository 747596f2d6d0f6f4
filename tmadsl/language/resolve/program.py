"""A spec's own file and all that it includes."""

import os
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from tmadsl.files.decode import Decoded, read_decoded
from tmadsl.inputs.log import Log
from tmadsl.ir import Fix, Flight, Location, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.ir.limits import MAX_INCLUDE_DEPTH, MAX_SPEC_BYTES
from tmadsl.language.resolve.paths import included_path, standard_library
from tmadsl.language.syntax.document import Declaration, Document, parse_document
from tmadsl.language.syntax.grammar import Phrase
from tmadsl.language.syntax.vocabulary import DECLARATIONS


class SpecProgram:
    """Files go by the names that their locations carry."""

    def __init__(self, path: Path, unsaved: Mapping[Path, str]) -> None:
        self.path = path
        self.documents: dict[str, Document] = {}
        self.declarations: list[Declaration] = []  # an included file's stand where it is first included
        self.complete = True  # False if something unread may have declared what seems to be missing
        self.flights: tuple[Flight, ...] = ()  # for an editor, which needs them in spite of errors
        self.fixes: tuple[Fix, ...] = ()  # likewise: a network's, with those that its patterns make
        self._unsaved = unsaved
        self._names: dict[Path, str] = {}
        self._standard: dict[str, Location] = {}  # where each file of the standard library is included
        self._included: dict[str, set[str]] = defaultdict(set)

    def read(self, source: Decoded, log: Log) -> None:
        self._read(source, self.path, (), log)

    def includes(self, file: str, other: str) -> bool:
        """Directly or through other files."""
        return other in self._included[file]

    def sources(self) -> tuple[str, ...]:
        """Every file that a sound spec reads."""
        named = (included_path(path) for document in self.documents.values() for path in document.paths())
        return tuple({real_path(path): str(path) for path in (self.path, *named)}.values())

    def in_own_files(self, location: Location | None) -> Location | None:
        """A place in the standard library stands for the line that includes it."""
        return location and self._standard.get(location.file, location)

    def is_standard(self, file: str) -> bool:
        return file in self._standard

    def document_at(self, real: Path) -> Document | None:
        return self.documents.get(self._names.get(real, ""))

    def files_under(self, real: Path) -> set[Path]:
        """A file and all that it includes, by their real paths."""
        return {real} | {
            path for path, name in self._names.items() if self.includes(self._names.get(real, ""), name)
        }

    def all(self, keyword: str) -> list[Declaration]:
        return [declaration for declaration in self.declarations if declaration.keyword == keyword]

    def required(self, keyword: str, log: Log) -> list[Declaration]:
        found = self.all(keyword)
        if not found and self.complete:
            hint = f"add one, like `{DECLARATIONS[keyword].example}`"
            log.error(f"the spec has no `{keyword}`", Location(str(self.path)), hint)
        return found

    def _read(self, source: Decoded, path: Path, includers: tuple[str, ...], log: Log) -> None:
        file = self._names[real_path(path)] = str(path)
        if source.guess:
            log.code_pages[file] = source.guess
        document = self.documents[file] = parse_document(source.text, file, log)
        if source.guess and (place := _first_accent(document)):
            log.note(log.misreading(file), place, "if this looks wrong, save the file as UTF-8")
        for declaration in document.declarations:
            self.declarations.append(declaration)
            if declaration.keyword == "include" and declaration.head:
                self._include(declaration.head["PATH"], (*includers, file), log)
            elif declaration.keyword == "include" or (not declaration.keyword and declaration.section.lines):
                self.complete = False

    def _include(self, written: Phrase, includers: tuple[str, ...], log: Log) -> None:
        with log.catching(written.location):
            path = included_path(written)
            real = real_path(path)
            if real not in self._names:
                if len(includers) > MAX_INCLUDE_DEPTH:
                    raise SpecError.of(f"includes are nested deeper than the limit of {MAX_INCLUDE_DEPTH}")
                if path in standard_library().values():
                    self._standard[str(path)] = written.location
                text = self._unsaved.get(real)
                source = read_decoded(path, MAX_SPEC_BYTES) if text is None else Decoded(text)
                self._read(source, path, includers, log)
            self._link(includers, self._names[real], written, log)
            return
        self.complete = False

    def _link(self, includers: tuple[str, ...], file: str, written: Phrase, log: Log) -> None:
        if file in includers:
            cycle = " -> ".join(Path(name).name for name in (*includers[includers.index(file) :], file))
            log.error(f"the includes form a cycle: {cycle}", written.location, "remove one of them")
        else:
            self._included[includers[-1]] |= {file, *self._included[file]}


def _first_accent(document: Document) -> Location | None:
    """Comments change nothing, and a misread degree sign is an error."""
    lines = (line for d in document.declarations for line in (d.location, *d.section.lines))
    return next((line for line in lines if not text_at(line).replace("°", "").isascii()), None)


def real_path(path: Path) -> Path:
    return Path(os.path.realpath(path))  # unlike Path.resolve, this survives a loop of links
