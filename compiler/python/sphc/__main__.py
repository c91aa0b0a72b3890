"""`python3 -m sphc` is the sphc command that this module belongs to."""
import os
import signal
import sys
from typing import NoReturn

from ._command import executable


def main() -> NoReturn:
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and that would be inherited
    os.execv(executable(), ["sphc", *sys.argv[1:]])


if __name__ == "__main__":
    main()
