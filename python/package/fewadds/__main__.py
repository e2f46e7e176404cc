"""The ``fewadds`` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line of this process, and returns its exit status."""
    # Python's handler would only take note of a Ctrl-C. The command has its own where it can stop in order.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        return _native.run_command(["fewadds", *sys.argv[1:]])
    except _native.Failure as failure:
        status, cause = failure.args
        print(f"error: {cause}", file=sys.stderr)
        return int(status)


if __name__ == "__main__":
    sys.exit(main())
