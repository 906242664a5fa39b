"""The report, as a web page and a workbook."""
