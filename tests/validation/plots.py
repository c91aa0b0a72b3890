"""Pictures by gnuplot: panels of curves or of coloured particles, side by side in one PNG file."""
import math
import subprocess
from dataclasses import dataclass
from typing import Sequence

from runs import StudyError

COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b3294", "#8c510a", "#555555"]
MARKS = [7, 5, 9, 13, 11, 6, 4, 8, 12, 10, 1, 2, 3]
STYLES = {
    "linespoints": "linespoints lw 1.5 ps 0.8 pt {mark} lc rgb '{colour}'",
    "lines": "lines lw 1.5 lc rgb '{colour}'",
    "points": "points ps 0.8 pt {mark} lc rgb '{colour}'",
    "dots": "points ps 0.2 pt 7 lc rgb '{colour}'",
    "guide": "lines lw 1.2 dt 2 lc rgb 'black'",
}
Range = tuple[float, float]


@dataclass(frozen=True)
class Series:
    label: str
    x: Sequence[float]
    y: Sequence[float]
    style: str = "linespoints"  # a key of STYLES


@dataclass(frozen=True)
class Curves:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    log: str = ""  # the logarithmic axes: "x", "y" or "xy"
    key: str = "outside right top"  # a place as gnuplot words it, or "off"
    x_range: Range | None = None
    y_range: Range | None = None
    x_ticks: Sequence[float] = ()


@dataclass(frozen=True)
class Particles:
    title: str
    x: Sequence[float]
    y: Sequence[float]
    value: Sequence[float]
    value_range: Range | None = None  # one that is symmetric about 0 gets a two-sided palette
    point_size: float = 0.4
    x_range: Range | None = None
    y_range: Range | None = None
    axes: bool = True  # with ticks and a colour bar


Panel = Curves | Particles


def slope_guide(order: float, x: Sequence[float], first_y: float) -> Series:
    """A dashed line for an error that falls as x^-order."""
    return Series(f"order {order:g}", [x[0], x[-1]], [first_y, first_y * (x[0] / x[-1]) ** order], "guide")


def quoted(text: str) -> str:
    return "'" + " ".join(text.split()).replace("'", "''") + "'"


def inline_data(*columns: Sequence[float]) -> list[str]:
    return [" ".join(f"{value:.9g}" for value in row) for row in zip(*columns, strict=True)] + ["e"]


def ranges(**axes: Range | None) -> list[str]:
    return [f"set {axis}range [{span[0]}:{span[1]}]" for axis, span in axes.items() if span]


def spaced(ticks: Sequence[float]) -> list[float]:
    """Leaves out a tick whose label would touch the next one."""
    return [tick for tick, following in zip(ticks, [*ticks[1:], math.inf]) if following > 1.26 * tick]


def curves_script(panel: Curves) -> list[str]:
    lines = [f"set xlabel {quoted(panel.x_label)}", f"set ylabel {quoted(panel.y_label)}", "set grid lc rgb '#cccccc'",
             "unset key" if panel.key == "off" else f"set key {panel.key} Left reverse samplen 2"]
    lines += [f"set logscale {axis}" for axis in panel.log]
    lines += ["set format y '%.0e'"] if "y" in panel.log else []
    if panel.x_ticks:
        lines.append(f"set xtics ({', '.join(map(str, spaced(panel.x_ticks)))})")
        lines += ranges(x=panel.x_range or (0.9 * min(panel.x_ticks), 1.1 * max(panel.x_ticks)))
    styles = [STYLES[series.style].format(colour=COLOURS[k % len(COLOURS)], mark=MARKS[k % len(MARKS)])
              for k, series in enumerate(panel.series)]
    lines.append("plot " + ", ".join(f"'-' with {style} title {quoted(series.label)}"
                                     for series, style in zip(panel.series, styles)))
    return lines + [line for series in panel.series for line in inline_data(series.x, series.y)]


def particles_script(panel: Particles) -> list[str]:
    is_two_sided = panel.value_range is not None and panel.value_range[0] == -panel.value_range[1]
    palette = ("0 '#2166ac', 1 '#f7f7f7', 2 '#b2182b'" if is_two_sided
               else "0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725'")
    lines = ["set size ratio -1", f"set palette defined ({palette}) maxcolors 33", *ranges(cb=panel.value_range)]
    lines += [] if panel.axes else ["unset tics", "unset colorbox"]
    lines.append(f"plot '-' with points pt 5 ps {panel.point_size} palette notitle")
    return lines + inline_data(panel.x, panel.y, panel.value)


def panel_script(panel: Panel) -> list[str]:
    start = ["reset", f"set title {quoted(panel.title)}", *ranges(x=panel.x_range, y=panel.y_range)]
    return start + (curves_script(panel) if isinstance(panel, Curves) else particles_script(panel))


def render(panels: Sequence[Panel], columns: int, size: tuple[int, int]) -> bytes:
    """`size` is that of one panel, in pixels."""
    rows = math.ceil(len(panels) / columns)
    lines = [f"set terminal pngcairo noenhanced font 'sans,10' size {size[0] * columns},{size[1] * rows}",
             f"set multiplot layout {rows},{columns}"]
    lines += [line for panel in panels for line in panel_script(panel)] + ["unset multiplot", ""]
    done = subprocess.run(["gnuplot"], input="\n".join(lines).encode(), capture_output=True, check=False)
    if done.returncode != 0:
        raise StudyError(f"gnuplot failed:\n{done.stderr.decode()}")
    return done.stdout
