"""The weighings of a whole report, and the catches that are printed among them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from flueprint.extract.sheets.found import Sheets
from flueprint.extract.sheets.lab.runs import settle_samples
from flueprint.extract.sheets.lab.samples import TOTAL, Draft, is_analytical, mass_figure, net_weights, weighing_of
from flueprint.extract.sheets.lab.walk import drafts_on
from flueprint.extract.sheets.lines import SheetLine, renumbered
from flueprint.model.extraction import Gap
from flueprint.model.patterns import Sieved
from flueprint.model.readings import Key, Reading
from flueprint.model.sheets import Weighing

_WEIGHT = Sieved(r"\d\.\d{4}\b|(?<!\d)\.\d{4}\b|\bt[a6]re\b|aliquot|(?:filter|rinse|wash|acetone).*\d\.\d", re.I)
_NAMES_A_WEIGHT = Sieved(
    r"tare|gross|fi[nl][at]|init|filt|rinse|wash|beaker|aliquot|weigh[it]\w*\W+(?:in|out|after|before)", re.I
)
_ABOVE, _BELOW = 14, 4  # lines around a weight that may bear on it
_LONGEST_SHEET = 80  # lines


def read_laboratory(pages: Iterable[Sequence[SheetLine]]) -> Sheets:
    drafts = [
        draft
        for rows in pages
        for stretch in _stretches(rows)
        for draft in drafts_on(stretch, one_sheet=len(rows) <= _LONGEST_SHEET)
    ]
    found = [
        (draft, weighing) for draft in drafts if draft.sample.name != TOTAL.name and (weighing := weighing_of(draft))
    ]
    halves = Counter((w.series, w.run, w.fraction) for w in {(w.series, w.run, w.sample): w for _, w in found}.values())
    own = [draft for draft, _ in found if draft.is_weighed or "aliquot" in draft.entries]
    totals = [draft for draft in drafts if draft.sample.name == TOTAL.name and any(draft.run == d.run for d in own)]
    entries = [entry for draft in (*own, *totals) for listed in draft.entries.values() for entry in listed]
    # A net weight alone may be a whole half of the catch, which is the summary's; so is any line of a printout.
    parts = [draft for draft, w in found if draft not in own and halves[w.series, w.run, w.fraction] > 1]
    entries += [entry for draft in parts for entry in net_weights(draft) if "=" not in entry.row.text]
    claimed = {row.place for entry in entries for row in (entry.row, *entry.heads)}
    runs = {(draft.series, draft.run) for draft in parts}
    weighed = [(draft, w) for draft, w in found if draft in own or (w.series, w.run) in runs]
    weighings, blank_runs = settle_samples([weighing for _, weighing in weighed])
    kept = {weighing.gross[-1].text for weighing in weighings if weighing.gross}
    lost = {w.page: w.gross[-1].text for _, w in reversed(weighed) if w.gross and w.gross[-1].text not in kept}
    gaps = [
        Gap(page, f"No run is named for the weights that begin with {gross}: compare them with the runs' catches")
        for page, gross in sorted(lost.items())
    ]
    catches = [
        _catch(draft, weighings)
        for draft in totals
        if draft.run not in ("", *blank_runs) and is_analytical(draft.entries.get("net", []))
    ]
    return Sheets(weighings=tuple(weighings), readings=tuple(catches), gaps=tuple(gaps), claimed=claimed)


def _stretches(rows: Sequence[SheetLine]) -> Iterator[Sequence[SheetLine]]:
    """The parts of a page that may hold weights."""
    marks = [row.index for row in rows if _WEIGHT.search(row.text) and not row.is_prose]
    if not marks or not _NAMES_A_WEIGHT.search(" ".join(row.text for row in rows)):
        return
    if len(rows) <= _LONGEST_SHEET:
        yield rows
        return
    near = {index for mark in marks for index in range(mark - _ABOVE, mark + _BELOW)}
    for is_near, stretch in groupby(rows, lambda row: row.index in near):
        lines = list(stretch)
        if is_near and any(_NAMES_A_WEIGHT.search(row.text) for row in lines):
            yield renumbered(lines)


def _catch(total: Draft, weighings: Sequence[Weighing]) -> Reading:
    entry = total.entries["net"][-1]
    has_back_half = any(w.fraction == "condensable" and w.run == total.run for w in weighings)
    fraction = total.sample.fraction or ("total" if has_back_half else "filterable")
    key = Key(total.series, total.run, "particulate_mass", fraction)
    return Reading(key, mass_figure(entry, "mg"), "field", entry.label.strip())
