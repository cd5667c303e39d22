"""Each release's templates and example workbooks, and what planning them gave.

python -m tests.release.frozen     adds this version's copies, and never rewrites a release's
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from xl_lotsize import cli
from xl_lotsize.catalog import MODELS
from xl_lotsize.version import VERSION

FROZEN = Path(__file__).with_name("frozen")
EXAMPLES = Path(__file__).parents[2] / "workbooks"
#: The items of a workbook whose plans are kept row by row. All keep their summaries.
ITEMS_IN_FULL = 3
#: How an answer was reached, which a better search may change.
UNPROMISED = {"gap", "grid_error", "searched", "step"}


def planned(workbook, folder):
    out = folder / f"{workbook.stem}.json"
    assert cli.main(["plan", str(workbook), "--out", str(out)]) == 0
    return json.loads(out.read_text("utf-8"))


def figures(document):
    """Return a result's columns by name, such as `plan 1 quantity` and `summary cost`."""
    items = document["items"]
    tables = {"summary": [item["summary"] for item in items]}
    tables |= {f"plan {at}": item["plan"] for at, item in enumerate(items[:ITEMS_IN_FULL], 1)}
    return {"model": [document["model"]], "items": [item["item"] for item in items]} | {
        f"{table} {column}": [row[column] for row in rows]
        for table, rows in tables.items()
        for column in rows[0]
        if column not in UNPROMISED
    }


def _rounded(value):
    return float(f"{value:.8g}") if isinstance(value, float) else value


def freeze(release):
    if release.exists():
        sys.exit(f"{release.name} is frozen already. Raise the number in xl_lotsize/version.py.")
    with tempfile.TemporaryDirectory() as name:
        scratch, draft = Path(name), Path(name, "draft")
        draft.mkdir()
        for model in MODELS:
            assert cli.main(["template", model, f"--out={draft / model}-template.xlsx"]) == 0
        for example in EXAMPLES.glob("[a-z]*.xlsx"):
            shutil.copyfile(example, draft / f"{example.stem}-example.xlsx")
        for workbook in sorted(draft.iterdir()):
            lines = (
                f"{json.dumps(column)}: {json.dumps([_rounded(value) for value in values])}"
                for column, values in figures(planned(workbook, scratch)).items()
            )
            workbook.with_suffix(".json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
        shutil.copytree(draft, release)


if __name__ == "__main__":
    freeze(FROZEN / VERSION)
