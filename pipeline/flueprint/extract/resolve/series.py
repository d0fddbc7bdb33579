"""Which sources, places and conditions a report has, under its own words for them, and which each table is of."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from flueprint.extract.resolve.blocks import Block, difference, likeness
from flueprint.extract.resolve.common import winner
from flueprint.extract.statements.statement import ACTIVITIES, LIMITS, RESULTS
from flueprint.extract.vocabulary.places import INLET, OUTLET, Where
from flueprint.extract.vocabulary.runs import NAMED_RUN

_UNTELLING = re.compile(
    r"tables?|i+|iv|continued|concluded|cont|of|the|and|with|on|at|for|from|in|summary|results?|tests?|data|emissions?|units"
    r"|field|english|metric|page|appendix|runs?|averages?|\d+|to|by"
)
_NAME_WORDS = 3
_OF_THE_PLANT = ACTIVITIES | {"barometric_pressure", "f_factor", "f_factor_carbon"}


def settle_series(blocks: Sequence[Block]) -> dict[str, str]:
    """Gives each statement its series, and returns where each series was sampled."""
    marks = _telling_marks([block for block in blocks if block.is_substantial])
    homes = _homes(blocks, marks)
    series: dict[str, Block] = {}
    locations: dict[str, str] = {}
    for mark in dict.fromkeys(home for home in homes.values() if home is not None):
        own = [block for block in blocks if homes[block] == mark]
        for name, location, group in _split_if_at_odds(
            own, mark, any(other.place == INLET for other in marks.values())
        ):
            name = name if name not in series else f"{name} {len(series) + 1}"
            series[name], locations[name] = group, location
    if len(series) == 1:
        series, locations = {"": series.popitem()[1]}, {"": locations.popitem()[1]}
    for name, group in series.items():
        for statement in group.statements:
            statement.series = name
    for block in blocks:
        if homes[block] is None:
            _share_or_leave(block, series, locations)
    return locations


def _name_of(mark: Where) -> str:
    return " ".join(
        dict.fromkeys(filter(None, (mark.source or mark.equipment, mark.stated, mark.condition, mark.place)))
    )


def _telling_marks(blocks: Sequence[Block]) -> dict[Block, Where]:
    """Of what each block's titles say, the parts that differ from one block to another."""
    tabled = [block for block in blocks if not block.is_prose]
    numbered = {name for block in blocks for name in re.findall(r"(?:[a-z]+ )+\S+", block.where.source)}
    kinds = Counter(name.split()[0] for name in numbered)
    sides = {name for name in numbered if name.split()[0] in ("north", "south", "east", "west", "main", "bypass")}
    sources = {name for name in numbered if kinds[name.split()[0]] > 1} | (sides if len(sides) > 1 else set())
    equipment = [set(block.where.equipment.split()) for block in tabled if block.where.equipment and block.substances]
    equipment_differs = any(one.isdisjoint(other) for one in equipment for other in equipment)
    conditions = {block.where.condition for block in blocks} - {""}
    stated = _stated_differ([block for block in tabled if block.where.stated])
    has_inlet = any(block.where.place == INLET for block in blocks)

    def mark(where: Where) -> Where:
        own = [name for name in sorted(sources) if re.search(rf"\b{re.escape(name)}\b", where.source)]
        source = " ".join(own) or (where.source if equipment_differs and where.equipment in where.source else "")
        named = bool(source) or (where.place and has_inlet) or (where.condition and len(conditions) > 1)
        return Where(
            source,
            where.equipment if equipment_differs and not source else "",
            where.condition if len(conditions) > 1 else "",
            where.stated if stated and (not named or stated == "always") else "",
            where.place if has_inlet else "",
        )

    return {block: mark(block.where) for block in blocks}


def _stated_differ(blocks: Sequence[Block]) -> str:
    """Whether the entries after "Source:" or "Condition:" part blocks: "always" where nothing else does."""
    for at, one in enumerate(blocks):
        for other in blocks[:at]:
            apart = bool(one.tables & other.tables) or difference(one, other) == "results"
            if one.where.stated != other.where.stated and apart:
                return (
                    "always"
                    if one.where._replace(stated="", equipment="") == other.where._replace(stated="", equipment="")
                    else "alone"
                )
    return ""


