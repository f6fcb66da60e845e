"""The command `pswarm color FILE`, also run as `python -m pswarm`."""

import sys

from ._color.cli import main

if __name__ == "__main__":
    sys.exit(main())
