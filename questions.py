"""A doubt about how a table is to be read, with the options that settle it each way."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

AS_READ = "as_read"  # the word of the answer that changes nothing


@dataclass(frozen=True)
class Answer:
    """One way to settle a doubt: through `options` that the tools have anyway, or else by a `word` in `answers`."""

    label: str  # a command that fits a button, and can follow "To": 'Count "Qty"'
    options: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # {"columns": {"redds.redd_count": "Qty"}}
    word: str = ""


@dataclass(frozen=True)
class Question:
    """A doubt. Its `key` is the same in every file with the same headers, so that an answer can be kept."""

    key: str  # such as "redds.qty"
    text: str  # what was found, and the figure each way
    answers: tuple[Answer, ...]  # the last is what the run did

    def settings(self, answer: Answer) -> dict[str, dict[str, Any]]:
        """Give the entries that an answer adds to each option."""
        options = {name: dict(entries) for name, entries in answer.options.items()}
        if answer.word:
            options.setdefault("answers", {})[self.key] = answer.word
        return options

    @property
    def remedies(self) -> str:
        """The option that settles it each way, as sentences that follow `text`.

        >>> count = Answer('Count "Qty"', {"columns": {"redds.redd_count": "Qty"}})
        >>> Question("redds.qty", "Counted 16.", (count, Answer("Count rows", word=AS_READ))).remedies
        ' To count "Qty", set columns: redds.redd_count=Qty. To count rows, set answers: redds.qty=as_read.'
        """
        remedies = []
        for answer in self.answers:
            options = " and ".join(f"{name}: {_typed(entries)}" for name, entries in self.settings(answer).items())
            remedies.append(f" To {answer.label[0].lower()}{answer.label[1:]}, set {options}.")
        return "".join(remedies)


def _typed(entries: Mapping[str, Any]) -> str:
    """Write an option's entries as a user types them: as pairs, or as JSON where pairs would not read back."""
    pairs = [(key, str(one)) for key, own in entries.items() for one in (own if isinstance(own, list) else [own])]
    if any(re.search("[,=]", key + value) for key, value in pairs):
        return json.dumps(entries, ensure_ascii=False)
    return ", ".join(f"{key}={value}" for key, value in pairs)