def _homes(blocks: Sequence[Block], marks: dict[Block, Where]) -> dict[Block, Where | None]:
    """The mark of each block's series. A block that says less than others goes where its words and numbers fit."""
    distinct = list(dict.fromkeys(marks.values()))
    if any(mark.place == INLET for mark in distinct) and not any(mark.place == OUTLET for mark in distinct):
        marks = _with_outlets(marks)
        distinct = list(dict.fromkeys(marks.values()))
    full = [mark for mark in distinct if not any(other != mark and _fits(mark, other) for other in distinct)] or [
        Where()
    ]
    groups = {mark: Block([]) for mark in full}
    homes: dict[Block, Where | None] = {block: mark for block, mark in marks.items() if mark in groups}
    for block, mark in homes.items():
        groups[mark or Where()].add(block.statements)
    last: tuple[Where | None, int] = (None, 0)
    for block in blocks:
        if block not in homes:
            homes[block] = _home(block, marks.get(block), groups, last)
        if not block.is_prose and block.is_substantial:
            last = homes[block], block.statements[-1].figure.page
    return homes


def _with_outlets(marks: dict[Block, Where]) -> dict[Block, Where]:
    """Beside an inlet, results that differ from it and name no place are the outlet's."""
    inlet = Block([])
    for block in (block for block, mark in marks.items() if mark.place == INLET):
        inlet.add(block.statements)
    return {
        block: mark._replace(place=OUTLET)
        if not mark.place
        and (difference(block, inlet) or likeness(block, inlet) < 0 or block.substances - inlet.substances)
        else mark
        for block, mark in marks.items()
    }


def _fits(mark: Where, other: Where) -> bool:
    """It says nothing that the other does not."""
    equipment_fits = not mark.equipment or mark.equipment in f"{other.equipment} {other.source}"
    return equipment_fits and all(
        not own or own == theirs for own, theirs in zip(mark._replace(equipment=""), other, strict=True)
    )


def _home(block: Block, mark: Where | None, groups: dict[Where, Block], last: tuple[Where | None, int]) -> Where | None:
    if mark is None and block.where.place == INLET and not any(other.place == INLET for other in groups):
        for statement in block.statements:
            if statement.quantity not in _OF_THE_PLANT | LIMITS:
                statement.set_aside("a reading at the inlet of a control device that was not sampled")
    said = mark or Where(
        *(own if any(other[at] == own for other in groups) else "" for at, own in enumerate(block.where))
    )
    fitting = {_name_of(other): other for other in groups if _fits(said, other)}
    if len(fitting) == 1:
        return fitting.popitem()[1]
    if _is_plant_data(block) and not block.runs:
        return None
    text = " ".join((block.statements[0].title, *block.statements[0].names)).lower()
    polls = (
        Counter({name: likeness(block, groups[other]) for name, other in fitting.items()}),
        Counter({name: bool(other.stated and other.stated in text) for name, other in fitting.items()}),
        Counter({name: _shares_runs(block, groups[other]) for name, other in fitting.items()}),
    )
    if name := next(filter(None, map(winner, polls)), None):
        return fitting[name]
    outlets = [other for other in fitting.values() if other.place != INLET]
    if len(outlets) == 1 and re.search(r"\b(?:stack|exhaust|emitted|atmosphere)\b", text):
        return outlets[0]
    follows = not block.is_prose and block.statements[0].figure.page - last[1] <= 1 and last[0] in fitting.values()
    return (
        last[0]
        if follows and last[0] is not None and not difference(block, groups[last[0]]) and not _is_plant_data(block)
        else None
    )


def _is_plant_data(block: Block) -> bool:
    return all(statement.quantity in _OF_THE_PLANT | LIMITS for statement in block.statements)


def _shares_runs(block: Block, group: Block) -> bool:
    own = {statement.run for statement in block.statements if statement.is_run}
    return any(statement.run in own for statement in group.statements)


