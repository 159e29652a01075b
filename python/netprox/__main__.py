"""The `netprox` command, which is a native program inside the package."""

import os
import sys
from pathlib import Path


def main() -> None:
    """Replace this process by the command."""
    os.execv(Path(__file__).parent / "bin" / "netprox", ["netprox", *sys.argv[1:]])


if __name__ == "__main__":
    main()
