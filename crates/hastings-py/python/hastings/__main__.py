"""The `hastings` command, which `python -m hastings` runs too."""

import signal
import sys

from . import _native


def main() -> None:
    # Python's own handler would not run until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["hastings", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
