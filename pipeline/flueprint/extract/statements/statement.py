"""A statement: one printed number, with what the print around it says that it is."""

from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Literal

from flueprint.extract.vocabulary.matcher import FALLBACK_SCORE
from flueprint.extract.vocabulary.places import Where
from flueprint.model.basis import Basis
from flueprint.model.quantities import QUANTITIES
from flueprint.model.readings import AVERAGE, WHOLE_TEST, Action, Figure, Seat, Shape
from flueprint.model.words import Box

# Each number ends as one of these. An unexplained one that "may matter" could be a result or an input.
Fate = Literal["read", "set aside", "unexplained", "may matter"]

RESULTS = frozenset(
    {
        *("concentration", "concentration_corrected", "concentration_ppm", "concentration_ppm_corrected"),
        *("emission_rate", "emission_factor", "emission_factor_heat", "emission_factor_other"),
    }
)
CATCHES = frozenset({"particulate_mass", "catch_mass"})
ACTIVITIES = frozenset({"production_rate", "heat_input", "activity_rate"})
LIMIT_OF = {name: f"{name.removesuffix('_corrected')}_limit" for name in RESULTS}
LIMITS = frozenset(LIMIT_OF.values())
# What a report may state once for all of its runs.
CONSTANTS = (
    LIMITS
    | ACTIVITIES
    | {
        *("sample_time", "nozzle_diameter", "nozzle_area", "stack_diameter", "stack_area", "barometric_pressure"),
        *("static_pressure", "meter_factor", "pitot_coefficient", "f_factor", "f_factor_carbon", "titrant_normality"),
    }
)
_CONVERSION_SLACK = 2e-3  # firms round their conversion factors


@dataclass(slots=True, eq=False)
class Statement:
    """Its table fills in what it can. The steps of `resolve` settle the rest, and may change its fate."""

    figure: Figure
    seat: Seat
    shape: Shape
    label: str = ""
    column_label: str = ""
    label_box: Box | None = None
    head_box: Box | None = None
    heading_boxes: tuple[Box, ...] = ()

    quantity: str = ""
    variant: str = ""
    score: float = 100.0
    sure: bool = True
    substance: str = ""  # a Subject's code
    fraction: str = ""  # of particulate; "both" and "total" are told apart until the fractions are settled
    basis: Basis = Basis()  # noqa: RUF009
    per: str = ""
    material: str = ""
    action: Action = ""
    method: str = ""

    run: str = WHOLE_TEST
    where: Where = Where()  # noqa: RUF009
    names: tuple[str, ...] = ()  # unknown words over or beside it, which may name its source or condition
    title: str = ""  # the lines over its table
    series: str = ""
    train: str = ""

    whole_label: str = ""  # what a layout's `labels` are matched with

    fate: Fate = "read"
    reason: str = ""

    @property
    def table(self) -> tuple[int, int]:
        return self.figure.page, self.seat.table

    @property
    def is_run(self) -> bool:
        return self.run not in (AVERAGE, WHOLE_TEST)

    @property
    def is_fallback(self) -> bool:
        """Whether it holds only where the report has nothing better."""
        return self.score <= FALLBACK_SCORE

    @property
    def needs_substance(self) -> bool:
        known = QUANTITIES[self.quantity]
        return known.has_pollutant or known.has_fraction

    @property
    def subject(self) -> tuple[str, str, str, Basis, str]:
        """All of its meaning but its place."""
        return self.quantity, self.substance, self.fraction, self.basis, self.per

    def copy(self) -> "Statement":
        return Statement(*_all_fields(self))

    def set_aside(self, reason: str) -> None:
        self.fate, self.reason = "set aside", reason

    def leave_unexplained(self, reason: str, *, may_matter: bool = True) -> None:
        self.fate, self.reason = "may matter" if may_matter else "unexplained", reason


_all_fields = attrgetter(*(field.name for field in fields(Statement)))  # five times as quick as `copy.copy`


def agree(one: Statement, other: Statement) -> bool:
    """Whether two printings could be one number, rounded differently."""
    a, b = one.figure.number, other.figure.number
    if a is None or b is None:
        return False
    converted = _CONVERSION_SLACK * abs(a.value) if one.figure.unit != other.figure.unit else 0.0
    return abs(a.value - b.value) <= 0.51 * (a.step + b.step) + converted
