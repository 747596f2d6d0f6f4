"""Which setting of an option counts: the caller's, then a period's, then a file's own, then its includes'."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from tmadsl.inputs.log import Log, closest
from tmadsl.inputs.tables.rows import folded
from tmadsl.ir import Location, Options, SpecError
from tmadsl.ir.diagnostics import text_at
from tmadsl.language.resolve.names import look_up, name_at, report_repeat
from tmadsl.language.resolve.option_values import IN_FLAGS, OPTIONS, option_value
from tmadsl.language.resolve.program import SpecProgram
from tmadsl.language.syntax.document import Declaration
from tmadsl.language.syntax.spans import within, words

_BARE_NUMBER = re.compile(r"(?<=[0-9])(?=(?:\s+to\s+auto)?\Z)")
_ELSEWHERE = {"spacing": "in the airspace, like `spacing 3 NM`", "weight": "in a `scenario` block"}


@dataclass(frozen=True)
class Setting:
    value: Any
    location: Location | None = None
    flag: str = ""  # `--set NAME=VALUE`, where it has no location

    def message(self, text: str) -> str:
        return f"{self.flag}: {text}" if self.flag else text


Settings = Mapping[str, Setting]


def options_of(settings: Settings) -> Options:
    return Options(**{name: s.value for name, s in settings.items() if hasattr(Options, name)})


class OptionReader:
    def __init__(self, profiles: Collection[str] | None, log: Log) -> None:
        """`profiles` is None if not all of them are known."""
        self._profiles, self._log = profiles, log
        self.doubtful: set[str] = set()  # the options that a faulty line may have meant to set

    def of_blocks(self, *declarations: Declaration, known: Collection[str] = OPTIONS) -> Settings:
        settings: dict[str, Setting] = {}
        first: dict[str, Location] = {}
        for declaration in declarations:
            if declaration.lacks_block or not declaration.head:
                self.doubtful.update(OPTIONS)
            for line in declaration.unread:
                self._doubt(text_at(line))
        for statement in (line for block in declarations for line in block.body if line.kind == "setting"):
            errors = len(self._log.errors)
            with self._log.catching():
                name = _option_named(statement["NAME"].location, known)
                if first.setdefault(name, statement.location) is not statement.location:
                    report_repeat(f"`{name}`", statement.location, first[name], self._log)
                settings[name] = Setting(self._value(name, statement["VALUE"].location), statement.location)
            if len(self._log.errors) > errors:
                self._doubt(text_at(statement.location))
        return settings

    def of_files(self, program: SpecProgram) -> Settings:
        blocks: dict[str, list[Declaration]] = defaultdict(list)
        for declaration in program.all("options"):
            blocks[declaration.location.file].append(declaration)
        rivals: dict[str, dict[str, Setting]] = defaultdict(dict)
        for file, own in blocks.items():
            for name, setting in self.of_blocks(*own).items():
                rivals[name][file] = setting
        return {name: self._winner(name, by_file, program) for name, by_file in rivals.items()}

    def of_flags(self, overrides: Mapping[str, str]) -> Settings:
        settings: dict[str, Setting] = {}
        for key, text in overrides.items():
            flag = f"--set {key}={text}"
            try:
                name = _option_named(_unplaced(key), IN_FLAGS)
                if name in settings:
                    raise SpecError.of(f"`{name}` is set twice")
                settings[name] = Setting(self._value(name, _unplaced(_with_unit(name, text))), flag=flag)
            except SpecError as error:
                self._log.error(f"{flag}: {error.diagnostics[0].message}", None, error.diagnostics[0].hint)
                self._doubt(key)
        return settings

    def _doubt(self, line: str) -> None:
        """A faulty line may name several options; one that is like none of them may mean any."""
        meant = {closest(word, OPTIONS) for word in re.findall(r"[^\W\d]+", line[:200])}
        self.doubtful.update(set(filter(None, meant)) or OPTIONS)

    def _value(self, name: str, written: Location) -> object:
        return self._profile_names(written) if name == "profile" else option_value(name, written)

    def _profile_names(self, written: Location) -> tuple[str, ...]:
        if self._profiles is None:
            return (name_at(written),)
        is_one = folded(name_at(written)) in map(folded, self._profiles)
        names: list[str] = []
        for choice in [written] if is_one else _choices(written):
            if (name := look_up("profile", choice, self._profiles)) in names:
                raise SpecError.of(f'profile "{name}" is offered twice', choice, "name each once")
            names.append(name)
        return tuple(names)

    def _winner(self, name: str, by_file: Mapping[str, Setting], program: SpecProgram) -> Setting:
        first, *others = (
            setting
            for file, setting in by_file.items()
            if not any(program.includes(includer, file) for includer in by_file)
        )
        for other in others:
            self.doubtful.add(name)
            if first.location and other.location:
                hint = "set it in a file that includes both, to say which counts"
                report_repeat(f"`{name}`", other.location, first.location, self._log, hint)
        return first


def written_options(program: SpecProgram, overrides: Mapping[str, str]) -> dict[str, str]:
    """The values that count in a sound spec, as a file would spell them, but for the standard library's."""
    own = {
        name: text_at(at).partition("=")[2].strip()
        for name, setting in OptionReader(None, Log()).of_files(program).items()
        if (at := setting.location) and not program.is_standard(at.file)
    }
    flags = {_option_named(_unplaced(key), IN_FLAGS): text for key, text in overrides.items()}
    return own | {name: _with_unit(name, text).strip() for name, text in flags.items() if name in OPTIONS}


def _with_unit(name: str, text: str) -> str:
    return _BARE_NUMBER.sub(f" {IN_FLAGS[name].bare_unit}", text.strip())


def _choices(written: Location) -> list[Location]:
    """The stretches between each `or`."""
    groups = [[*group] for is_or, group in groupby(words(written), _is_or) if not is_or]
    if len(groups) != sum(map(_is_or, words(written))) + 1:
        raise SpecError.of("`profile` takes a name, or names like `jet or slow`", written)
    return [within(g[0], 0, g[-1].column + g[-1].length - g[0].column) for g in groups]


def _is_or(word: Location) -> bool:
    return text_at(word).casefold() == "or"


def _option_named(written: Location, known: Collection[str]) -> str:
    name = text_at(written).casefold()
    if name in _ELSEWHERE and name not in known:
        raise SpecError.of(f"`{name}` cannot be set here", written, f"it belongs {_ELSEWHERE[name]}")
    return look_up("option", written, known)


def _unplaced(text: str) -> Location:
    return Location("", length=len(text.strip()), source=text.strip())
