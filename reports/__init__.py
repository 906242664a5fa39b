"""Figures, the workbook and the HTML report."""
