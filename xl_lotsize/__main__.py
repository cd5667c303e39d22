"""`python -m xl_lotsize` is the `xl-lotsize` command."""

import sys

from xl_lotsize.cli import main

if __name__ == "__main__":
    sys.exit(main())
