"""Run folders made from known particles, and a way to call sphc in a scratch folder."""
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any, Dict, Iterable, Optional, Sequence, Tuple

import numpy
from numpy.typing import NDArray

Array = NDArray[Any]
Frame = Tuple[float, Array, Dict[str, Array]]
SPHC = Path(os.environ.get("SPHC", "build/sphc")).resolve()


def lattice(low: Sequence[float], high: Sequence[float], dx: float) -> Array:
    counts = [round((b - a) / dx) for a, b in zip(low, high)]
    return numpy.asarray(low + (numpy.indices(counts).reshape(len(counts), -1).T + 0.5) * dx)


def save_table(path: Path, names: Iterable[str], *columns: Any) -> None:
    numpy.savetxt(path, numpy.column_stack(columns), delimiter=",", header=",".join(names), comments="")


def column_names(name: str, value: Array, axes: str) -> Sequence[str]:
    suffixes = [[""], [f"_{a}" for a in axes], [f"_{a}{b}" for a in axes for b in axes]][value.ndim - 1]
    return [name + suffix for suffix in suffixes]


def make_run(folder: Path, dx: float, frames: Sequence[Frame], walls: Optional[Array] = None, periodic: str = "",
             **changes: Any) -> Path:
    """A run in the unit box. A frame is its time, its positions, and its values by name."""
    folder.mkdir(parents=True)
    axes = "xyz"[:frames[0][1].shape[1]]
    columns = {name: column_names(name, value, axes) for name, value in frames[0][2].items()}
    for k, (_, points, values) in enumerate(frames):
        save_table(folder / f"fluid_{k}.csv", [*axes, *(name for names in columns.values() for name in names)], points,
                   *(value.reshape(len(points), -1) for value in values.values()))
    if walls is not None:
        save_table(folder / "walls.csv", axes, walls)
    record = {"format": "sphc run", "version": 1, "status": "done", "scheme": "s", "case": "c", "dim": len(axes),
              "dx": dx, "h": 1.2 * dx,
              "box": {"low": [0] * len(axes), "high": [1] * len(axes), "periodic": [a in periodic for a in axes]},
              "values": [{"name": name, "unit": "", "columns": names} for name, names in columns.items()],
              "frames": [{"time": time, "fluid": [f"fluid_{k}.csv"], "walls": ["walls.csv"] * (walls is not None)}
                         for k, (time, _, _) in enumerate(frames)], **changes}
    (folder / "run.json").write_text(json.dumps(record))
    return folder


class InFolder(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def sphc(self, *arguments: Any, status: int = 0) -> "subprocess.CompletedProcess[str]":
        done = subprocess.run([SPHC, *map(str, arguments)], capture_output=True, text=True, errors="replace",
                              check=False, cwd=self.folder)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def refuse(self, status: int, message: str, *arguments: Any) -> None:
        self.assertIn(message, self.sphc(*arguments, status=status).stderr)
