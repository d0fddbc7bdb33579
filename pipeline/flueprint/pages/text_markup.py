"""Strips the Markdown, HTML and LaTeX that converters leave in a report's text. Table cells become tab stops."""

import html
import re
import unicodedata
from itertools import groupby

from flueprint.model.patterns import Sieved

_TAGS = "a|b|i|u|s|p|em|strong|sub|sup|span|div|font|del|ins|mark|small|center|code|pre|h[1-6]|ul|ol|li|img|input|math"
_TAG = re.compile(rf"</?(?:{_TAGS}|table|thead|tbody|tfoot|caption|tr|td|th|html|body)(?:\s+\w+=[^<>]*)?/?>", re.I)
_HTML_ROW = re.compile(r"<tr\b[^<>]*>(.*?)</tr>", re.I | re.S)
_HTML_CELL = re.compile(r"<t[dh]\b([^<>]*)>(.*?)</t[dh]>", re.I | re.S)
_MARKDOWN_RULE = re.compile(r"\s*\|?(?:\s*:?-{2,}:?\s*\|)+(?:\s*:?-{2,}:?\s*)?")
_EMPHASIS = Sieved(r"(?<![\w*)])(\*{1,3}|~~)(?=[^\s*_(])([^*\t]{1,200}?)(?<=[^\s_])\1(?![\w(])")
_COMMANDS = {
    **{"Delta": "Δ", "delta": "Δ", "theta": "θ", "Theta": "θ", "gamma": "γ", "circ": "°", "degree": "°", "mu": "µ"},
    **{"sqrt": "√", "times": " × ", "cdot": " × ", "leq": "<", "le": "<", "geq": ">", "ge": ">", "approx": "~"},
    **{"quad": "  ", "qquad": "  ", "pm": "±", "sum": "Σ", "pi": "π"},
}
_FRACTION = re.compile(r"\\[dt]?frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}")
_GROUP = re.compile(r"(\\[A-Za-z]+\s*|[_^])?\{([^{}]*)\}")
_PLAIN_SIGNS = str.maketrans("₀₁₂₃₄₅₆₇₈₉²³−–—‐‑“”″‘’′º˚∆", "012345678923-----\"\"\"'''°°Δ")
_BOX_DRAWING = re.compile("[\u2500-\u259f]")
_RAISED_AFTER_NUMBER = re.compile(r"(?<=\d)(?:[⁻⁺]?[⁰¹²³⁴-⁹ᵃᵇᶜᵈᵉ]+|<sup>[-−–+]?\d{1,2}</sup>)")
_MAY_BE_MARKUP = re.compile(r"[^\t -~]|[*|<_&#~{$\\]")
_DEEPEST_NESTING = 12
_WIDEST_SPAN = 20


def plain_lines(lines: list[str]) -> list[str]:
    """The same lines without markup. Only an HTML table changes their count: each of its rows becomes a line."""
    text = "\n".join(lines)
    if "</tr>" in text.lower():
        text = _HTML_ROW.sub(_html_row, text)
    blocks = groupby(
        text.split("\n"), lambda line: line.count("|") > 1 or line.lstrip().startswith(("+", "---", "==="))
    )
    return [_plain(line) for _, block in blocks for line in _unboxed(list(block))]


def _unboxed(lines: list[str]) -> list[str]:
    """In a typed box with cells that span columns, or with an open left side, only places tell which is which."""
    rows = [line.rstrip() for line in lines if "|" in line]
    has_spans = len({row.count("|") for row in rows} - {2}) > 1
    is_open = len(rows) > 1 and not all(row.lstrip().startswith("|") for row in rows)
    lines_up = len({row.rfind("|") for row in rows}) == 1
    return [line.replace("|", " ") for line in lines] if lines_up and (has_spans or is_open) else lines


