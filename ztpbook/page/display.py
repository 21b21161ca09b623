"""What a chapter's cells put on the page: prose, captioned figures and numerical checks."""

from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from inspect import cleandoc
from io import BytesIO

import numpy as np
from IPython.display import Markdown, display
from matplotlib.figure import Figure

from ztpgini._checks import real, refusal

from ..notebooks.figures import as_files

_PAGE_PIXELS_PER_INCH = 100
_PNG_DOTS_PER_INCH = 170
_RELATIVE_TOLERANCE = 1e-6
_ABSOLUTE_TOLERANCE = 1e-14


def say(text: str) -> None:
    """Show Markdown as prose, so that a sentence can quote computed numbers."""
    display(Markdown(cleandoc(text)))


def _png_in_base64(figure: Figure) -> str:
    buffer = BytesIO()
    figure.savefig(buffer, format="png", dpi=_PNG_DOTS_PER_INCH)
    return b64encode(buffer.getvalue()).decode()


@contextmanager
def _as_laid_out(figure: Figure) -> Iterator[None]:
    """Keep the layout of the last drawing. To find it again would double the time of each save."""
    engine = figure.get_layout_engine()
    figure.set_layout_engine(None)
    try:
        yield
    finally:
        figure.set_layout_engine(engine)


def show(figure: Figure, caption: str, *, alt: str) -> None:
    """Show a figure with a caption, and alt text for screen readers. Both are plain text."""
    png = _png_in_base64(figure)
    width = round(_PAGE_PIXELS_PER_INCH * figure.get_figwidth())
    caption, alt = (" ".join(text.split()) for text in (caption, alt))
    unbroken = caption.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
    html = (
        f'<figure class="book-figure"><img src="data:image/png;base64,{png}" width="{width}" '
        f'style="max-width:100%;height:auto" alt="{escape(alt)}">'
        f"<figcaption>{escape(unbroken)}</figcaption></figure>"
    )
    forms = {"text/html": html, "image/png": png, "text/plain": caption}
    with _as_laid_out(figure):
        display(forms | as_files(figure), raw=True)


def compare(*, quiet: bool | float = False, **routes: float) -> None:
    """Print one quantity as found by two or more routes, and stop if they disagree.

    They must agree to six significant digits, or differ by less than 1e-14. With
    ``quiet=True``, agreement prints nothing. A number under that name is a route like any other.

    Examples
    --------
    >>> from ztpgini import book
    >>> book.compare(formula=0.3, by_adding=0.1 + 0.2)
    formula    0.3
    by adding  0.3
    They agree.
    """
    quiet_is_a_route = not isinstance(quiet, bool | np.bool_ | None)
    if quiet_is_a_route:
        routes = {"quiet": quiet, **routes}
        quiet = False
    if len(routes) < 2:
        raise refusal("routes", "two or more numbers, each under a name", routes)
    values = [real(value, name) for name, value in routes.items()]
    tolerance = max(_RELATIVE_TOLERANCE * min(map(abs, values)), _ABSOLUTE_TOLERANCE)
    agree = max(values) - min(values) <= tolerance
    if not agree:
        raise AssertionError(f"These should agree, and do not: {routes}.")
    if not quiet:
        width = max(map(len, routes))
        for name, value in zip(routes, values, strict=True):
            print(f"{name.replace('_', ' '):<{width}}  {value:.10g}")
        print("They agree.")
