"""An editor in miniature: talks to a real `tmadsl lsp` process over standard input and output."""

import json
import queue
import subprocess
import sys
import threading
from itertools import count

TIMEOUT_S = 30


class LspClient:
    """Use it in a `with` block. Files are Paths; lines and columns count from 0, as in the protocol."""

    def __init__(self, command=(sys.executable, "-m", "tmadsl", "lsp")):
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._inbox = queue.Queue()
        self._ids = count(1)
        self.diagnostics = {}  # the latest for each URI
        threading.Thread(target=self._listen, daemon=True).start()

    def __enter__(self):
        try:
            answer = self.request("initialize", {"processId": None, "rootUri": None, "capabilities": {}})
        except BaseException:
            self._stop()
            raise
        self.capabilities = answer["capabilities"]
        self.notify("initialized", {})
        return self

    def __exit__(self, *_error):
        try:
            self.request("shutdown", None)
            self.notify("exit", None)
            self._process.stdin.close()
            self.exit_code = self._process.wait(TIMEOUT_S)
        finally:
            self._stop()

    def open(self, path, text=None):
        """Returns the file's diagnostics, once they arrive."""
        text = path.read_text(encoding="utf-8") if text is None else text
        document = {"uri": path.as_uri(), "languageId": "tma", "version": next(self._ids), "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})
        return self._await_diagnostics(path)

    def edit(self, path, text):
        """Replaces the text without saving it, and returns the file's diagnostics once they arrive."""
        document = {"uri": path.as_uri(), "version": next(self._ids)}
        self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": [{"text": text}]})
        return self._await_diagnostics(path)

    def save(self, path):
        self.notify("textDocument/didSave", {"textDocument": {"uri": path.as_uri()}})
        return self._await_diagnostics(path)

    def close(self, path):
        self.notify("textDocument/didClose", {"textDocument": {"uri": path.as_uri()}})
        return self._await_diagnostics(path)

    def ask(self, feature, path, line, character):
        """`feature` is `completion`, `hover` or `definition`."""
        params = {"textDocument": {"uri": path.as_uri()}, "position": {"line": line, "character": character}}
        return self.request(f"textDocument/{feature}", params)

    def format(self, path):
        params = {"textDocument": {"uri": path.as_uri()}, "options": {"tabSize": 2, "insertSpaces": True}}
        return self.request("textDocument/formatting", params)

    def request(self, method, params):
        request_id = next(self._ids)
        self._send({"id": request_id, "method": method, "params": params})
        answer = self._await(lambda message: message.get("id") == request_id and "method" not in message)
        if "error" in answer:
            raise RuntimeError(answer["error"])
        return answer.get("result")

    def notify(self, method, params):
        self._send({"method": method, "params": params})

    def _await_diagnostics(self, path):
        self._await(lambda message: (message.get("params") or {}).get("uri") == path.as_uri())
        self.ask("hover", path, 0, 0)  # its answer comes only after the other files' diagnostics
        return self.diagnostics[path.as_uri()]

    def _await(self, wanted):
        while message := self._inbox.get(timeout=TIMEOUT_S):
            if message.get("method") == "textDocument/publishDiagnostics":
                self.diagnostics[message["params"]["uri"]] = message["params"]["diagnostics"]
            if wanted(message):
                return message
        raise RuntimeError("the language server has ended")

    def _send(self, message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._process.stdin.flush()

    def _listen(self):
        with self._process.stdout as stream:
            while headers := list(iter(lambda: stream.readline().strip(), b"")):
                length = next(
                    int(h.split(b":")[1]) for h in headers if h.lower().startswith(b"content-length")
                )
                self._inbox.put(json.loads(stream.read(length)))
        self._inbox.put(None)

    def _stop(self):
        self._process.kill()
        self._process.wait()