def _split_if_at_odds(blocks: Sequence[Block], mark: Where, has_inlet: bool) -> list[tuple[str, str, Block]]:
    """Parts blocks whose numbers cannot be of one series, though no known word does. Gives name, place and whole."""
    groups: list[Block] = []
    firsts: list[list[Block]] = []
    last = 0
    for block in blocks:
        ranks = {
            at: (
                bool(block.family) and block.family == group.family,
                likeness(block, group),
                _words_shared(block, firsts[at], firsts),
                _shares_runs(block, group),
                at == last,
            )
            for at, group in enumerate(groups)
            if not _is_another_series(block, group, firsts[at])
        }
        last = max(ranks, key=lambda at: ranks[at], default=len(groups))
        if not ranks:
            groups.append(Block([], family=block.family))
            firsts.append([])
        groups[last].add(block.statements)
        firsts[last].append(block)
    if len(groups) == 1:
        return [(_name_of(mark), mark.place or OUTLET, groups[0])]
    names = _telling_words([next((b for b in own if b.is_substantial and not b.is_prose), own[0]) for own in firsts])
    known = all(names) and not has_inlet and not _far_apart(groups)
    return [
        (
            f"{name or f'series {at + 1}'} {_name_of(mark)}".strip(),
            mark.place or (OUTLET if known else "unknown"),
            group,
        )
        for at, (name, group) in enumerate(zip(names, groups, strict=True))
    ]


def _is_another_series(block: Block, group: Block, members: Sequence[Block]) -> bool:
    """Other gas alone may be another train's, so it counts only where the two measured the same pollutants."""
    differs = difference(block, group)
    if differs == "results":
        return bool(block.runs) or all(
            _telling_words([block, member])[0] for member in members if member.substances & block.substances
        )
    same_table = [member for member in members if member.tables & block.tables and member.family == block.family]
    return differs == "gas" and not block.where.train and any(difference(block, member) for member in same_table)


def _far_apart(groups: Sequence[Block]) -> bool:
    """One has ten times the other's results, as an inlet has its outlet's."""
    for key, twins in groups[0].by_slot.items():
        for other in (group.by_slot[key][0] for group in groups[1:] if key in group.by_slot):
            low, high = sorted((twins[0].figure.value or 0, other.figure.value or 0))
            if twins[0].quantity in RESULTS and high > 10 * low > 0:
                return True
    return False


def _words(block: Block) -> list[str]:
    first = block.statements[0]
    *above, own = re.split(r"(?i)(?=\btable [\dIVX])", first.title)  # the lines above are the page's, and say less
    text = NAMED_RUN.sub(" ", " ".join((*first.names, own, first.where.stated, *above)))
    words = re.findall(
        r"[a-z][a-z0-9]+(?:-\d+)?|(?<=[a-z] )[a-d1-9]\b(?![-./]\d)", re.sub(r"table [\w.-]+", "", text.lower())
    )
    return [word for word in dict.fromkeys(words) if not _UNTELLING.fullmatch(word) or len(word) == 1]


def _words_shared(block: Block, own: Sequence[Block], groups: Sequence[Sequence[Block]]) -> float:
    """Its title's share of the words that only this group's first title has; a half where there are none."""
    if len(groups) < 2:
        return 0
    others = {word for group in groups if group is not own for word in _words(group[0])}
    telling = set(_words(own[0])) - others
    return len(telling & set(_words(block))) / len(telling) if telling else 0.5 * bool(_words(block))


def _telling_words(blocks: Sequence[Block]) -> list[str]:
    """For each block, the first few words over it that no other has; or else the code of its runs."""
    words = [_words(block) for block in blocks]
    families = [block.family.lower() for block in blocks]
    return [
        " ".join([word for word in own if sum(word in other for other in words) < max(2, len(words) - 1)][:_NAME_WORDS])
        or (family if families.count(family) == 1 else "")
        for own, family in zip(words, families, strict=True)
    ]


def _series_named(lead: str, names: Collection[str]) -> str:
    """The one series that has a word of its own among those before a number, as in `The cleaner was fed at`."""
    words = set(re.findall("[a-z]{4,}", lead.lower()))
    named = [name for name in names if words & set(name.split()).difference(*(o.split() for o in names if o != name))]
    return named[0] if len(named) == 1 and not {INLET, OUTLET} & words else ""


def _share_or_leave(block: Block, series: dict[str, Block], locations: dict[str, str]) -> None:
    """What is said of the whole plant holds for each series. Any other figure needs its place."""
    outlets = [name for name in series if locations[name] != INLET]
    for statement in (statement for statement in block.statements if statement.fate == "read"):
        if statement.quantity in LIMITS:
            statement.series = outlets[0] if len(outlets) == 1 else ""
        elif statement.quantity in ACTIVITIES:
            statement.series = _series_named(statement.label, series) if statement.shape == "sentence" else ""
        elif statement.quantity not in _OF_THE_PLANT and len(series) > 1:
            statement.leave_unexplained(
                "it is not said which source or place it is of", may_matter=statement.quantity in RESULTS
            )
