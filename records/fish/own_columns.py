"""The user's columns that no schema names, and that an option or a layout gives a meaning."""

from __future__ import annotations

from ...errors import listed
from ..tables.table import Table, own_column


def unread_headers(table: Table) -> list[str]:
    """List the columns that nothing has read so far."""
    return [header for header, (read_as, _) in table.accounts.items() if not read_as and header in table]


def harmless_topic(table: Table, header: str) -> str:
    """Give what an unread column's header shows it to be about, such as "the water", or ""."""
    return table.accounts.get(header, ("", ""))[1].partition("harmless: about ")[2]


def account_for(table: Table, header: str, read_as: str, why: str) -> None:
    """Show a column as read in `columns_read`, unless it is read as something else already."""
    if (own := own_column(table, header)) in unread_headers(table):
        table.account(own, read_as, why)


def naming_unread(table: Table) -> str:
    """Give a sentence to follow one that says that a column is absent, with the columns that could be it."""
    headers = unread_headers(table)
    return f" The columns that are not read are {listed(headers, 30)}." if headers else ""
