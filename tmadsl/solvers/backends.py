"""Solvers as data: one YAML file describes each."""

import shutil
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import yaml

from tmadsl.ir import SpecError
from tmadsl.ir.resources import shipped
from tmadsl.solvers.settings import OptionValue, Settings

DRIVERS = ("linopy", "highs", "scip", "cbc", "glpk", "gurobi", "cplex")
COMMON_SETTINGS = ("time_limit", "gap", "threads", "seed")
_KEY_TYPES: dict[str, type] = {
    **dict.fromkeys(("title", "linopy", "install", "driver", "module", "command", "size_limit_error"), str),
    **{"warm_start": bool, "names": dict, "defaults": dict, "refused": list},
}


@dataclass(frozen=True)
class Backend:
    name: str
    title: str
    linopy: str  # linopy's name for the solver
    install: str
    driver: str = "linopy"
    module: str = ""  # the Python module that it needs
    command: str = ""  # the program that it needs
    warm_start: bool = False
    names: Mapping[str, str] = field(default_factory=dict)  # its words for the common settings
    defaults: Mapping[str, OptionValue] = field(default_factory=dict)
    refused: list[str] = field(default_factory=list)  # options under which its status would mislead
    size_limit_error: str = ""  # how its message for a model too big for the licence reads

    @property
    def installed(self) -> bool:
        has_module = not self.module or find_spec(self.module.partition(".")[0]) is not None
        return has_module and (not self.command or shutil.which(self.command) is not None)

    def options(self, settings: Settings) -> dict[str, str]:
        """All but the time limit, in the solver's words. The user's own options come last, and win."""
        common = {"gap": settings.gap, "threads": settings.threads, "seed": settings.seed}
        named = {self.names[k]: value for k, value in common.items() if k in self.names and value is not None}
        self.refuse(settings.options)
        return {key: _text(value) for key, value in {**self.defaults, **named, **settings.options}.items()}

    def refuse(self, keys: Iterable[str]) -> None:
        for key in keys:
            # By prefix, as some solvers take abbreviations.
            if key and any(name.lower().startswith(key.lower().lstrip("-")) for name in self.refused):
                raise SpecError.of(
                    f'the {self.title} option "{key}" is refused: with it, "optimal" or "infeasible" '
                    "could be untrue"
                )

    def lacks(self, settings: Settings) -> list[str]:
        """The common settings that the user gave and that this solver does not have."""
        given = {"gap": settings.gap or None, "threads": settings.threads, "seed": settings.seed}
        return [name for name, value in given.items() if value is not None and name not in self.names]


def installed() -> list[Backend]:
    """Every shipped backend, present on this machine or not: `Backend.installed` tells which."""
    backends = [_read(path) for path in sorted(shipped("backends").glob("*.yaml"))]
    return sorted(backends, key=lambda backend: backend.name != Settings.solver)


def self_contained(settings: Settings) -> Settings:
    """With the content of the user's backend file, so that they mean the same anywhere and at any time."""
    if not _is_file(settings.solver):
        return settings
    return replace(settings, backend_file=_content(Path(settings.solver)))


def backend_for(settings: Settings) -> Backend:
    solver = settings.solver
    backend = (
        _with_precautions(_read(Path(solver), settings.backend_file))
        if _is_file(solver)
        else _shipped(solver)
    )
    if not backend.installed:
        raise SpecError.of(f"the solver {backend.title} is not installed", hint=backend.install)
    return backend


def _with_precautions(own: Backend) -> Backend:
    """What would mislead on a shipped solver misleads just as well when the user's file names that solver."""
    for known in installed():
        if known.linopy == own.linopy.lower() or known.driver == own.driver:
            refused = [name for name in known.refused if name != own.names.get("time_limit")]
            changed = {key: value for key, value in own.defaults.items() if known.defaults.get(key) != value}
            replace(own, refused=refused).refuse(changed)
            return replace(own, defaults={**known.defaults, **own.defaults}, refused=[*own.refused, *refused])
    return own


def _is_file(solver: str) -> bool:
    return solver.lower().endswith((".yaml", ".yml"))


def _shipped(name: str) -> Backend:
    paths = {path.stem.lower(): path for path in sorted(shipped("backends").glob("*.yaml"))}
    if name.lower() in paths:
        return _read(paths[name.lower()])
    close = get_close_matches(name.lower(), paths, n=1)
    hint = f'did you mean "{close[0]}"?' if close else f"choose from {', '.join(paths)}"
    raise SpecError.of(f'unknown solver "{name}"', hint=hint)


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except (OSError, ValueError) as error:
        raise SpecError.of(f'cannot use the backend "{path}": {getattr(error, "strerror", error)}') from error


def _read(path: Path, content: bytes | None = None) -> Backend:
    try:
        data = yaml.safe_load(_content(path) if content is None else content)
        _check_keys(data)
    except (ValueError, yaml.YAMLError) as error:
        raise SpecError.of(f'cannot use the backend "{path}": {" ".join(str(error).split())}') from error
    return Backend(path.stem, **data)


def _check_keys(data: Any) -> None:
    if not isinstance(data, dict):
        raise ValueError("it must map keys to values")
    for key, value in data.items():
        if key not in _KEY_TYPES:
            raise ValueError(f'unknown key "{key}"; the keys are {", ".join(_KEY_TYPES)}')
        if not isinstance(value, _KEY_TYPES[key]):
            raise ValueError(f'"{key}" must be a {_KEY_TYPES[key].__name__}, not {value!r}')
    if missing := [key for key in ("title", "linopy", "install") if key not in data]:
        raise ValueError(f'"{missing[0]}" is missing')
    if data.get("driver", "linopy") not in DRIVERS:
        raise ValueError(f'"driver" must be one of {", ".join(DRIVERS)}')
    names = data.get("names", {})
    if "gap" not in names or not set(names) <= set(COMMON_SETTINGS):
        raise ValueError('"names" must hold gap, and may hold time_limit, threads and seed')
    if not all(
        isinstance(n, str) for n in [*names.values(), *data.get("defaults", ()), *data.get("refused", ())]
    ):
        raise ValueError("the names of options must be text")


def _text(value: OptionValue) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