def _html_row(row: re.Match[str]) -> str:
    cells = []
    for attributes, content in _HTML_CELL.findall(row[1]):
        span = re.search(r"colspan=\W?(\d{1,3})", attributes, re.I)
        cells += [" ".join(content.split())] + [""] * (min(int(span[1]), _WIDEST_SPAN) - 1 if span else 0)
    return "\t".join(cells) + ("" if row.string.startswith("\n", row.end()) else "\n")


def _plain(line: str) -> str:
    if not _MAY_BE_MARKUP.search(line):
        return line.rstrip(" ")
    line = _BOX_DRAWING.sub(" ", line)  # the columns stay where they are
    line = _RAISED_AFTER_NUMBER.sub(_raised, line)
    if re.fullmatch(r"\s*\*(?: [^*]*\*){3,}\s*", line):  # a printer's box
        line = line.replace("*", "|")
    if "|" in line:
        if _MARKDOWN_RULE.fullmatch(line):
            return ""
        if line.count("|") >= 2 and not line.startswith("$$"):
            line = "\t".join(cell.strip() for cell in line.strip().removeprefix("|").removesuffix("|").split("|"))
    if "<" in line:
        line = re.sub(r"<sup>\W?[a-z*]\W?</sup>", "", line)  # a footnote's mark
        line = _TAG.sub("", re.sub(r"<br\s*/?>", " ", line))
    line = re.sub("_{2,}", lambda blank: " " * len(blank[0]), line)  # a form's blanks, and Markdown's bold
    line = _EMPHASIS.sub(r"\2", html.unescape(re.sub(r"^#{1,6} (?=\D)", "", line)))
    if re.search(r"\{|\$\D|[A-Za-z]_\w|\\\\$", line):
        line = _without_latex(line)
    return re.sub(r"[^\S\t]", " ", line).translate(_PLAIN_SIGNS).rstrip(" ")


def _raised(mark: re.Match[str]) -> str:
    """A power of ten, or else a footnote's mark, which must not become a last digit."""
    is_power = re.search(r"(?<![\d.,])10$", mark.string[: mark.start()])
    return f"^{unicodedata.normalize('NFKC', _TAG.sub('', mark[0]))}" if is_power else " " * len(mark[0])


def _without_latex(line: str) -> str:
    line = re.sub(r"\\(?:begin|end)\{\w+\*?\}(?:\{[lcr| ]+\})?", "", line)
    if re.search(r"&.*\\\\\s*$", line) and "&=" not in line:
        line = "\t".join(cell.strip() for cell in re.split(r"(?<!\\)&", line))
    line = re.sub(r"(?<=\d)\{,\}(?=\d)", ",", line).replace("\\\\", " ; ").replace("&=", "=")
    for _ in range(_DEEPEST_NESTING):
        opened = _GROUP.sub(_open_group, _FRACTION.sub(r"(\1)/(\2)", line))
        if opened == line:
            break
        line = opened
    line = re.sub(r"\\([A-Za-z]+) ?", _command, line)
    line = re.sub(r"\\[,;:! ]", " ", line)
    line = re.sub(r"(?<=[A-Za-z])_(?=[\w(])|\^(?=°)|[${}\\]", "", line)
    return line.removesuffix(" ; ")


def _open_group(group: re.Match[str]) -> str:
    """Drops the braces of an innermost group, but for those that a fraction still needs."""
    lead, content = group[1] or "", group[2]
    if "frac" in lead or (not lead and group.string.endswith("}", 0, group.start())):
        return group[0]
    if lead.startswith("\\sqrt"):
        return f"√({content})"
    if lead == "^":
        return content if content.strip() in ("2", "3", "\\circ") else f"^{content}"
    if lead.startswith("\\") and lead[1:].strip() in _COMMANDS:
        return f"{lead} {content}"
    return content


def _command(command: re.Match[str]) -> str:
    """A backslash after a dash is no command, but a root sign drawn on a typewriter."""
    if command.string.endswith("-", 0, command.start()) and command[1] not in _COMMANDS:
        return f"√{command[0][1:]}"
    return _COMMANDS.get(command[1], "")
