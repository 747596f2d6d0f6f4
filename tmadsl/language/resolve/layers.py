"""The settings in force in each period or scenario."""

from collections.abc import Mapping

from tmadsl.inputs.fleet import UNKNOWN_PROFILE
from tmadsl.inputs.log import Log
from tmadsl.inputs.performance import ProfileByType
from tmadsl.ir import Profile
from tmadsl.language.resolve.option_values import IN_SCENARIOS, OPTIONS
from tmadsl.language.resolve.options import OptionReader, Settings
from tmadsl.language.resolve.profiles import Profiles
from tmadsl.language.resolve.program import Program
from tmadsl.language.syntax.document import Declaration


class Layers:
    """The caller's settings lie over those of a period or scenario, and those over the files'."""

    def __init__(self, program: Program, overrides: Mapping[str, str], profiles: Profiles, log: Log) -> None:
        reader = OptionReader(profiles if program.complete else None, log)
        self._files, self._flags = reader.of_files(program), reader.of_flags(overrides)
        self._profiles, self._complete = profiles, program.complete
        self.of_spec = {**self._files, **self._flags}
        self._of_blocks = {
            block.location: {**self._files, **reader.of_blocks(block, known=known), **self._flags}
            for keyword, known in (("period", OPTIONS), ("periods", OPTIONS), ("scenario", IN_SCENARIOS))
            for block in program.all(keyword)
        }
        self.doubtful = reader.doubtful

    def of(self, block: Declaration | None) -> Settings:
        return self._of_blocks.get(block.location, self.of_spec) if block else self.of_spec

    def longest_nm(self, option: str) -> float:
        layers = self._of_blocks.values() or [self.of_spec]
        return max((each[option].value for each in layers if option in each), default=0.0)

    def default_profile(self, block: Declaration | None) -> Profile | ProfileByType | None:
        if not self._complete or "profile" in self.doubtful:
            return UNKNOWN_PROFILE  # what was not read may have named one
        if setting := self.of(block).get("profile"):
            return self._profiles[setting.value]
        return next(iter(self._profiles.values())) if len(self._profiles) == 1 else None
