"""What the words around a number in a sentence say that it is: a result, a limit, or neither; and of which run."""

import re
from functools import lru_cache
from typing import Literal

from flueprint.extract.vocabulary.runs import NAMED_RUN, ORDINALS, run_name, says_run
from flueprint.extract.vocabulary.spelling import blur, confusable
from flueprint.model.patterns import Sieved
from flueprint.model.readings import AVERAGE

Sense = Literal["result", "limit", "other"]

_LIMIT = Sieved(
    r"\b(?:(?<!detection )(?<!reporting )limit\w*|allow\w*|permit\w*"
    r"|permissible|nsps|mact|bact|regulat\w+|require\w+|guarantee\w*|caps?|ceiling|restrict\w*"
    r"|(?:may|shall|must|to|can|does) ?not (?:to )?(?:exceed|go above|emit|be more)"
    r"|standards?\b(?! (?:cond|cubic|dry|temp)))",
    re.I,
)
_MEASURED = Sieved(
    r"\b(?:averag(?:ed|ing)|(?:average|mean|result|rate|total)s? (?:\w+ )?(?:of|was|were)|measured|found"
    r"|emitted|came (?:out )?to|showed|gave"
    r"|yield\w*|totall?ed|determined|recorded|reported|tested at|demonstrated)\b",
    re.I,
)
_NAMED_LIMIT = re.compile(r"(?:allow\w*|permit\w*|limit\w*|standard|maximum) (?:\w+ ){0,3}$", re.I)
_HAPPENED = re.compile(
    r"\b(?:was|were|is|are|averag\w+|mean|result\w*|show\w*|came|comes|ran|running|operat\w+|produc(?:ed|ing)"
    r"|added|brings"
    r"|total\w*|took in|delivered|turned out|fired|burned|made|processed"
    r"|discharged|entered|left|fell|rose|dropped"
    r"|collected|bringing|lowered|reduced to|equal\w*|correspond\w+|amount\w+|indicat\w+|held|fed)\b",
    re.I,
)
_NOT_MEASURED = Sieved(
    r"\b(?:capacity|rated|rating|design\w*|nameplate|capable|max\w*|highest|peak|min(?:imum)?|lowest|assum\w+"
    r"|expect\w*|nominal"
    r"|published|handbook|literature|potential|estimat\w+|predict\w+|project\w+|annual\w*|span|calibrat\w+|detection|AP-42|blank|built)\b",
    re.I,
)
_BOUND = Sieved(
    r"\b(?:below|under|within|above|over|less than|more than|excess of|against|compared (?:to|with)|exceed\w*"
    r"|by)( the| an?| its)?\W*$",
    re.I,
)
_PURPOSE = re.compile(
    r"\bto (?:handle|produce|process|dry|make|mix|burn|run|operate)\b[a-z ]{0,12}$"
    r"|\b(?:is|has|of) an?$|\b(?:of|on) (?:your|its|their)$",
    re.I,
)
_RANGE = Sieved(
    r"\b(?:rang\w+|between|varied|(?<!fell )(?<!dropped )(?<!reduced )from|up to)\W*$"
    r"|\b\d+\W*(?:to|-)\W*$|\bbetween \S+ and\W*$",
    re.I,
)
_RANGE_END = re.compile(r"\W*(?:to|and|-)\W*", re.I)
_HYPOTHETICAL = Sieved(r"\b(?:would|should|could|can|may(?! \d)|will|must|normally|typical\w*|usually|is to)\b", re.I)
_THIS_TEST = Sieved(r"\b(?:this|our|present|current|during the) (?:test|series|program)|day of the test", re.I)
_LAST_TIME = re.compile(r"\s*(?:of|in|from) (?:last|the previous|19\d\d)", re.I)
_EARLIER = Sieved(
    r"\b(?:previous\w*|prior(?! to)|earlier|last (?:test\w*|year)|historical|former"
    r"|test(?:s|ed)? (?:\w+ ){0,2}(?:in|of) (?:19|20)\d\d"
    r"|(?<![,\d] )(?<![a-z]{3} )(?:19|20)\d\d (?:\w+ )?(?:test|series)|the (?:19|20)\d\d test)\b",
    re.I,
)
_BACK_THEN = re.compile(r"that ?(?:test|time|series|year|occasion)|those tests|\bthen\b", re.I)
_CLAUSE_END = re.compile(
    r"[,;(]|\b(?:which|is|was|were|and|or|compared|against|below|well|versus|vs|while|but|when)\b"
    r"|\bfor an? (?:average|mean)",
    re.I,
)
_LONG_WORD = re.compile(r"[A-Za-z0-9]{5,}")
_TELLING = (
    *("allowable", "allowed", "allows", "limit", "limits", "limited", "permit", "permits", "permitted", "standard"),
    *("capacity", "design", "designed", "maximum", "previous", "earlier", "guarantee", "guaranteed"),
)
_SHORT_LEAD = 9  # words, such as ", or" and ", with a rate of"


def _with_cues_mended(text: str) -> str:
    """A limit must not pass for a result because worn print made `ailowable` of its one telling word."""
    return _LONG_WORD.sub(lambda word: _mended(word[0]), text)


@lru_cache(maxsize=8192)
def _mended(word: str) -> str:
    read = blur(word.lower())
    like = (cue for cue in _TELLING if len(cue) == len(read) and sum(map(str.__ne__, blur(cue), read)) <= 1)
    cue = next((cue for cue in like if confusable(blur(cue), read)), word)
    return word if cue == word.lower() else cue


def looks_back(sentence: str, after_one_that_did: bool) -> bool:
    """Whether a sentence tells of an earlier test."""
    sentence = _with_cues_mended(sentence)
    present = _THIS_TEST.search(sentence)
    if present and not _LAST_TIME.match(sentence, present.end()):
        return False
    return bool(_EARLIER.search(sentence) or (after_one_that_did and _BACK_THEN.search(sentence)))


