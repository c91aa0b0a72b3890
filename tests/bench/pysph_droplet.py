"""Times so many steps of PySPH's square droplet, without its set-up, and prints a line of JSON."""
import contextlib
import importlib
import json
import os
import sys
import tempfile
import time


def main() -> None:
    example = importlib.import_module("pysph.examples.surface_tension.square_droplet").SquareDroplet()
    threading = "--no-openmp" if os.environ.get("OMP_NUM_THREADS") == "1" else "--openmp"
    starts: list[float] = []
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(sys.stderr):
        example.setup(["-q", "--disable-output", "--cache-nnps", "-d", folder, "--max-steps", sys.argv[1], threading])
        example.solver.add_pre_step_callback(lambda _: starts.append(time.perf_counter()))
        example.solver.solve(show_progress=False)
        seconds = time.perf_counter() - starts[0]
    count = len(example.particles[0].x)
    print(json.dumps({"particles": count, "steps": len(starts),
                      "ns_per_particle_step": 1e9 * seconds / len(starts) / count}))


if __name__ == "__main__":
    main()
