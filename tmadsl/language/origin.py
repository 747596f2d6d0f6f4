"""All that a spec was read from, so that it can be read again with changes and without the disk."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tmadsl.files.decode import Decoded
from tmadsl.ir import Spec


@dataclass(frozen=True)
class Origin:
    source: Decoded
    path: Path
    overrides: Mapping[str, str]
    files: Mapping[Path, bytes] = field(default_factory=dict)  # those that it names
    frame: Any = None  # a data frame in place of its fleets
    departure_frame: Any = None
    date: datetime.date | None = None  # from which the frames' seconds count
    result: Spec | None = None  # what came of it, to tell whether a copy was changed afterwards
