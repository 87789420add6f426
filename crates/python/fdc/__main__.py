"""The `fdc` command, for those who installed it by pip."""

import signal
import sys

from . import _native


def main() -> None:
    """Runs the command with this process's arguments, and exits with its code."""
    # Python's handler would only run once the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command(["fdc", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
