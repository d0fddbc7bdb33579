"""What the sheet readers find, and which lines they take for their own."""

from dataclasses import dataclass, field

from flueprint.model.extraction import Gap
from flueprint.model.readings import Reading
from flueprint.model.sheets import Calibration, OpacitySet, Traverse, Weighing

Place = tuple[int, int]  # a page's number, and the index of one of its lines


@dataclass(frozen=True, slots=True)
class Sheets:
    traverses: tuple[Traverse, ...] = ()
    weighings: tuple[Weighing, ...] = ()
    opacity: tuple[OpacitySet, ...] = ()
    calibrations: tuple[Calibration, ...] = ()
    readings: tuple[Reading, ...] = ()  # leak rates, and catches printed on claimed lines
    gaps: tuple[Gap, ...] = ()  # sheets that are evidently there but unreadable
    by_title: tuple[Gap, ...] = ()  # those of them that are known by a title alone, which a summary may have too
    claimed: set[Place] = field(default_factory=set)  # lines that no other shape may read
    field_heads: dict[Place, tuple[str, str]] = field(default_factory=dict)  # head of a field sheet -> series, run
