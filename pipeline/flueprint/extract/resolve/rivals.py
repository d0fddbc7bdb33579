"""Statements that compete for one value: weaker labels, rows printed twice, and the rates of several materials."""

from collections.abc import Sequence

from flueprint.extract.resolve.common import agreements, grouped, slot, standing
from flueprint.extract.statements.statement import ACTIVITIES, LIMITS, RESULTS, Statement, agree

_FACTOR_SLACK = 0.03
_FEWEST_IN_A_FORM = 6  # quantities
_MOST_PRINTINGS = 40


def drop_fallbacks(statements: Sequence[Statement]) -> None:
    """A label that is only good enough where the report has no better one gives way to such a one."""
    typed = (
        statement for statement in standing(statements) if statement.shape != "field" and not statement.is_fallback
    )
    better = grouped(typed, lambda statement: (statement.quantity, statement.substance))
    weak = (statement for statement in standing(statements) if statement.is_fallback)
    for (_, quantity, substance), own in grouped(weak, lambda s: (s.table, s.quantity, s.substance)).items():
        rivals = better.get((quantity, substance), [])
        # A sentence that repeats the average of a table's row shows that the row is the same thing.
        fills_in = not any(rival.is_run for rival in rivals) and any(s.is_run for s in own)
        if rivals and not (fills_in and any(agree(s, rival) for s in own for rival in rivals[:_MOST_PRINTINGS])):
            for statement in own:
                statement.set_aside("the report gives this quantity more exactly elsewhere")


def leave_logs(statements: Sequence[Statement]) -> None:
    """So many figures for one value are a log. Each would be compared with each, which takes too long."""
    for same in grouped(standing(statements), lambda s: (s.subject, s.run, s.where, s.names)).values():
        kept = {statement.figure.text for statement in same[:_MOST_PRINTINGS]}
        for statement in same[_MOST_PRINTINGS:]:
            if statement.figure.text in kept:
                statement.set_aside("the same again")
            else:
                statement.leave_unexplained("the report gives too many figures for the same thing")


def settle_raw_readings(statements: Sequence[Statement]) -> None:
    """With no check of bias to correct it by, and no other figure, an analyser's "raw" ppm is the concentration."""
    read = standing(statements)
    settled = {s.substance for s in read if s.quantity == "concentration_ppm" or "_response_" in s.quantity}
    for statement in read:
        if statement.quantity == "analyser_reading" and statement.figure.unit.name == "ppm":
            statement.quantity = statement.quantity if statement.substance in settled else "concentration_ppm"


def settle_activities(statements: Sequence[Statement]) -> None:
    """Of several production rates, the one that the factors rest on is the report's own. Likewise for other rates."""
    read = standing(statements)
    printed_on = {statement.per for statement in read if statement.quantity == "emission_factor_other"}
    for statement in read:
        if statement.quantity == "activity_rate" and printed_on and statement.per not in printed_on:
            statement.set_aside("a rate that no factor rests on")
    rates = (statement for statement in standing(read) if statement.quantity in ACTIVITIES)
    for own in grouped(rates, lambda statement: (statement.series, statement.quantity, statement.per)).values():
        kinds = list(grouped(own, lambda statement: (statement.material, statement.action)).values())
        main = max(kinds, key=lambda kind: _claim(kind, read))
        for kind in kinds:
            if kind is not main and _differ(kind, main):
                _make_second(kind, read)


def _differ(kind: Sequence[Statement], main: Sequence[Statement]) -> bool:
    pairs = [(one, other) for one in kind for other in main if one.run == other.run or not (one.is_run or other.is_run)]
    far = sum(
        not agree(one, other)
        and abs((one.figure.value or 0) - (other.figure.value or 0)) > 0.02 * (other.figure.value or 0)
        for one, other in pairs
    )
    return 2 * far > len(pairs)


def _claim(kind: Sequence[Statement], read: Sequence[Statement]) -> tuple[int, bool, bool, bool, int]:
    """How many printed factors follow from it; then whether it is a table's, a total, and a product's."""
    total = "total" in kind[0].label.lower()
    return len(_factors_on(kind, read)), kind[0].shape != "sentence", total, kind[0].action == "produced", len(kind)


def _factors_on(kind: Sequence[Statement], read: Sequence[Statement]) -> list[Statement]:
    rate_of = {statement.run: statement.figure.value for statement in kind}
    emitted = {
        (s.series, s.run, s.substance, s.fraction): s.figure.value for s in read if s.quantity == "emission_rate"
    }
    return [
        s
        for s in read
        if s.quantity in ("emission_factor", "emission_factor_heat", "emission_factor_other")
        and (number := s.figure.number)
        if (rate := rate_of.get(s.run)) and (pounds := emitted.get((s.series, s.run, s.substance, s.fraction)))
        if abs(pounds / rate - number.value) <= _FACTOR_SLACK * number.value + number.step
    ]


def _make_second(kind: Sequence[Statement], read: Sequence[Statement]) -> None:
    """Another material's rate is kept, under its name, only where factors are printed on it too."""
    material, action = kind[0].material, kind[0].action
    factors = [s for s in read if s.quantity == "emission_factor" and (s.material, s.action) == (material, action)]
    if (name := material or action) and factors and _factors_on(kind, read):
        for statement in (*kind, *factors):
            statement.basis = statement.basis._replace(material=name)
    else:
        for statement in kind:
            statement.set_aside("the rate of a material that no factor rests on")


def leave_repeated_rows(statements: Sequence[Statement]) -> None:
    """Where one table gives a value twice in one unit, and differently, its labels hid what parts the two."""
    tabled = (s for s in standing(statements) if s.shape in ("table", "form") and s.figure.number)
    for same in grouped(
        tabled, lambda s: (s.table, s.series, s.train, s.run, s.subject, s.variant, s.figure.unit)
    ).values():
        best = max(same, key=lambda statement: statement.score)
        rivals = [statement for statement in same if not agree(statement, best)]
        labels = {(statement.label, statement.column_label) for statement in same}
        undecided = not best.is_run and best.quantity in RESULTS and len(labels) == 1
        for statement in same if rivals and undecided else rivals:
            matters = statement.quantity in RESULTS or (
                statement.score >= best.score and statement.quantity not in LIMITS
            )
            statement.leave_unexplained("its table gives another figure for the same thing", may_matter=matters)


def leave_unmarked_forms(statements: Sequence[Statement]) -> None:
    """Where one run has a form twice and another has it once, the line that named the second's run was lost.

    Its figures would else pass for another train's, or another source's, in the run above.
    """
    marked = (s for s in standing(statements) if s.shape == "form" and s.is_run)
    copies: dict[tuple[object, ...], dict[str, list[list[Statement]]]] = {}
    for (_, run, where), form in grouped(marked, lambda s: (s.table, s.run, s.where)).items():
        if len(subjects := frozenset((s.quantity, s.substance) for s in form)) >= _FEWEST_IN_A_FORM:
            copies.setdefault((where, subjects), {}).setdefault(run, []).append(form)
    for by_run in copies.values():
        if any(len(forms) == 1 for forms in by_run.values()):
            for first, *others in by_run.values():
                _leave_those_that_differ(others, first)


def _leave_those_that_differ(forms: Sequence[list[Statement]], first: list[Statement]) -> None:
    slots = grouped(first, slot)
    for form in forms:
        same, different = agreements(form, slots)
        if different > same:
            for statement in form:
                statement.leave_unexplained("it is not said which run it is of")
