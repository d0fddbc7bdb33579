"""A report's pages to its extraction: tables, then statements, then readings and an account of the rest."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import TypeVar

from flueprint.extract import accounting
from flueprint.extract.conditions import standard_temperature
from flueprint.extract.identity import read_facts, runs_left_out
from flueprint.extract.layouts import GENERIC, Layouts, layouts_for_all, pick_layout
from flueprint.extract.memo import Memo
from flueprint.extract.resolve.blocks import blocks_of
from flueprint.extract.resolve.fractions import settle_fractions
from flueprint.extract.resolve.rivals import (
    drop_fallbacks,
    leave_logs,
    leave_repeated_rows,
    leave_unmarked_forms,
    settle_activities,
    settle_raw_readings,
)
from flueprint.extract.resolve.runs import RunNames, counts_in_roman, settle_runs
from flueprint.extract.resolve.series import settle_series
from flueprint.extract.resolve.substances import settle_substances
from flueprint.extract.resolve.trains import settle_trains
from flueprint.extract.sheets import read_sheets
from flueprint.extract.statements.from_sheets import sheet_statements
from flueprint.extract.statements.non_detects import limit_brackets
from flueprint.extract.statements.pages import mentioned_substances, read_pages
from flueprint.extract.statements.statement import RESULTS
from flueprint.extract.vocabulary.lexicon import adds_words
from flueprint.extract.vocabulary.matcher import Matcher
from flueprint.extract.vocabulary.wording import methods_in
from flueprint.model.extraction import Extraction
from flueprint.model.sheets import OpacitySet, Traverse, Weighing
from flueprint.model.words import Page
from flueprint.tables.lines import page_lines

_Sheet = TypeVar("_Sheet", Traverse, Weighing, OpacitySet)


def extract(pages: Sequence[Page], layouts: Layouts, file_name: str, memo: Memo | None = None) -> Extraction:
    """A `memo` saves time where the same report is extracted again, and changes nothing else."""
    memo = memo or Memo()
    lines = {page.number: memo.of(page_lines, page) for page in pages}
    every_line = [line for page in lines.values() for line in page]
    text = " ".join(line.text for line in every_line)
    firm = pick_layout(layouts, text)
    matcher = matcher_for(layouts, firm.name if firm else "")
    methods = tuple(dict.fromkeys(methods_in(text)))

    sheets = read_sheets(pages, lines, memo)
    read = list(read_pages(pages, lines, sheets, matcher, limit_brackets(text), memo))
    statements = [*(statement for page in read for statement in page.statements), *sheet_statements(sheets)]

    settle_substances(statements, cache(partial(mentioned_substances, every_line, matcher)))
    drop_fallbacks(statements)
    settle_raw_readings(statements)
    leave_logs(statements)
    leave_unmarked_forms(statements)
    blocks = blocks_of(statements)
    locations = settle_series(blocks)
    settle_trains(blocks)
    runs = settle_runs(statements, in_roman=counts_in_roman(every_line))
    weighed_back_half = any(
        weighing.fraction == "condensable" and not weighing.is_blank for weighing in sheets.weighings
    )
    settle_fractions(statements, firm.fraction if firm else "", weighed_back_half or "202" in methods)
    settle_activities(statements)
    leave_repeated_rows(statements)

    statements = accounting.on_data_pages(statements)
    yielding = {statement.figure.page for statement in statements} | {page for page, _ in sheets.claimed}
    summaries = accounting.summary_pages(statements) if sheets.by_title else set()
    gaps = {gap for gap in sheets.gaps if not (gap.page in summaries and gap in sheets.by_title)}
    return Extraction(
        layout=firm.name if firm else GENERIC,
        facts=read_facts(lines, file_name) | ({"tester": firm.tester} if firm and firm.tester else {}),
        readings=accounting.readings_of(statements),
        traverses=_renamed(sheets.traverses, runs),
        weighings=_renamed(sheets.weighings, runs),
        opacity=_renamed(sheets.opacity, runs),
        calibrations=tuple(sheets.calibrations),
        left_out=runs_left_out(lines, runs.all()),
        gaps=tuple(sorted({*gaps, *accounting.gaps_of(read, yielding | {gap.page for gap in gaps})})),
        standard_temp_f=standard_temperature(every_line) or (firm.standard_temp_f if firm else None),
        habits=firm.habits.model_dump(exclude_none=True) if firm else {},
        unexplained=accounting.unexplained_of(statements),
        set_aside=accounting.set_aside_of(statements, read),
        locations=locations,
        methods=methods,
        remarks=tuple(remark for page in pages for remark in page.remarks),
    )


def wants_prose(extraction: Extraction) -> bool:
    """Whether the results, the production rate or the report's identity are still missing."""
    quantities = {reading.key.quantity for reading in extraction.readings}
    identified = all(extraction.facts.get(fact) for fact in ("facility", "test_date"))
    return not (quantities & RESULTS and quantities & {"production_rate", "emission_factor"} and identified)


@lru_cache(maxsize=16)
def matcher_for(layouts: Layouts, firm: str = "") -> Matcher:
    firms = [*(layout for layout in layouts.firms if layout.name == firm), *layouts_for_all(layouts)]
    shares_words = firm and not any(map(adds_words, firms))
    return Matcher(layouts.generic, *firms, plain=matcher_for(layouts, "") if shares_words else None)


def _renamed(sheets: Sequence[_Sheet], runs: RunNames) -> tuple[_Sheet, ...]:
    """With the series and the name that the report's tables give each run."""
    places = [runs.of_sheet(sheet.series, sheet.run) for sheet in sheets]
    return tuple(replace(sheet, series=s, run=r, train=t) for sheet, (s, r, t) in zip(sheets, places, strict=True))
