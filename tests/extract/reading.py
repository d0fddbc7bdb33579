"""Runs the extractor over a few lines of text."""

from dataclasses import replace
from functools import cache
from textwrap import dedent

from flueprint.extract.layouts import load_layouts
from flueprint.extract.report import extract
from flueprint.pages.text import text_page

layouts = cache(load_layouts)


def extraction(*texts, using=None, about="particulate", as_scan=False):
    """One page for each text, and a last one that says what the report is about."""
    texts = (*texts, f"Report of a test for {about}")
    pages = [text_page(number, dedent(text).strip("\n").splitlines()) for number, text in enumerate(texts, 1)]
    if as_scan:
        pages = [replace(p, source="scan", words=tuple(replace(w, engine="ppocr") for w in p.words)) for p in pages]
    return extract(pages, using or layouts(), "test.txt")


def found(*texts, **options):
    """{"series train quantity pollutant basis": {run: value}}; several printings of one value become a list."""
    table = {}
    for reading in extraction(*texts, **options).readings:
        series, run, quantity, fraction, _, pollutant, basis, train, per = reading.key
        value = reading.figure.text if reading.figure.value is None else float(f"{reading.figure.value:.6g}")
        name = " ".join(filter(None, (series, train, quantity, fraction, pollutant, basis, per)))
        table.setdefault(name, {}).setdefault(run, []).append(value)
    return {
        name: {run: values[0] if len(values) == 1 else values for run, values in runs.items()}
        for name, runs in table.items()
    }


def unexplained(*texts, **options):
    """The numbers that have no meaning and could be results or inputs."""
    return [number.figure.text for number in extraction(*texts, **options).unexplained if number.may_matter]


def runs(*values, average=None):
    return {str(run): value for run, value in enumerate(values, 1)} | ({} if average is None else {"average": average})
