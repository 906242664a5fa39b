"""Options that map names to values, as the words of a command line: read from them, and written as them."""

from __future__ import annotations

import json
import os
import re
import shlex
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from ..questions import Question
from .options import Codes, Values
from .parameters import Pairs, parsed_pairs, split_pairs

_WIDTH = 100


def merged(parameter: Pairs, words: Sequence[str]) -> dict[str, Any]:
    """Read each of a flag's words by itself, so that pairs and JSON can be given together."""
    entries: dict[str, Any] = {}
    name = ""
    for word in words:
        if isinstance(parameter, Values):
            bare = name and "=" not in word and not word.lstrip().startswith("{")  # one more value of the last column
            for name, values in parameter.parse(f"{name}={word}" if bare else word).items():  # noqa: B020
                entries.setdefault(name, []).extend(values)
            continue
        own = parameter.parse(word) if isinstance(parameter, Codes) else parsed_pairs(parameter, word)
        if own.keys() & entries.keys():
            raise parameter.refusal(" ".join(words), "each name once")
        entries |= own
    return entries


def advice(questions: Sequence[Question], windows: bool = os.name == "nt") -> list[str]:
    """Give the lines that show, for each open question, the flags of each answer as the user's shell takes them."""
    lines = ["To answer, run the command again with the flags of one answer to each question:"] if questions else []
    for number, question in enumerate(questions, 1):
        gist = re.sub(r"(, |; [^;:]+, )rows? \d+(, \d+)*( and [\d,]+ more)?", "", question.text)
        lines.append(textwrap.shorten(f"{number}. {gist}", _WIDTH, placeholder=" ..."))
        for answer in question.answers:
            options = question.settings(answer).items()
            words = [word for name, own in options for word in (f"--{name.replace('_', '-')}", *_words(own))]
            lines += [f"   {answer.label}:", f"      {' '.join(_quoted(word, windows) for word in words)}"]
    return lines


def _words(entries: Mapping[str, Any]) -> list[str]:
    """Write an option's entries as a word for each pair, or as JSON where pairs would not read back."""
    pairs = [(key, str(one)) for key, own in entries.items() for one in (own if isinstance(own, list) else [own])]
    words = [f"{key}={value}" for key, value in pairs]
    plain = all(split_pairs(word) == [word] and word[0] not in "-{" for word in words)
    return words if plain and not any("=" in key for key, _ in pairs) else [json.dumps(entries, ensure_ascii=False)]


def _quoted(word: str, windows: bool) -> str:
    if not windows:
        return shlex.quote(word)
    if re.fullmatch(r"[\w.=-]+", word):
        return word
    # Windows doubles the backslashes that come before a quotation mark, the closing one too.
    escaped = re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '\\"')
    return f'"{escaped}"'
