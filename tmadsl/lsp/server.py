"""Answers an editor's requests."""

import asyncio
import re
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from tmadsl.ir import Diagnostic, Location, SpecError
from tmadsl.language import format_text
from tmadsl.language.resolve.program import real_path
from tmadsl.lsp.cursor import CursorSlot, slot_at
from tmadsl.lsp.declared import Symbol
from tmadsl.lsp.project import OpenProject
from tmadsl.lsp.symbols import choices, symbol_at

_PAUSE_S = 0.015  # edits that arrive this close together are checked once
_LINE_BREAK = re.compile(r"\r\n?|\n")
_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "note": types.DiagnosticSeverity.Information,
}
_KINDS = {
    "keyword": types.CompletionItemKind.Keyword,
    "key": types.CompletionItemKind.Property,
    "name": types.CompletionItemKind.Variable,
    "unit": types.CompletionItemKind.Unit,
    "file": types.CompletionItemKind.File,
}
_AtCursor = types.CompletionParams | types.HoverParams | types.DefinitionParams


class TmaServer(LanguageServer):
    def __init__(self) -> None:
        super().__init__("tmadsl", version("tmadsl"), text_document_sync_kind=types.TextDocumentSyncKind.Full)
        self.project = OpenProject()
        self._uris: dict[Path, str] = {}  # as the editor spells them
        self._marked: set[Path] = set()
        self._pending: asyncio.TimerHandle | None = None

    def changed(self, uri: str, text: str | None) -> None:
        self._uris[_path(uri)] = uri
        self.project.update(_path(uri), text)
        self.check_soon()

    def check_soon(self) -> None:
        if self._pending:
            self._pending.cancel()
        self._pending = asyncio.get_running_loop().call_later(_PAUSE_S, self._publish)

    def slot(self, params: _AtCursor) -> CursorSlot:
        path, position = _path(params.text_document.uri), params.position
        lines = _LINE_BREAK.split(self.project.text(path))
        source = lines[position.line] if position.line < len(lines) else ""
        column = min(position.character, len(source))
        while self._units(source[:column]) > position.character:
            column -= 1
        document = self.project.document(path)
        return slot_at(document, Location(document.file, position.line + 1, column + 1, 0, source))

    def symbol(self, params: _AtCursor) -> Symbol | None:
        return symbol_at(self.slot(params), self.project.analysis(_path(params.text_document.uri)))

    def range(self, location: Location) -> types.Range:
        line, start = max(location.line - 1, 0), location.column - 1
        first, last = (self._units(location.source[:end]) for end in (start, start + location.length))
        return types.Range(types.Position(line, first), types.Position(line, last))

    def location(self, location: Location) -> types.Location:
        return types.Location(self._uri(real_path(Path(location.file))), self.range(location))

    def _units(self, text: str) -> int:
        """Editors count columns in UTF-16, unless they agree on something else."""
        return int(self.workspace.position_codec.client_num_units(text))

    def _uri(self, path: Path) -> str:
        return self._uris.get(path) or path.as_uri()

    def _publish(self) -> None:
        found = self.project.diagnostics()
        for path in sorted(self._marked | found.keys()):
            diagnostics = [self._diagnostic(diagnostic) for diagnostic in found.get(path, [])]
            self.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(self._uri(path), diagnostics)
            )
        self._marked = set(found)

    def _diagnostic(self, diagnostic: Diagnostic) -> types.Diagnostic:
        return types.Diagnostic(
            self.range(diagnostic.location or Location("")),
            "\n".join(filter(None, [diagnostic.message, diagnostic.hint])),
            _SEVERITIES[diagnostic.severity],
            source="tmadsl",
            related_information=[
                types.DiagnosticRelatedInformation(self.location(label.location), label.message)
                for label in diagnostic.labels
            ],
        )


def _path(uri: str) -> Path:
    """A text that was never saved has no path, and counts as a file in the working folder."""
    return real_path(Path(to_fs_path(uri) or re.sub(r"\W", "-", uri)))


server = TmaServer()


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def opened(params: types.DidOpenTextDocumentParams) -> None:
    server.changed(params.text_document.uri, params.text_document.text)


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def edited(params: types.DidChangeTextDocumentParams) -> None:
    uri = params.text_document.uri
    server.changed(uri, server.workspace.get_text_document(uri).source)


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def closed(params: types.DidCloseTextDocumentParams) -> None:
    server.changed(params.text_document.uri, None)


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
@server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def stored(_params: types.DidSaveTextDocumentParams | types.DidChangeWatchedFilesParams) -> None:
    server.project.forget()
    server.check_soon()


@server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=['"']))
def completion(params: types.CompletionParams) -> list[types.CompletionItem]:
    slot = server.slot(params)
    return [
        types.CompletionItem(
            symbol.name,
            kind=_KINDS[symbol.kind],
            documentation=symbol.help or None,
            filter_text=symbol.written,
            text_edit=types.TextEdit(server.range(slot.word), symbol.written),
        )
        for symbol in choices(slot, server.project.analysis(_path(params.text_document.uri)))
    ]


@server.feature(types.TEXT_DOCUMENT_HOVER)
def hover(params: types.HoverParams) -> types.Hover | None:
    symbol = server.symbol(params)
    return (
        types.Hover(types.MarkupContent(types.MarkupKind.PlainText, symbol.help))
        if symbol and symbol.help
        else None
    )


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def definition(params: types.DefinitionParams) -> types.Location | None:
    symbol = server.symbol(params)
    return server.location(symbol.location) if symbol and symbol.location else None


@server.feature(types.TEXT_DOCUMENT_FORMATTING)
def formatting(params: types.DocumentFormattingParams) -> list[types.TextEdit]:
    """Text that does not parse is left alone; its diagnostics say why."""
    path = _path(params.text_document.uri)
    text = server.project.text(path)
    with suppress(SpecError):
        tidy = format_text(text, path).replace("\n", "\r\n" if "\r\n" in text else "\n")
        lines = _LINE_BREAK.split(text)
        end = server.range(Location("", len(lines), 1, len(lines[-1]), lines[-1])).end
        return [] if tidy == text else [types.TextEdit(types.Range(types.Position(0, 0), end), tidy)]
    return []
