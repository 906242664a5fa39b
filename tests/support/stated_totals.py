"""A row of totals as another tool gives it, for the tools that take one."""

import pandas as pd


def totals(**changes):
    row = {"quantity": "females", "method": "cjs", "estimate": 1000, "se": 80, "lower": 860, "upper": 1175}
    return pd.DataFrame([{**row, "confidence": 0.95, **changes}])


def said(result, text):
    return any(text in note for note in result.notes)
