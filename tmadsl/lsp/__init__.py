"""The language server. pygls is optional, and loads only when it starts."""

from importlib.util import find_spec

from tmadsl.ir import SpecError

__all__ = ["serve"]


def serve() -> None:
    """Speaks the Language Server Protocol on standard input and output, until the editor leaves."""
    if find_spec("pygls") is None:
        hint = 'run `pip install pygls`, or `pip install ".[lsp]"` in a checkout of tmadsl'
        raise SpecError.of("the language server needs pygls, which is not installed", hint=hint)
    from tmadsl.lsp.server import server

    server.start_io()
