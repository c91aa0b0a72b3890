"""The sphc command, which does all compiling."""
from __future__ import annotations

import errno
import os
import signal
import subprocess
import textwrap
from pathlib import Path
from typing import Sequence

from ._errors import Error, UsageError, warn
from ._values import FilePath

PACKAGE = Path(__file__).resolve().parent
# From pip; in build/python; and under PREFIX/lib/pythonX/site-packages.
COMMAND_PLACES = ("prefix/bin/sphc", "../../sphc", "../../../../bin/sphc")


def executable() -> str:
    """Never one from the PATH, whose C API may be of another version."""
    for place in COMMAND_PLACES:
        if (PACKAGE / place).is_file():
            return os.path.normpath(PACKAGE / place)
    raise Error(f"cannot find the sphc command that belongs to {PACKAGE}; a copy of the module alone cannot work, so "
                "use `make install` or pip")


def operand(source: FilePath) -> str:
    """The command takes a word with a line break as source text, and prefers a shipped name to a file's."""
    if isinstance(source, str):
        return textwrap.dedent(source) if "\n" in source else source
    path = os.fsdecode(source)
    return path if os.sep in path else os.path.join(os.curdir, path)


def option_words(**options: object) -> list[str]:
    """None and False leave an option out."""
    words = []
    for name, value in options.items():
        option = "--" + name.replace("_", "-")
        if value is True:
            words.append(option)
        elif value is not None and value is not False:
            words.append(f"{option}={os.fsdecode(value) if isinstance(value, os.PathLike) else value}")
    return words


def _start(words: Sequence[str]) -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen([executable(), *words], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                                stderr=subprocess.PIPE)
    except OSError as error:
        if error.errno != errno.E2BIG:
            raise
        raise UsageError("source text is limited to 128 kB; save it in a file, and give the path") from None


def call(words: Sequence[str]) -> tuple[int, str]:
    """Gives the status and the messages. Ctrl-C is passed on, and the command may tidy up or write a checkpoint."""
    with _start(words) as process:
        try:
            said = process.communicate()[1]
        except BaseException:
            process.send_signal(signal.SIGTERM)
            process.communicate()
            raise
    message = said.decode(errors="replace").strip()
    if process.returncode < 0 and not message:
        message = f"sphc was stopped: {signal.strsignal(-process.returncode)}"
    if process.returncode == 0 and message:
        warn(message)
    return process.returncode, message
