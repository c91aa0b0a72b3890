"""What a run has monitored."""
import numpy as np


def readings(flow):
    """The values at the end, with each vector also under its own name."""
    found = dict(flow.monitors)
    for name in [name[:-2] for name in found if name.endswith("_x")]:
        found[name] = np.array([found[f"{name}_{axis}"] for axis in "xyz" if f"{name}_{axis}" in found])
    return found


def history(flow, name="monitors"):
    return np.genfromtxt(flow.folder / f"{name}.csv", delimiter=",", names=True)
