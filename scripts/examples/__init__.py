"""The example workbooks, as pages."""
