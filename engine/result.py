"""What a tool returns."""

from __future__ import annotations

from typing import Any


class Result:
    """One attribute per output (a DataFrame, a GeoDataFrame, or a file's bytes), `notes` and `warnings`."""

    def __init__(self, outputs: dict[str, Any], notes: list[str], warnings: list[str]) -> None:
        self._outputs = outputs
        self.notes = notes
        self.warnings = warnings

    def __getattr__(self, name: str) -> Any:
        outputs = self.__dict__.get("_outputs", {})
        if name not in outputs:
            raise AttributeError(f"This result has no {name!r}. Its outputs are {', '.join(outputs)}.")
        if callable(outputs[name]):
            outputs[name] = outputs[name]()
        return outputs[name]

    def __dir__(self) -> list[str]:
        return [*self._outputs, "notes", "warnings"]

    def __repr__(self) -> str:
        return f"<Result: {', '.join(self._outputs)}; {len(self.notes)} notes, {len(self.warnings)} warnings>"
