"""Looking at what a page or a figure shows."""
import html
import os
import shutil
import subprocess
import xml.etree.ElementTree as xml
from pathlib import Path
from typing import Any, List, Sequence, Tuple

import numpy
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import vtk_to_numpy  # type: ignore
from vtkmodules.vtkIOImage import vtkPNGReader  # type: ignore


def pixels_of(path: Path) -> NDArray[Any]:
    """Rows from the bottom."""
    reader = vtkPNGReader()
    reader.SetFileName(str(path))
    reader.Update()
    width, height, _ = reader.GetOutput().GetDimensions()
    colours = vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars())
    return numpy.asarray(colours.reshape(height, width, -1)[..., :3], dtype=int)


def centre_of(pixels: NDArray[Any], colour: Sequence[int], fewest: int = 2000) -> Tuple[float, float]:
    rows, columns = numpy.nonzero(abs(pixels - colour).sum(axis=2) < 6)
    assert len(rows) > fewest, f"only {len(rows)} pixels are {colour}"
    return float(numpy.median(columns)), float(numpy.median(rows))


def words_in(svg: Path) -> List[str]:
    return ["".join(element.itertext()).strip() for element in xml.parse(svg).iterfind(".//{*}text")]


def title_in_browser(source: str, folder: Path) -> str:
    """The title that the page's scripts have set after five seconds of its own time."""
    alone = folder / "alone.html"
    alone.write_text(source)
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
             "--disable-component-update", "--disable-sync", f"--user-data-dir={folder}/profile",
             "--virtual-time-budget=5000", *["--no-sandbox"] * (os.geteuid() == 0)]
    done = subprocess.run([shutil.which("chromium") or "chromium-browser", *flags, "--dump-dom", alone.as_uri()],
                          capture_output=True, text=True, check=True, timeout=300)
    return html.unescape(done.stdout.partition("<title>")[2].partition("</title>")[0])
