"""A report's methods paragraphs, written from the totals' `method` and the settings of the run."""

from __future__ import annotations

import re

from ..wording import percent
from .document import Findings, Paragraph, Section


def methods_section(findings: Findings) -> Section:
    """Describe each method in the totals and the comparison, and list the works cited."""
    texts = dict.fromkeys(findings.totals["method"], findings.settings)
    if findings.comparison is not None:
        texts.update({name: {} for name in findings.comparison["method"] if name not in texts})
    paragraphs = [_described(method, settings, findings.paragraphs) for method, settings in texts.items() if method]
    levels = findings.totals["confidence"].dropna().unique()
    closing = [f"Intervals are at the {percent(levels[0])} level."] if len(levels) == 1 else []
    closing += [_filled("[The random seed was {seed}.]", findings.settings)]
    paragraphs = [text for text in (*paragraphs, " ".join(closing).strip()) if text]
    cited = sorted(full for short, full in findings.references.items() if short in " ".join(paragraphs))
    return Section("Methods", paragraphs, cited)


def _described(method: str, settings: dict[str, str], paragraphs: dict[str, Paragraph]) -> str:
    """Describe a method, or a chain of them such as cjs+aerial."""
    texts = []
    for step in method.split("+"):
        own = paragraphs.get(step)
        if own is None:
            texts.append(f'The totals were made by the method "{step}".')
        else:
            texts.append(_filled(own if isinstance(own, str) else own(settings), settings))
    return " ".join(texts)


def _filled(text: str, settings: dict[str, str]) -> str:
    """Keep the bracketed clauses whose settings are known.

    >>> _filled("A bootstrap[ of {replicates}][, seed {seed}].", {"seed": "7"})
    'A bootstrap, seed 7.'
    """
    plain = {name: re.sub(r'[\[\]"]|\.0$', "", value) for name, value in settings.items()}

    def clause(match: re.Match[str]) -> str:
        known = all(name in plain for name in re.findall(r"{(\w+)}", match[1]))
        return match[1].format_map(plain) if known else ""

    return re.sub(r"\[(.*?)\]", clause, text)
