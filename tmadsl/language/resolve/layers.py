"""The settings in force in each period or scenario."""

from collections.abc import Mapping
from typing import Any

from tmadsl.inputs.fleet import UNKNOWN_PROFILE
from tmadsl.inputs.fleet.profiles import Choices
from tmadsl.inputs.log import Log
from tmadsl.language.resolve.features import is_network
from tmadsl.language.resolve.option_values import FOR_THE_WHOLE_SPEC, IN_SCENARIOS, OPTIONS
from tmadsl.language.resolve.options import OptionReader, Setting, Settings
from tmadsl.language.resolve.per_flight import refuse_choices, without_tree_options
from tmadsl.language.resolve.profiles import Profiles
from tmadsl.language.resolve.program import SpecProgram
from tmadsl.language.syntax.document import Declaration

_ON_A_NETWORK = {"min_turn_angle": Setting(0.0)}


class Layers:
    """The caller's settings lie over those of a period or scenario, and those over the files'."""

    def __init__(
        self, program: SpecProgram, overrides: Mapping[str, str], profiles: Profiles, log: Log
    ) -> None:
        reader = OptionReader(profiles if program.complete else None, log)
        files, flags = reader.of_files(program), reader.of_flags(overrides)
        self._profiles, self._complete = profiles, program.complete
        all_standard = all(program.is_standard(each.location.file) for each in program.all("profile"))
        self._has_default_profile = len(profiles) == 1 or all_standard  # `jet`, before its other speeds
        blocks = program.all("airspace")
        network, routes = is_network(blocks), {**files, **flags}.get("routes")
        self.per_flight = network and routes is not None and routes.value == "per flight"

        def layered(own: Settings) -> Settings:
            settings = {**(_ON_A_NETWORK if network else {}), **files, **own, **flags}
            if blocks and not network and program.complete:
                refuse_choices(settings, log)
            return without_tree_options(settings, program, log) if self.per_flight else settings

        self.of_spec = layered({})
        self._of_blocks = {
            block.location: layered(_own(block, reader.of_blocks(block, known=known), log))
            for keyword, known in (("period", OPTIONS), ("periods", OPTIONS), ("scenario", IN_SCENARIOS))
            for block in program.all(keyword)
        }
        self.doubtful = reader.doubtful

    def of(self, block: Declaration | None) -> Settings:
        return self._of_blocks.get(block.location, self.of_spec) if block else self.of_spec

    def value(self, option: str) -> Any:
        """The spec's, or None if it sets none."""
        return self.of_spec[option].value if option in self.of_spec else None

    def may_lack(self, option: str) -> bool:
        """Whether something that was not read may have set it."""
        return option in self.doubtful or not self._complete

    def longest_nm(self, option: str) -> float:
        layers = self._of_blocks.values() or [self.of_spec]
        return max((each[option].value for each in layers if option in each), default=0.0)

    def default_profile(self, block: Declaration | None) -> Choices:
        if self.may_lack("profile"):
            return UNKNOWN_PROFILE
        if setting := self.of(block).get("profile"):
            own, *others = (self._profiles[name] for name in setting.value)
            return (own, *others) if others else own
        return next(iter(self._profiles.values()), None) if self._has_default_profile else None


def _own(block: Declaration, settings: Settings, log: Log) -> Settings:
    for name in (name for name in FOR_THE_WHOLE_SPEC if name in settings):
        hint = f"set it in `options`, not in a {block.keyword.removesuffix('s')}"
        log.error(f"`{name}` holds for the whole spec", settings[name].location, hint)
    return {name: setting for name, setting in settings.items() if name not in FOR_THE_WHOLE_SPEC}
