"""The Excel add-in: xl-lotsize.xlam, built for the Python that installs it."""

from xl_lotsize.addin.excel.installation import check, install, limits, remove

__all__ = ["check", "install", "limits", "remove"]
