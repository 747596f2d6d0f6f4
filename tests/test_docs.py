"""Runs the README and every page of the docs, block by block, in a scratch copy of the shipped specs.

| fence                      | what happens                                                |
|----------------------------|-------------------------------------------------------------|
| sh                         | each line must exit 0, or N if it ends in `# exit N`        |
| sh setup                   | not run: it installs, or takes minutes                      |
| python                     | run, in one namespace for the page                          |
| any with title="name"      | written to that file; a spec must load, or be included      |
| tma                        | a fragment, which must parse                                |
| text, and other data       | not run                                                     |
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from tmadsl import language
from tmadsl.cli.program import run

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
# Their examples run among the long tests.
SLOW_PAGES = {"own-constraints.md", "paper-experiments.md", "study-fuel.md"}
UNTESTED_SPELLINGS = {"", "bash", "shell", "console", "py", "python3", "pycon"}


class Reader:
    """Does what a page tells its reader to do."""

    def __init__(self, page):
        self.page, self.namespace, self.specs = page, {"__name__": "__main__"}, []

    def read(self):
        for token in MarkdownIt().parse(self.page.read_text(encoding="utf-8")):
            if token.type == "fence":
                try:
                    self.follow(token.info, token.content, first_line=token.map[0] + 2)
                except Exception as error:
                    error.add_note(f"in the block at {self.page.name}:{token.map[0] + 1}")
                    raise
        self.load_specs()

    def follow(self, info, text, first_line):
        kind, _, flags = info.partition(" ")
        assert kind not in UNTESTED_SPELLINGS, "name the block sh, python, tma or text"
        if title := re.search(r'title="([^"]+)"', flags):
            self.write(Path(title[1]).resolve(), text)
        elif kind == "tma":
            language.format_text(text, Path("fragment.tma"))
        elif kind == "python":
            exec(compile("\n" * (first_line - 1) + text, self.page, "exec"), self.namespace)
        elif kind == "sh" and flags != "setup":
            for line in filter(str.strip, text.replace("\\\n", " ").splitlines()):
                wanted = re.search(r"# exit (\d+)", line)
                assert exit_code(line) == (int(wanted[1]) if wanted else 0), line

    def write(self, path, text):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        if path.suffix == ".tma":
            self.specs.append(path)

    def load_specs(self):
        """At the end, as the files that a spec names may come after it."""
        texts = "".join(path.read_text(encoding="utf-8") for path in self.specs)
        for path in self.specs:
            if f'include "{path.name}"' not in texts:
                language.load(path)


def exit_code(line):
    words = shlex.split(line, comments=True)
    plain = not re.search(r"[|&;<>$*`]", shlex.join(words))
    if plain and words[:1] == ["tmadsl"]:
        return run(words[1:])
    if plain and words[:1] == ["cd"]:
        os.chdir(words[1])
        return 0
    return subprocess.run(["bash", "-o", "pipefail", "-c", line], timeout=300).returncode


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for folder in ("specs", "tests/cases"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "docs/images").mkdir(parents=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / ".cache"))


@pytest.mark.parametrize(
    "page",
    [pytest.param(p, id=p.name, marks=[pytest.mark.long] if p.name in SLOW_PAGES else []) for p in PAGES],
)
def test_examples_work(page, checkout):
    Reader(page).read()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    inline = [
        child for token in MarkdownIt().parse(page.read_text("utf-8")) for child in token.children or ()
    ]
    targets = [child.attrGet("href") or child.attrGet("src") or "" for child in inline]
    local = [target.partition("#")[0] for target in targets if "://" not in target]
    assert [target for target in local if not (page.parent / target).exists()] == []


def test_every_command_has_its_row():
    table = (ROOT / "docs/commands.md").read_text("utf-8")
    commands = {path.stem for path in (ROOT / "tmadsl/cli/commands").glob("[a-z]*.py")}
    assert commands - set(re.findall(r"^\| \[`(\w+)", table, re.MULTILINE)) == set()


@pytest.mark.parametrize(
    "block",
    [
        "```sh\ntmadsl check missing.tma\n```",
        "```sh\ntmadsl --version  # exit 1\n```",
        "```sh\ntmadsl check missing.tma | cat\n```",
        "```bash\ntrue\n```",
        "```python\nassert False\n```",
        "```tma\nairspace {{\n```",
        '```tma title="empty.tma"\noptions {\n}\n```',
    ],
)
def test_a_wrong_example_is_caught(block, checkout):
    page = Path("page.md")
    page.write_text(block)
    with pytest.raises(Exception, match=r"page\.md:1|airspace"):
        Reader(page).read()
