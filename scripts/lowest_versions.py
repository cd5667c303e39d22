"""Print pip constraints that hold each direct dependency at its lower bound in pyproject.toml."""

import re
import sys
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).resolve().parent.parent / "pyproject.toml"


def main() -> None:
    project = tomllib.loads(PYPROJECT.read_text("utf-8"))["project"]
    for requirement in (*project["dependencies"], *project["optional-dependencies"]["dask"]):
        bound = re.match(r"([\w.-]+)>=([\d.]+)", requirement)
        if bound is None:
            sys.exit(f"{requirement} has no lower bound. Write it as NAME>=VERSION.")
        print(f"{bound[1]}=={bound[2]}")


if __name__ == "__main__":
    main()
