"""How an analysis reads, as text and as HTML."""

from html import escape
from textwrap import fill
from typing import TYPE_CHECKING

from .._estimation.dispersion import simulation_error
from .._estimation.estimators import METHODS
from .._estimation.intervals import Interval
from .._estimation.model_free import ENOUGH
from .._wording import plural
from . import advice

if TYPE_CHECKING:
    from .analysis import Analysis

_WIDTH = 79
_IF_TRUSTED = "only if you know the ZTP to hold"
_NEED_THE_ZTP = [*(name for name in METHODS if METHODS[name].assumes_model), "exact interval"]
_MODEL_FREE = "assumes no model"
_PARTICULAR_USES = {
    "standard": _MODEL_FREE,
    "corrected": "the paper's, for ZTP counts",
    "jackknife": "only for averaging over many samples",
}
_USES = _PARTICULAR_USES | {
    name: _IF_TRUSTED if name in _NEED_THE_ZTP else _MODEL_FREE
    for name in [*METHODS, "exact interval"]
    if name not in _PARTICULAR_USES
}


def number(value: float) -> str:
    return f"{value:.4f}" if value == 0 or abs(value) >= 0.001 else f"{value:.2e}"


def recommendation(result: "Analysis") -> str:
    def figures(estimate: float, interval: Interval) -> dict[str, str]:
        named = {"estimate": estimate, **interval._asdict()}
        level = f"{100 * result.confidence_level:g}"
        return {"level": level} | {name: number(value) for name, value in named.items()}

    which = " positive" if result.zeros else ""
    main = figures(result.estimates[result.recommended], result.model_free_interval)
    sentences = [advice.ANSWER.format(n=f"{result.n:,}", which=which, **main)]
    if result.gini_with_zeros is not None and result.interval_with_zeros is not None:
        kept = figures(result.gini_with_zeros, result.interval_with_zeros)
        sentences.append(advice.WITH_ZEROS.format(zeros=plural(result.zeros, "zero"), **kept))
    if result.n + result.zeros < ENOUGH:
        sentences.append(advice.NOT_ENOUGH.format(which="", whose="an interval"))
    elif result.n < ENOUGH:
        sentences.append(advice.NOT_ENOUGH.format(which=which, whose="the first interval"))
    return " ".join(sentences)


def _frequency_rows(result: "Analysis") -> list[list[str]]:
    """The table across the page, or as much of its two ends as fits on a line."""
    for half in range(6, 0, -1):
        long = len(result.table) > 2 * half + 1
        shown = result.table[:half] + result.table[-half:] if long else result.table
        columns = [[f"{count:,}", f"{often:,}"] for count, often in shown]
        if long:
            columns.insert(half, ["...", "..."])
        columns.insert(0, ["count", "frequency"])
        if sum(2 + max(map(len, column)) for column in columns) <= _WIDTH:
            break
    return [list(row) for row in zip(*columns, strict=True)]


def _sample(result: "Analysis") -> str:
    parts = [f"{plural(result.n, 'positive count')} with mean {number(result.mean)}"]
    parts += [plural(result.zeros, "zero")] if result.zeros else []
    parts += [f"{result.missing:,} missing"] if result.missing else []
    return " ".join([*result.notes[:1], "; ".join(parts) + "."])


def _pvalue(pvalue: float, lam: float) -> str:
    """Only the digits that the simulation's noise leaves."""
    if pvalue < advice.PVALUE_STEP:
        return f"p < {advice.PVALUE_STEP}"
    decimals = 3 if simulation_error(pvalue, lam) < advice.PVALUE_STEP else 2
    return f"p = {pvalue:.{decimals}f}"


def _model_check(result: "Analysis") -> str:
    noise = advice.CLOSE_ERRORS * simulation_error(advice.TEST_LEVEL, result.lam)
    sentences = [
        f"The zero-truncated Poisson (ZTP) fit has lambda = {number(result.lam)}.",
        f"The variance is {result.dispersion:,.2f} times the fitted one "
        f"({'simulated ' if noise > 0 else ''}{_pvalue(result.fit_pvalue, result.lam)}).",
        advice.VERDICTS[result._verdict],
    ]
    if abs(result.fit_pvalue - advice.TEST_LEVEL) < noise:
        sentences.append(advice.CLOSE_CALL)
    return " ".join(sentences)


def _others(result: "Analysis") -> tuple[str, list[tuple[str, str, str]]]:
    figures = {name: number(estimate) for name, estimate in result.estimates.items()}
    figures["exact interval"] = " to ".join(map(number, result.exact_interval))
    left_out = {result.recommended}
    if result.fit_rejected:
        left_out.update(_NEED_THE_ZTP)
    rows = [(name, figures[name], use) for name, use in _USES.items() if name not in left_out]
    return "Other estimates" + (", of the positive counts" if result.zeros else ""), rows


def _wrapped(text: str, first: str = "", rest: str = "") -> str:
    return fill(text, _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)


def as_text(result: "Analysis") -> str:
    lines = [_wrapped(f"WARNING: {warning}") + "\n" for warning in result.warnings]
    lines += [_wrapped(result.recommendation), _wrapped(advice.CONSERVATIVE), "", "What was read"]
    lines.append(_wrapped(_sample(result), "  ", "  "))
    rows = _frequency_rows(result)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for label, *cells in rows:
        lines.append("  ".join(["", label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]))
    lines += [_wrapped(note, "  - ", "    ") for note in result.notes[1:]]
    title, others = _others(result)
    lines += ["Model check", _wrapped(_model_check(result), "  ", "  "), title]
    width = max(len(value) for _, value, _ in others)
    lines += [f"  {name:<16}{value:<{width}}  {use}" for name, value, use in others]
    return "\n".join(lines)


def as_html(result: "Analysis") -> str:
    def tag(name: str, text: str, style: str = "") -> str:
        return f"<{name}{style and f' style={style!r}'}>{escape(text)}</{name}>"

    def heading(text: str) -> str:
        return f"<p style='margin:1em 0 0.2em'>{tag('strong', text)}</p>"

    def table(rows: list[list[str]], style: str) -> str:
        cells = ("".join(tag("td", cell, style) for cell in row) for row in rows)
        body = "".join(f"<tr>{row}</tr>" for row in cells)
        return f"<div style='overflow-x:auto'><table class='dataframe'>{body}</table></div>"

    alert = "border-left:4px solid #d55e00;padding-left:0.6em"
    title, others = _others(result)
    notes = "".join(tag("li", note) for note in result.notes[1:])
    parts = [
        *(tag("p", f"Warning: {warning}", alert) for warning in result.warnings),
        tag("p", result.recommendation, "font-size:1.1em"),
        tag("p", advice.CONSERVATIVE),
        heading("What was read"),
        tag("p", _sample(result)),
        table(_frequency_rows(result), ""),
        notes and f"<ul>{notes}</ul>",
        heading("Model check"),
        tag("p", _model_check(result)),
        heading(title),
        table([list(row) for row in others], "text-align:left"),
    ]
    # The classes stop MathJax from reading a column name with dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
