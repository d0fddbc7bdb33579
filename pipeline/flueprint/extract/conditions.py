"""The standard temperature that a report states."""

import re
from collections import Counter
from collections.abc import Iterable

from flueprint.model.patterns import Sieved
from flueprint.tables.cells import Line

# As printed -> °F. Reports know only these standards, which keeps other temperatures in the sentence out.
_STANDARDS = {
    **{"60": 60.0, "520": 60.0, "15.6": 60.0, "68": 68.0, "528": 68.0, "20": 68.0, "293": 68.0},
    **{"70": 70.0, "530": 70.0, "21": 70.0, "21.1": 70.0, "294": 70.0, "77": 77.0, "537": 77.0, "25": 77.0},
    **{"32": 32.0, "492": 32.0, "0": 32.0},
}
_TEMPERATURE = re.compile(
    r"(?<![\d.])(?:(60|68|70|77|32)(?:\.0)?\s*(?:°|deg\w*\.?|[o*'])?\s*F\b|(520|528|530|537|492)(?![\d.]\d)"
    r"|(15\.6|20|21\.1|21|25|0)\s*(?:°|deg\w*\.?)\s*C\b|(293|294)\s*°?K\b)",
    re.I,
)
_CUE = Sieved(
    r"(?:standard|std\.?|reference) (?:cond|temp|absolute temp)|\bT ?\(?std|\bSTP\b"
    r"|29[.,]92|760 ?mm|standard cubic|\bd?scf\w? at",
    re.I,
)


def standard_temperature(lines: Iterable[Line]) -> float | None:
    """In °F: the one named most often beside words such as "standard conditions" or 29.92."""
    votes: Counter[float] = Counter()
    for line in lines:
        if cue := _CUE.search(line.text):
            near = line.text[max(0, cue.start() - 30) : cue.end() + 45]
            votes.update({_STANDARDS[found[found.lastindex or 0]] for found in _TEMPERATURE.finditer(near)})
    return votes.most_common(1)[0][0] if votes else None
