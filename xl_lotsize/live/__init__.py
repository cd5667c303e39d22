"""The open workbook: its cells in, and pages out, through xlwings."""
