"""The covariates of a model: what is known of each fish or carcass, and of each interval between surveys."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from ...errors import counted, listed
from ...feedback import Gravity, note, warn
from ..tables.columns import parse_column
from ..tables.schema import Column
from ..tables.table import Table
from .histories import Captures, own_headers
from .measures import in_one_unit, without_placeholders
from .own_columns import account_for

_SEXES = {"f": "female", "m": "male"}
_UNKNOWN = ("u", "unk", "unknown", "?", "n/a", "nd")
_MOST_KINDS = 20


def covariate_values(table: Table, header: str) -> pd.Series:
    """Read a covariate as numbers if most of it is numbers, else as lower-case kinds. NaN or None is unknown."""
    text = parse_column(table, Column(header, "text", "")).map(lambda word: word and word.lower())
    text = text.where(text.notna() & ~text.isin(_UNKNOWN), None)
    known = text.dropna()
    account_for(table, header, "covariate", "a term of the model")
    if known.empty:
        raise table.error("the column is empty. Fill it in, or leave it out of the model.", column=header)
    if known.str.match(r"[-+]?[.,]?\d").mean() > 0.5:
        blanked = replace(table, data=table.data[[header]].astype(object).where(text.notna(), None))
        numbers = parse_column(blanked, Column(header, "number", ""))
        numbers = without_placeholders(table, numbers, header)
        return _measured(table, numbers) if header == "length" else numbers
    if known.nunique() > _MOST_KINDS:
        raise table.error(f"{known.nunique()} different words are too many for a covariate. Group them.", (), header)
    return text.map(lambda word: _SEXES.get(word, word)) if header == "sex" else text


def _measured(table: Table, lengths: pd.Series) -> pd.Series:
    if (unmeasured := lengths <= 0).any():
        note(f"{table.where(lengths.index[unmeasured], 'length')}: a length of 0 or less is read as not measured.")
    return in_one_unit(table, lengths.mask(unmeasured), "length")


def indicator_columns(values: pd.Series, name: str) -> pd.DataFrame:
    """Give numbers as they are, and kinds as a 0 or 1 column for each but the baseline. Unknown stays NaN.

    The baseline is male, or else the first kind in the alphabet.
    """
    if pd.api.types.is_numeric_dtype(values):
        return values.astype(float).to_frame(name)
    kinds = sorted(values.dropna().unique(), key=lambda kind: (kind != "male", kind))
    return pd.DataFrame(
        {f"{name}={kind}": (values == kind).astype(float).where(values.notna()) for kind in kinds[1:] or kinds},
        index=values.index,
    )


def values_by_carcass(table: Table, header: str, owners: pd.Series, carcasses: int) -> pd.Series:
    """Give a covariate for each history. A carcass measured more than once takes its median."""
    values = covariate_values(table, header).dropna()
    grouped = values.groupby(owners.reindex(values.index))
    if pd.api.types.is_numeric_dtype(values):
        if (grouped.nunique() > 1).any():
            note(f"{table.where((), header)}: a carcass with several values takes their median.")
        return grouped.median().reindex(range(carcasses))
    clash = grouped.nunique() > 1
    if clash.any():
        rows = owners.index[owners.isin(clash.index[clash])]
        warn(f"{table.where(rows, header)}: one tag has different values, so it is taken as unknown.", Gravity.ROWS)
    return grouped.first()[~clash].reindex(range(carcasses))


def match_covariates(covariates: Table, histories: Table, captures: Captures) -> pd.Series:
    """Give, by row of the covariates, the history that it describes, and account for tags that do not match."""
    if covariates.data.empty:
        raise covariates.error("there are no rows. Give a row for each tag, or leave covariates out.")
    if "tag" not in histories:
        if len(covariates.data) != histories.rows_read:
            raise covariates.error(
                f"there are {len(covariates.data)} rows for {histories.rows_read} histories, and {histories.name} has "
                "no tags to match them by. Give both files a tag column."
            )
        warn(
            f"{histories.name} has no tags, so the rows of {covariates.name} are matched to it by position.",
            Gravity.ASSUMED,
        )
        rows = pd.Index(sorted([*histories.data.index, *(row for row, _ in histories.aside)]))
        return pd.Series(captures.owners.reindex(rows).to_numpy(), index=covariates.data.index)
    if "tag" not in covariates:
        header = next(iter(own_headers(covariates)), None)
        if header is None:
            raise covariates.error("there is no tag column. Add the tag that each row describes.")
        covariates.data["tag"] = parse_column(covariates, Column(header, "id", ""))
        covariates.headers["tag"] = header
        covariates.account(header, "tag", "the first column")
    known = {tag: row for row, tag in enumerate(captures.tags) if tag}
    owners = covariates.data["tag"].map(known)
    if owners.isna().all():
        raise covariates.error(
            f"no tag matches {histories.name}. This file has {listed(covariates.data['tag'].dropna(), 3)}; that one "
            f"has {listed(known, 3)}. Check that both are of the same survey.",
            column="tag",
        )
    strangers = listed(covariates.data["tag"][owners.isna()].fillna("blank"), 3)
    covariates.set_aside(owners.isna(), f"no history has the tag: {strangers}", severity="warning")
    covariates.tally["tag"] = covariates.data["tag"].nunique()
    absent = sorted(known.keys() - set(covariates.data["tag"]))
    if absent:
        warn(
            f"{counted(len(absent), 'tag')} of {histories.name} ({listed(absent)}) with no row in {covariates.name}: "
            "a model with covariates gives these carcasses the mean.",
            Gravity.ROWS,
        )
    return owners.dropna()


def values_by_interval(table: Table, header: str, intervals: int, for_capture: bool) -> pd.Series:
    """Give a covariate for each interval. An occasion's row describes capture on it and survival after it."""
    values = covariate_values(table, header)
    if len(values) not in (intervals, intervals + 1):
        raise table.error(f"a covariate needs a row for each of the {intervals} intervals.", column=header)
    return values.iloc[-intervals:] if for_capture else values.iloc[:intervals]