def trailer_of(after: str, *, is_last: bool) -> str:
    """The rest of a number's own clause, out of the words up to the next number."""
    trailer = _CLAUSE_END.split(after)[0]
    runs_into_next = not is_last and trailer == after
    if runs_into_next and not re.match(r"(?i)(?:of|for|during|in|on|as|limit|standard)\b", trailer):
        return (
            "" if not re.search(r"(?i)\b(?:at|with|to)\b", trailer) else re.split(r"(?i)\b(?:at|with|to)\b", trailer)[0]
        )
    return re.split(r"(?i)\b(?:at|with|to|of (?:about)?$)", trailer)[0] if runs_into_next else trailer


def sense_of(lead: str, trailer: str, sentence: str, before: Sense | None) -> Sense:
    """`lead` runs up to the number and `trailer` follows its unit; `before` is the sense of the number before it."""
    lead, trailer, sentence = map(_with_cues_mended, (lead, trailer, sentence))
    if _RANGE.search(lead) or (
        before == "other" and _RANGE_END.fullmatch(lead) and _RANGE.search(sentence.partition(lead)[0])
    ):
        return "other"
    if re.match(
        r"(?i)\W*(?:\S+ ){0,3}(?:limit|allow|standard\b(?! c)|permitted|requirement)", trailer
    ) and not re.search(r"(?i)\b(?:of|under|within|than) (?:the|its)", trailer):
        return "limit"
    if re.match(r"(?i)\W*(?:\w+ )?(?:capacity|rating|design)", trailer):
        return "other"
    clauses = re.split(r"[,;:]| - |\bbut\b|\bwhile\b|\bwhereas\b", lead)
    for clause in reversed(clauses):
        if sense := _sense_of_clause(clause):
            return sense
    if lead.rstrip().endswith(":"):
        return before or "result"
    if before and len(lead.split()) <= _SHORT_LEAD:
        return before
    told = _MEASURED.search(sentence) or _HAPPENED.search(sentence) or is_of_a_run(sentence)
    return "result" if told and not _HYPOTHETICAL.search(sentence) and not _LIMIT.search(lead) else "other"


def is_of_a_run(sentence: str) -> bool:
    """A figure that is given `during Run 2` was met in the test, whatever the verb."""
    return any(re.search(r"(?i)\b(?:in|during|for) $", sentence[: run.start()]) for run in NAMED_RUN.finditer(sentence))


def is_allowed_by(after: str) -> bool:
    """`... which Subpart I allows`."""
    return bool(re.match(r"(?i)\W*(?:which|that) (?:\S+ ){1,5}(?:allow|permit)", after))


def _sense_of_clause(clause: str) -> Sense | None:
    """The last cue in it decides."""
    measured = max(
        (m.end() for m in _MEASURED.finditer(clause) if not _NAMED_LIMIT.search(clause[: m.start()]) or "aver" in m[0]),
        default=0,
    )
    limit = max((found.end() for found in _LIMIT.finditer(clause)), default=0)
    if limit > measured:
        return "limit"
    if re.search(r"(?i)\b(?:test|run|measured) average of\W*$", clause):
        return "result"
    if (
        _NOT_MEASURED.search(clause, max(0, measured - 30))
        or _HYPOTHETICAL.search(clause)
        or _PURPOSE.search(clause.rstrip())
    ):
        return "other"
    if _BOUND.search(clause):
        return "other"
    return "result" if measured or _HAPPENED.search(clause) else None


def run_in(lead: str, trailer: str) -> str:
    one_run = len(NAMED_RUN.findall(lead)) == 1 and "runs" not in lead.lower()
    if re.search(r"(?i)\b(?:averag|mean\b)", lead) and not one_run:
        return AVERAGE
    tied = trailer if re.search(r"(?i)\b(?:for|during|in|on) (?:the )?(?:\w+ )?(?:run|test)\b", trailer) else ""
    for text in (tied, re.split(r"\band\b|;", lead)[-1], trailer):
        named = [found for found in NAMED_RUN.finditer(text) if says_run(found) or found["name"].isdecimal()]
        if named:
            return run_name(named[-1]["name"])
        if ordinal := re.search(
            rf"(?i)\b({'|'.join(ORDINALS)})(?: (?:run|test|collected|gave|yielded|was)|\W*$)", text
        ):
            return run_name(ordinal[1])
    return ""


def runs_listed(count: int, sentence: str) -> list[str]:
    """The runs of a list of values: those that the sentence names, or else one for each, in order."""
    listed = re.search(
        r"(?i)\b(?:runs|tests)(?: nos?\.?)? ((?:[A-Z-]{0,4}\d+,? ){1,12}(?:and )?[A-Z-]{0,4}\d+)(?![.\d]\d)", sentence
    )
    names = re.findall(r"[A-Z-]*\d+", listed[1]) if listed else []
    if len(names) > 1:
        return names if len(names) == count else []
    in_order = re.search(r"(?i)\b(?:runs|tests|respectively|were|rates|ratios)\b", sentence)
    return [str(number + 1) for number in range(count)] if in_order or count > 2 else []


def run_spoken_of(sentence: str, before: str) -> str:
    """The run that a paragraph is telling of after this sentence: the one last named, until it turns to several."""
    named = {run_name(found["name"]) for found in NAMED_RUN.finditer(sentence) if found["word"].lower() != "sample"}
    if len(named) > 1 or re.search(r"(?i)\b(?:runs|tests|averag\w+|mean|each|overall|(?:second|third))\b", sentence):
        return ""
    return named.pop() if named else before
