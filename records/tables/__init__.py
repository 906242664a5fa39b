"""One table: its headers, its layout, and what each column is."""
