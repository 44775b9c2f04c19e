"""Tables as people read them, and as CSV and LaTeX in which any label stays text."""

import math
import unicodedata
from collections.abc import Callable
from typing import Any

import pandas as pd

from lsils.analysis.statistics import percent

LONGEST_ON_A_PAGE = 40


def _significant(number: float, digits: int) -> str:
    return f"{number:.0f}" if abs(number) >= 10**digits else f"{number:.{digits}g}"


def _p_value(p: float) -> str:
    return "<0.0001" if p < 1e-4 else f"{p:.2g}"


_HEADINGS = {
    "sd_excess": "s.d. of excess",
    "expected_running_time": "ERT",
    "p_holm": "p, Holm",
    "lambda": "λ",
    "density_sd": "its s.d.",
    "escaping_rate_sd": "its s.d. ",
    "difference": "difference in mean excess",
}
_FORMATS: dict[str, Callable[[float], str]] = {
    **dict.fromkeys(("excess", "mean_excess", "median_excess", "sd_excess", "difference"), percent),
    **dict.fromkeys(("p", "p_holm"), _p_value),
    **dict.fromkeys(("best", "value", "elite"), lambda value: _significant(value, 10)),
    **dict.fromkeys(("effect", "mean_rank"), "{:.2f}".format),
    "mean": lambda value: _significant(value, 7),
}


def heading(column: str) -> str:
    return _HEADINGS.get(column, column.replace("_", " "))


def cell(column: str, value: Any) -> str:
    if pd.isna(value):
        return "–"
    if not isinstance(value, float):
        return str(value)
    if math.isinf(value):
        return "∞"
    return _FORMATS[column](value) if column in _FORMATS else _significant(value, 3)


def readable(table: pd.DataFrame) -> pd.DataFrame:
    """Every cell as text, with excess in percent."""
    return pd.DataFrame(
        {heading(name): [cell(name, value) for value in table[name].tolist()] for name in table.columns}
    )


def is_numeric(table: pd.DataFrame) -> list[bool]:
    return [pd.api.types.is_numeric_dtype(dtype) for dtype in table.dtypes]


def csv(table: pd.DataFrame) -> str:
    """Numbers in full, and excess as a fraction. A spreadsheet would run text that starts like a formula."""

    def defused(value: Any) -> Any:
        return (
            f"'{value}"
            if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
            else value
        )

    texts = {
        name: table[name].map(defused)
        for name, numeric in zip(table, is_numeric(table), strict=True)
        if not numeric
    }
    return table.assign(**{str(name): column for name, column in texts.items()}).to_csv(
        index=False, lineterminator="\n"
    )


_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # after a row's end they would be its options
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    '"': r"\texttt{\char34}",
    "`": r"\texttt{\char18}",
    "-": "{-}",
    "–": "--",
    "∞": r"$\infty$",
    "λ": r"$\lambda$",
    "α": r"$\alpha$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u0327\u030a\u030c", "`'^~\"crv", strict=True))


def _latex_character(character: str) -> str:
    if character in _LATEX or character.isascii():
        return _LATEX.get(character, character if character.isprintable() else " ")
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"(U+{ord(character):04X})"  # pdfLaTeX would stop at it


def latex_text(text: str) -> str:
    escaped = "".join(map(_latex_character, text))
    # Only a run of hyphens needs keeping apart.
    return escaped if "--" in text else escaped.replace("{-}", "-")


def latex(table: pd.DataFrame) -> str:
    """It needs booktabs, and longtable if it is long."""
    shown = readable(table)
    rows = [
        " & ".join(map(latex_text, row)) + r" \\" for row in [list(shown.columns), *shown.to_numpy().tolist()]
    ]
    kind = "longtable" if len(table) > LONGEST_ON_A_PAGE else "tabular"
    alignment = "".join("r" if numeric else "l" for numeric in is_numeric(table))
    head = [
        rf"\begin{{{kind}}}{{{alignment}}}",
        r"\toprule",
        rows[0],
        r"\midrule" + r" \endhead" * (kind == "longtable"),
    ]
    return "\n".join([*head, *rows[1:], r"\bottomrule", rf"\end{{{kind}}}", ""])
