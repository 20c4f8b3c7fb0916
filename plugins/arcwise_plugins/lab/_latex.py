"""Tables as LaTeX that compiles with no package, whatever the names in them."""

# ruff: noqa: RUF001 - the look-alike characters are the point

import re
from collections.abc import Iterable, Sequence
from unicodedata import normalize

# Greek letters and signs that LaTeX has only in formulas.
_FORMULAS = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "ζ": "zeta",
    "η": "eta", "θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu",
    "ξ": "xi", "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau", "υ": "upsilon", "φ": "varphi",
    "χ": "chi", "ψ": "psi", "ω": "omega", "Δ": "Delta", "Σ": "Sigma", "Ω": "Omega",
    "≤": "leq", "≥": "geq", "≠": "neq", "∞": "infty",
}  # fmt: skip
_SPELLINGS = {
    **{c: rf"\{c}" for c in "&%$#_{}"},
    **{c: f"{{{c}}}" for c in "[]*`'-"},  # or they are read as arguments, or form ligatures
    **{c: rf"$\{name}$" for c, name in _FORMULAS.items()},
    **{c: c for c in "ßæÆœŒøØłŁıµ°±×–—‘’“”…→"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
}
_ACCENTED = re.compile("[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]")
# pdfLaTeX stops at a character that it has no glyph for, so it gets the code point instead.
_OTHER = r"\arcwisechar"
_PREAMBLE = rf"\providecommand{{{_OTHER}}}[2]{{\ifdefined\Umathchar#1\else[U+#2]\fi}}%" + "\n"


def document(tabulars: Iterable[str]) -> str:
    text = "\n\\bigskip\n\n".join(tabulars)
    return _PREAMBLE + text if _OTHER in text else text


def tabular(
    title: str, header: Sequence[str], rows: Iterable[Sequence[str]], words: Sequence[int]
) -> str:
    columns = "".join("l" if i in words else "r" for i in range(len(header)))
    body = [r"\hline", _line(header), r"\hline", *map(_line, rows), r"\hline"]
    text = "\n".join(
        [f"% {title}", rf"\begin{{tabular}}{{{columns}}}", *body, r"\end{tabular}", ""]
    )
    return re.sub(r"(?<!\{-\})\{-\}(?!\{-\})", "-", text)  # a lone hyphen needs no guard


def _line(cells: Sequence[str]) -> str:
    return " & ".join("".join(map(_spelling, normalize("NFC", cell))) for cell in cells) + r" \\"


def _spelling(c: str) -> str:
    if c in _SPELLINGS or c.isascii():
        return _SPELLINGS.get(c, c)
    if c < "\u0180" and _ACCENTED.fullmatch(normalize("NFD", c)):
        return c
    return f"{_OTHER}{{{c}}}{{{ord(c):04X}}}"
