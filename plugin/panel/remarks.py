"""What a form says under a frame or a draw, where a run with it may not do what the user takes for granted."""

from __future__ import annotations

from html import escape
from typing import Any

from ..common import tr
from .choices import draw_in_use, frame_is_newer
from .jobs import BUILD, DRAW, DRAWS, EDIT, UPDATE, job_of
from .memory import Memory
from .tree import is_result


def remark(name: str, key: str, layer: Any, memory: Memory) -> str:
    """Give rich text for one input of an algorithm; "" if there is nothing to say. A link is a layer to choose."""
    if key == "PREVIOUS" and name == BUILD:
        renumbers = layer is None and memory.latest(DRAWS) is not None
        filtered = layer is not None and bool(layer.subsetString())
        texts = [
            filtered * tr("This layer has a filter: the reaches that it hides will get new ids."),
            renumbers * tr("Without the earlier frame the reaches get new ids, and your draw will no longer fit."),
            bool(memory.edits) * tr("Your edits will be made again on the new frame."),
        ]
        return escape(" ".join(filter(None, texts)))
    if (name, key) == (UPDATE, "SAMPLE") and frame_is_newer(memory):
        return escape(tr("The frame is newer than this draw. If it has changed, give the first year below."))
    texts = [_about_the_frame(name, key, layer, memory)]
    if (name, key) == (DRAW, "FRAME") and (draw := draw_in_use(memory)) is not None:
        text = tr(
            "<b>You already have a draw</b> ({name}). A new one replaces it, and sends crews to other reaches. "
            "To keep it, choose Record lost or new reaches above."
        )
        texts.insert(0, text.format(name=escape(draw.name())))
    return "<br>".join(filter(None, texts))


def _about_the_frame(name: str, key: str, layer: Any, memory: Memory) -> str:
    if key != "FRAME" or name == EDIT or job_of(name).follows or layer is None or not is_result(layer):
        return ""
    feeders = job_of(name).feeders(key)
    latest = memory.latest(tuple(feeders))
    newest = memory.layer(latest.outputs.get(feeders[latest.algorithm])) if latest else None
    if latest is None or newest is None:
        return ""
    if newest is not layer:
        text = tr("The frame has since been edited.") if latest.algorithm == EDIT else tr("There is a newer frame.")
        return f'{escape(text)} <a href="{escape(newest.id())}">{escape(tr("Use the newest"))}</a>'
    if latest.algorithm == BUILD and memory.edits:
        return escape(tr("Your edits are not in this frame. Apply them under Plan > Correct."))
    return ""
