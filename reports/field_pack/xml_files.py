"""XML from the templates, with users' text escaped."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from ...errors import require

_TEMPLATES = Path(__file__).parents[2] / "resources" / "templates"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def xml_text(template: str, **values: Any) -> str:
    """Fill in a template."""
    jinja2 = require("jinja2", "Making a field pack")
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    source = (_TEMPLATES / f"{template}.j2").read_text(encoding="utf-8")
    return _NOT_XML.sub(" ", environment.from_string(source).render(values))
