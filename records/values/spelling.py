"""Headers and words without the differences of spelling that mean nothing. Imports no numerical library."""

from __future__ import annotations

import re
from functools import lru_cache


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """Drop case, spaces and punctuation from a header or a word.

    >>> squeezed(" Redd # "), squeezed("Survey_Date")
    ('reddnumber', 'surveydate')
    """
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=.)#", "number", text.casefold()))
