"""Any input file as numbered pages. Every function raises InputError where the file cannot be read."""

from pathlib import Path

from flueprint.errors import InputError
from flueprint.pages.formats import SUFFIXES, check_page_count, format_of
from flueprint.pages.images import count_frames, frame_source, render_frame
from flueprint.pages.pdf import pdf_source, render_pdf_page
from flueprint.pages.pdf_file import count_pdf_pages
from flueprint.pages.raster import Pixels
from flueprint.pages.source import Source, Zoom
from flueprint.pages.text import raw_text_pages

__all__ = ["SUFFIXES", "count_pages", "is_text", "load_page", "render_page"]


def is_text(path: Path) -> bool:
    return format_of(path) == "text"


def count_pages(path: Path) -> int:
    match format_of(path):
        case "pdf":
            count = count_pdf_pages(path)
        case "image":
            count = count_frames(path)
        case "text":
            count = len(raw_text_pages(path))
    return check_page_count(path, count)


def render_page(path: Path, number: int, dpi: float) -> Pixels:
    """The page in grey, as a viewer shows it. Safe to call from several threads."""
    match format_of(path):
        case "pdf":
            return render_pdf_page(path, number, dpi)
        case "image":
            return render_frame(path, number, dpi)
        case "text":
            raise InputError(path.name, "a text file has no page images")


def load_page(path: Path, number: int, zoom: Zoom = (1, 1), *, as_image: bool = False) -> Source:
    """What there is to read on a page of a PDF or an image file. `as_image` leaves a PDF's text in the picture."""
    if format_of(path) == "pdf":
        return pdf_source(path, number, zoom, as_image=as_image)
    return frame_source(path, number, zoom)
