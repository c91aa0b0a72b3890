"""`run --ranks` with MPICH and with a stand-in for Open MPI 5, and ranks whose threads are bound."""
import json
import os
import re
import shutil
import signal
import subprocess
import unittest
from pathlib import Path

from tests.io.solvers import ROOT, SPHC, record, wait_for
from tests.mpi.ranks import HERE, SECONDS_TO_HANG, RanksTest, mpi_solver, mpirun, needs_mpi, words_of

SOURCES = HERE / "drift.sph", HERE / "cloud.sph"
MPICH_RUNTIME = SPHC.parent / "mpich"
CORES = sorted(os.sched_getaffinity(0))


def processes_naming(path):
    """The launcher, its helpers and the ranks, each with its command line."""
    found = {}
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            words = (folder / "cmdline").read_bytes().split(b"\0")
        except OSError:
            continue
        if bytes(path) in words:
            found[int(folder.name)] = words
    return found


class Launching(RanksTest):
    sphc = SPHC

    def run_words(self, *words):
        return words_of(self.sphc, "run", *SOURCES, "--set wind=1,0.5 --quiet", *words)

    def start_endless(self, command, **environment):
        inherited = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
        self.out = self.scratch / "endless"
        process = self.enterContext(subprocess.Popen([*command, "--until", "1e9", "--out", self.out], text=True,
                                                     stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                                                     env=inherited | environment))
        self.addCleanup(process.terminate)
        wait_for(self.out / "checkpoint.h5", process)
        return process

    def stop(self, process, number):
        process.send_signal(number)
        messages = process.communicate(timeout=SECONDS_TO_HANG)[1]
        self.assertIn("with a checkpoint", messages)
        self.assertEqual((process.returncode, record(self.out)["status"]), (128 + number, "interrupted"))
        return messages

    def cores_of_ranks(self):
        ranks = [pid for pid, words in processes_naming(self.out).items()
                 if re.search(rb"/(solver|sphc-[0-9a-f]{64})$", words[0])]
        return sorted(sorted(os.sched_getaffinity(pid)) for pid in ranks)

    def assert_bits_of_one_process(self, ranks, **environment):
        self.execute(words_of(mpi_solver(*SOURCES), "--set wind=1,0.5 --format csv --out", self.scratch / "alone"))
        done = self.execute(self.run_words("--ranks", ranks, "--json --format csv --out", self.scratch / "ranks"),
                            **environment)
        self.assertEqual((json.loads(done.stdout)["ranks"], self.beside_warnings(done)), (ranks, []))
        self.assertEqual((self.scratch / "alone/final.csv").read_bytes(),
                         (self.scratch / "ranks/final.csv").read_bytes())


@needs_mpi
@unittest.skipUnless((MPICH_RUNTIME / "libsphc-mpi.a").exists(), "MPICH is not installed")
class Mpich(Launching):
    def setUp(self):
        """Lays out what `make install MPI=mpich` would."""
        super().setUp()
        prefix = self.scratch / "prefix"
        for name, target in {"lib/libsphc.a": SPHC.parent / "libsphc.a", "include": ROOT / "runtime/include",
                             "lib/libsphc-mpi.a": MPICH_RUNTIME / "libsphc-mpi.a", "share/sphc": ROOT,
                             "lib/libsphc-mpi.libs": MPICH_RUNTIME / "libsphc-mpi.libs"}.items():
            link = prefix / name
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(target)
        (prefix / "bin").mkdir()
        self.sphc = Path(shutil.copy(SPHC, prefix / "bin"))

    def test_bits_errors_signals_and_places(self):
        """One test, as each installation compiles its own solver."""
        self.assert_bits_of_one_process(2)
        self.assert_one_error(self.execute(self.run_words("--ranks 2 --set wnid=1,0"), status=2), "wind")
        process = self.start_endless(self.run_words("--ranks 2"), OMP_PLACES="threads")
        cores = self.cores_of_ranks()
        self.stop(process, signal.SIGINT)
        self.assertEqual(cores, [[CORES[0]], [CORES[len(CORES) // 2]]])
        shutil.rmtree(self.out)
        process = self.start_endless(self.run_words("--ranks 2"))
        process.kill()
        process.communicate(timeout=SECONDS_TO_HANG)

    def test_its_launcher_is_refused_by_a_solver_of_open_mpi(self):
        if "mpich" in (SPHC.parent / "libsphc-mpi.libs").read_text():
            self.skipTest("sphc was built with MPICH")
        command = words_of("mpirun.mpich -launcher fork -hosts localhost -n 2", mpi_solver(*SOURCES))
        self.assertIn("MPI did not join them", self.execute(command, status=2).stderr)


@needs_mpi
class OpenMpi5(Launching):
    def stand_in(self):
        (self.scratch / "bin").mkdir()
        (self.scratch / "bin/mpirun").symlink_to(HERE / "tools/open_mpi_5.sh")
        return {"PATH": f"{self.scratch}/bin:{os.environ['PATH']}", "REAL_MPIRUN": mpirun(1)[0]}

    def run_words(self, *words):
        """Settings in the environment would keep sphc from giving its own."""
        unset = [word for name in ("plm", "pml", "btl", "btl_vader_single_copy_mechanism", "oob_tcp_if_include")
                 for word in ("-u", f"OMPI_MCA_{name}")]
        return ["env", *unset, *super().run_words(*words)]

    def test_it_takes_the_options(self):
        self.assert_bits_of_one_process(2, **self.stand_in())

    def test_its_failure_is_no_signal(self):
        said = self.execute(self.run_words("--ranks 2"), status=3, STAND_IN_FAILS="1", **self.stand_in()).stderr
        self.assertIn("mpirun ended with status 213", said)
        self.assertNotIn("signal", said)


@needs_mpi
@unittest.skipUnless(len(CORES) > 1, "there is one core")
class Places(Launching):
    def test_ranks_share_out_the_places_that_are_named(self):
        process = self.start_endless(self.run_words("--ranks 3"), OMP_PLACES=f"{{{CORES[-1]}}},{{{CORES[0]}}}")
        cores = self.cores_of_ranks()
        self.stop(process, signal.SIGUSR1)
        self.assertEqual(cores, [[CORES[0]], [CORES[-1]], [CORES[-1]]])

    def test_ranks_that_a_bare_launcher_leaves_unbound(self):
        done = self.execute(words_of("env -u OMP_NUM_THREADS", *mpirun(2), mpi_solver(*SOURCES), "--steps 1 --quiet"),
                            OMP_PROC_BIND="true", OMP_DISPLAY_ENV="true")
        self.assertIn(f"OMP_PLACES = '{{{CORES[len(CORES) // 2]}}}", done.stderr)
        self.assertNotIn("warning", done.stderr)


@needs_mpi
class WithoutZoltan(RanksTest):
    def test_boxes_tile_space_and_share_the_points(self):
        for ranks in (2, 3, 7):
            done = self.execute([*mpirun(ranks), str(SPHC.parent / "tests/comm-check-without-zoltan"), "partition"])
            self.assertEqual(done.stderr, "")
