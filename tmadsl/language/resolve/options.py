"""Which setting of an option counts: the caller's, then a period's, then a file's own, then its includes'."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from tmadsl.ir import Location, Options, SpecError
from tmadsl.language.log import Log
from tmadsl.language.resolve.names import look_up, report_repeat
from tmadsl.language.resolve.option_values import OPTIONS, option_value
from tmadsl.language.resolve.program import Program
from tmadsl.language.syntax.grammar import Phrase

_BARE_NUMBER = re.compile(r"(?<=[0-9])\Z")


@dataclass(frozen=True)
class Setting:
    value: Any
    location: Location | None = None
    flag: str = ""  # `--set NAME=VALUE`, where it has no location

    def message(self, text: str) -> str:
        return f"{self.flag}: {text}" if self.flag else text


Settings = Mapping[str, Setting]


def options_of(settings: Settings) -> Options:
    return Options(**{name: s.value for name, s in settings.items() if name != "profile"})


class OptionReader:
    def __init__(self, profiles: Collection[str] | None, log: Log) -> None:
        """`profiles` is None if not all of them are known."""
        self._profiles, self._log = profiles, log

    def of_block(self, statements: Iterable[Phrase]) -> Settings:
        settings: dict[str, Setting] = {}
        first: dict[str, Location] = {}
        for statement in statements:
            with self._log.catching():
                name = look_up("option", statement["NAME"].location, OPTIONS)
                if first.setdefault(name, statement.location) is not statement.location:
                    report_repeat(f"`{name}`", statement.location, first[name], self._log)
                settings[name] = Setting(self._value(name, statement["VALUE"].location), statement.location)
        return settings

    def of_files(self, program: Program) -> Settings:
        statements: dict[str, list[Phrase]] = defaultdict(list)
        for declaration in program.all("options"):
            statements[declaration.location.file] += declaration.body
        rivals: dict[str, dict[str, Setting]] = defaultdict(dict)
        for file, body in statements.items():
            for name, setting in self.of_block(body).items():
                rivals[name][file] = setting
        return {name: self._winner(name, by_file, program) for name, by_file in rivals.items()}

    def of_flags(self, overrides: Mapping[str, str]) -> Settings:
        settings: dict[str, Setting] = {}
        for key, text in overrides.items():
            flag = f"--set {key}={text}"
            try:
                name = look_up("option", _unplaced(key), OPTIONS)
                if name in settings:
                    raise SpecError.of(f"`{name}` is set twice")
                value = _BARE_NUMBER.sub(" min", text.strip()) if name == "window" else text
                settings[name] = Setting(self._value(name, _unplaced(value)), flag=flag)
            except SpecError as error:
                self._log.error(f"{flag}: {error.diagnostics[0].message}", None, error.diagnostics[0].hint)
        return settings

    def _value(self, name: str, written: Location) -> object:
        if name == "profile" and self._profiles is not None:
            return look_up("profile", written, self._profiles)
        return option_value(name, written)

    def _winner(self, name: str, by_file: Mapping[str, Setting], program: Program) -> Setting:
        first, *others = (
            setting
            for file, setting in by_file.items()
            if not any(program.includes(includer, file) for includer in by_file)
        )
        for other in others:
            if first.location and other.location:
                hint = "set it in a file that includes both, to say which counts"
                report_repeat(f"`{name}`", other.location, first.location, self._log, hint)
        return first


def _unplaced(text: str) -> Location:
    return Location("", length=len(text.strip()), source=text.strip())
