"""Set a table of text as LaTeX floats, for pdfLaTeX with booktabs and no other package."""

import re
import unicodedata
from itertools import product

import pandas as pd

from .canvas import is_mathematics

# What one float holds in small type, on the page of a plain article.
_ROWS, _DIGITS_ACROSS, _DIGITS_BETWEEN = 40, 84, 2
_LONGEST_ON_ONE_LINE = 16
_NUMBER = re.compile(r"(-?\d+)(\.\d*)?(?:e([+-]\d+))?")
_ACCENTS = {"\u0302": "^", "\u0300": "`", "\u0301": "'", "\u0303": "~", "\u0308": '"'}
_SIGNS = (
    {sign: rf"\texttt{{\symbol{{{ord(sign)}}}}}" for sign in '\\{}~^<>|"$`'}
    | {sign: f"\\{sign}" for sign in "&%#"}
    | {"_": r"\_\allowbreak{}", "-": "-{}", "—": "---", "\n": " ", "\t": " "}
    | {"–": "--", "×": r"$\times$", "±": r"$\pm$", "²": "$^2$", "Δ": r"$\Delta$", "ß": r"\ss{}"}
    | {
        letter: f"$\\{unicodedata.name(letter).split()[-1].lower().replace('lamda', 'lambda')}$"
        for letter in "αβγδεζηθικλμνξπρστυφχψω"
    }
)


def _letter(found: re.Match[str]) -> str:
    """One sign with its accent. A sign that LaTeX's fonts lack shows as its code point."""
    sign, accent = found[1], _ACCENTS.get(found[2])
    plain = _SIGNS.get(sign, sign if " " <= sign <= "~" else f"[U+{ord(sign):04X}]")
    if accent == "^" and plain.startswith("$"):
        return rf"$\hat{{{plain.strip('$')}}}$"
    return f"\\{accent}{{{plain}}}" if accent else plain


def _text(text: str) -> str:
    return re.sub(f"(?s)(.)([{''.join(_ACCENTS)}]?)", _letter, unicodedata.normalize("NFD", text))


def _formula(formula: str) -> str:
    """Matplotlib knows commands that the article may lack. Those print their own names."""
    formula = formula.replace(r"\text{", r"\textrm{")
    commands = dict.fromkeys(re.findall(r"\\[a-zA-Z]+", formula))
    fallbacks = "".join(rf"\providecommand{each}{{\texttt{{\string{each}}}}}" for each in commands)
    safe = re.sub(r"[^ -~]+|(?<!\\)[&%#]", lambda text: rf"{{\mbox{{{_text(text[0])}}}}}", formula)
    return f"${fallbacks}{safe}$"


def _label(label: str) -> str:
    """As in a figure, what stands between dollar signs is mathematics, if it parses."""
    if not is_mathematics(label):
        return _text(label)
    parts = enumerate(re.split(r"(?<!\\)\$", label))
    return "".join(_formula(p) if i % 2 == 1 else _text(p.replace(r"\$", "$")) for i, p in parts)


def _entry(entry: str) -> str:
    """Two columns of the tabular, which meet at the decimal point."""
    if not (number := _NUMBER.fullmatch(entry)):
        return f"&{_label(entry)}"
    whole, decimals, power = number.groups("")
    times = rf"${{\times}}10^{{{int(power)}}}$" if power else ""
    return f"{whole.replace('-', '$-$')}&{decimals}{times}"


def _head(label: str, entries: int = 1) -> str:
    head = _label(label)
    if len(label) > _LONGEST_ON_ONE_LINE:
        head = rf"\parbox[b]{{8em}}{{\centering {head}}}"
    return rf"\multicolumn{{{2 * entries}}}{{c}}{{{head}}}"


def _float(part: pd.DataFrame, caption: str) -> str:
    flat, heads, rules = part.reset_index(), [_head("", part.index.nlevels)], ""
    used = 2 * part.index.nlevels
    for label in part.columns.unique(0):
        entries = len(part[label].columns)
        heads.append(_head(label, entries))
        rules += rf"\cmidrule(lr){{{used + 1}-{used + 2 * entries}}}"
        used += 2 * entries
    keys = ["$n$" if key == "n" else str(key) for key in part.index.names]
    names = [*keys, *part.columns.get_level_values(1)]
    lines = [
        r"\begin{table*}",
        caption,
        r"\centering\footnotesize\setlength{\tabcolsep}{4pt}\smallskip",
        rf"\begin{{tabular}}{{*{{{len(names)}}}{{r@{{}}l}}}}\toprule",
        " & ".join(heads) + rf" \\ {rules}",
        " & ".join(map(_head, names)) + r" \\ \midrule",
        *(" & ".join(map(_entry, row)) + r" \\" for row in flat.to_numpy()),
        r"\bottomrule\end{tabular}",
        r"\end{table*}",
    ]
    return "\n".join(lines) + "\n"


def as_floats(text: pd.DataFrame, caption: str, label: str) -> str:
    """A table that is too long or too wide continues in further floats, under the same number."""
    labels = text.columns.unique(0)
    widths = text.reset_index().map(lambda entry: len(entry.replace("e", "×10"))).max()
    widths += _DIGITS_BETWEEN
    room = _DIGITS_ACROSS - widths.drop(labels, level=0).sum()
    widest = max(_LONGEST_ON_ONE_LINE + _DIGITS_BETWEEN, *(widths[each].sum() for each in labels))
    across = max(1, room // widest)
    floats, heading = "", rf"\caption{{{_text(caption)}}}\label{{{label}}}"
    for left, top in product(range(0, len(labels), across), range(0, len(text), _ROWS)):
        floats += _float(text[labels[left : left + across]].iloc[top : top + _ROWS], heading)
        heading = r"\addtocounter{table}{-1}\caption[]{(continued)}"
    return floats
