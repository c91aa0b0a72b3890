"""Measures sphc's speed and memory, and prints Markdown tables. `make bench` runs it."""
import argparse
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable

import bodies
import fluids
import gas
import hardware
import peers
import ranks
import release
import workloads
from harness import Bench, BenchError, output_of

PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part
    for part in (release.release, release.balance, release.growth, bodies.hull,
                 peers.yardstick, peers.pysph, peers.stock, peers.references, workloads.fixed, workloads.three_d,
                 workloads.size, workloads.memory, workloads.latency, hardware.precision, hardware.simd, hardware.fma,
                 gas.gas, gas.lengths, ranks.mpi, fluids.two_fluid, fluids.droplet)}
NEED_PEERS = ("pysph", "stock", "droplet")


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of: {' '.join(PARTS)}")
    parser.add_argument("--build", type=Path, default=Path("build"), help="the folder that holds sphc")
    parser.add_argument("--yardstick", type=Path, help="the folder that holds l_ipst_c.c and pysph_peer.py")
    parser.add_argument("--repeats", type=int, help="runs behind a median (default 5); long runs take half as many")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to see that it all works")
    arguments = parser.parse_args()
    arguments.parts = [name for word in arguments.parts for name in word.split(",")]
    for name in arguments.parts:
        if name not in PARTS:
            parser.error(f"there is no part '{name}'; the parts are: {' '.join(PARTS)}")
        if name in NEED_PEERS and not arguments.yardstick:
            parser.error(f"the part '{name}' needs the peers: give YARDSTICK=folder")
    for name in ("l_ipst_c.c", "pysph_peer.py"):
        if arguments.yardstick and not (arguments.yardstick / name).is_file():
            parser.error(f"{arguments.yardstick} does not hold {name}")
    if arguments.repeats is not None and arguments.repeats < 1:
        parser.error("REPEATS must be 1 or more")
    return arguments


def print_heading(bench: Bench) -> None:
    compiler = output_of(*(os.environ.get("CC") or "cc").split(), "--version").splitlines()[0]
    print(f"## {output_of(bench.sphc, '--version').strip()} on {hardware.cpu_fact('model name')}\n\n"
          f"{len(os.sched_getaffinity(0))} cores, with a load of {os.getloadavg()[0]:.1f} at the start; {compiler}. "
          f"Times are ns a particle-step, without set-up, and on the Taylor-Green vortex at c0 = 10 with a fixed step "
          f"unless a table names its case. "
          f"Contenders run in turn. Each figure is the median of {bench.repeats} runs, or {bench.few_repeats} long ones.")
    if bench.quick:
        print("\nThis is a quick trial at tiny sizes: its figures and verdicts mean nothing.")


def measure(bench: Bench, name: str) -> bool:
    started = time.monotonic()
    try:
        PARTS[name](bench)
    except BenchError as error:
        print(f"bench: {name}: {error}", file=sys.stderr)
        return False
    print(f"\n<!-- {name}: {time.monotonic() - started:.0f} s -->", flush=True)
    return True


def main() -> int:
    arguments = read_arguments()
    left_out = ("references",) if arguments.yardstick else (*NEED_PEERS, "gas")
    with tempfile.TemporaryDirectory(prefix="sphc-bench-") as scratch:
        bench = Bench(arguments.build.resolve(), Path(scratch), arguments.yardstick,
                      arguments.repeats or (1 if arguments.quick else 5), arguments.quick)
        print_heading(bench)
        measured = [measure(bench, name) for name in arguments.parts or PARTS if arguments.parts or name not in left_out]
    return 0 if all(measured) else 1


if __name__ == "__main__":
    sys.exit(main())
