"""Render the README's picture: the Item sheet of the example catalogue's plan.

Needs LibreOffice Calc and poppler-utils.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from xl_lotsize.catalog import MODELS
from xl_lotsize.cli import main

ROOT = Path(__file__).resolve().parent.parent


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def render(folder: Path) -> None:
    book, pdf = folder / "plan.xlsx", folder / "plan.pdf"
    if main(["plan", str(ROOT / "workbooks" / "catalogue.xlsx"), "--out", str(book)]):
        sys.exit("The catalogue could not be planned.")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    output_of("soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, book)
    pages = output_of("pdftotext", pdf, "-").split("\f")
    page = next(n for n, text in enumerate(pages, 1) if text.startswith(MODELS["alpha"].title))
    crop = f"-f {page} -l {page} -r 110 -x 40 -y 50 -W 1210 -H 720".split()
    output_of("pdftoppm", "-png", "-singlefile", *crop, pdf, ROOT / "docs" / "plan")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        render(Path(scratch))
