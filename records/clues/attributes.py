"""Clues made from a short description of a column: the words of its header, and what its cells can be.

Frames and networks carry dozens of attributes, and any number could be a standard error. So cells that merely fit
raise a doubt only under a header that says nothing.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ..tables.schema import Column
from .leads import Lead, View
from .profile import Profile, phrase

Test = Callable[[View, Profile], bool]

_BLANK = re.compile(r"((col|column|colonne|field|champ|var|variable|value|attr|attribute|unnamed|[a-z]) ?)?[\d ]*")
_FEW = 2  # unknown headers, in a table that has so few others that each is likely to be there for the tool
# Columns that the tools or spsurvey write, beside those that they read back.
_WRITTEN = re.compile(
    r"(level|basin|direction_from|bridged_m|subreaches|replacement|seed|replicates|draw_|frame_|utm_|unexpanded|"
    r"efficiency|aerial_|sex_|within_|between_|mean|survival|net_error|p_|in_).*|df|label|basis|replsite|(md)?caty"
)


def is_blank(own: Profile) -> bool:
    """Whether a header says nothing at all, as col7 or Field_2."""
    return _BLANK.fullmatch(phrase(own.header)) is not None


def is_unexplained(view: View, own: Profile) -> bool:
    """Whether nothing in a header tells what it is: it is blank, or one of very few whose words are unknown."""
    if len(view.table.data) > 2 and own.is_row_numbers and own.header == view.headers[0]:
        return False
    if is_blank(own):
        return True
    unknown = [one for one in view.unread if not one.topics and not _WRITTEN.fullmatch(one.header)]
    return own in unknown and len(unknown) <= _FEW and not view.table.typed_source


@dataclass(frozen=True)
class Attribute:
    """How one optional column is known. Patterns are for a header as plain words in lower case."""

    without: str  # what the figure is like while the column is unread
    could: Test  # the cells could be this column's
    names: str = "(?!)"  # whole headers that can mean nothing else, which are read
    words: str = "(?!)"  # words that suggest it, which are asked about
    about: tuple[str, ...] = ()  # topics that are harmless elsewhere, but that its header may have
    shows: Test | None = None  # the cells suggest it under any header
    proves: bool = False  # what `shows` finds is read unasked

    def __call__(self, view: View, column: Column) -> Iterator[Lead]:
        """Give the leads to the column, likeliest first."""
        found = []
        for own in view.unread:
            header, idle = phrase(own.header), own.harmless not in ("", *self.about)
            named = re.fullmatch(self.names, header)
            worded = named or (not idle and re.search(rf"\b({self.words})", header))
            shown = not idle and self.shows is not None and self.shows(view, own)
            if not (shown or ((worded or is_unexplained(view, own)) and self.could(view, own))):
                continue
            if worded:
                why = "its header and its cells suggest so"
            else:
                why = "its cells suggest so" if shown else "its cells fit, and its header does not say what it is"
            lead = Lead(own.header, why, bool(named or (shown and self.proves)), self.without)
            found.append((not named, not worded, not shown, lead))
        return (entry[-1] for entry in sorted(found, key=lambda entry: entry[:-1]))
