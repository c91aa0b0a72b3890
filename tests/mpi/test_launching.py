"""Starting ranks, ending them, and doing without MPI."""
import json
import os
import shutil
import signal
import subprocess

from tests.io.solvers import ROOT, SPHC, record, wait_for
from tests.mpi.ranks import ENVIRONMENT, HERE, SECONDS_TO_HANG, RanksTest, mpi_solver, mpirun, needs_mpi, words_of

SOURCES = HERE / "drift.sph", HERE / "cloud.sph"


def cloud():
    return mpi_solver(*SOURCES)


@needs_mpi
class Table(RanksTest):
    def check(self, ranks, words, status=0):
        return self.execute([*mpirun(ranks), *words_of(SPHC.parent / "tests/comm-check", words)], status)

    def test_messages_in_pieces_and_boxes_that_tile_space(self):
        for ranks in (2, 3, 7):
            self.assertEqual(self.check(ranks, "partition").stderr, "")

    def test_one_rank_ends_all(self):
        self.assert_one_error(self.check(4, "abort 2", status=3), "on rank 2 of 4: planted failure")

    def test_one_rank_speaks_when_all_fail(self):
        self.assert_one_error(self.check(4, "abort 0 1 2 3", status=3), "planted failure")

    def test_an_error_in_mpi(self):
        self.assert_one_error(self.check(3, "misuse", status=3), "on rank 1 of 3: MPI failed", "invalid rank")


@needs_mpi
class Failures(RanksTest):
    def test_a_nan_on_one_rank(self):
        done = self.launch(cloud(), 4, "--set fails_from=0.95 --out", self.scratch, status=3)
        self.assert_one_error(done, "seen is NaN on particle 19 in step 4")
        self.assertEqual(record(self.scratch)["status"], "failed")

    def test_one_rank_with_too_little_memory(self):
        solver = [str(cloud()), "-n", "4000"]
        done = self.execute([*mpirun(2), *solver, ":", "-np", "1", "prlimit", "--as=1500000000", *solver], status=1)
        self.assert_one_error(done, "ulimit -v")

    def test_a_particle_too_far_away_on_one_rank(self):
        (self.scratch / "start.csv").write_text("x,y\n0.1,0.1\n0.2,0.1\n-1e12,0\n")
        done = self.launch(cloud(), 3, "--particles", self.scratch / "start.csv", status=3)
        self.assert_one_error(done, "particle 2 has flown")

    def test_bad_files(self):
        path = self.scratch / "start.csv"
        self.assert_one_error(self.launch(cloud(), 3, "--particles", path, status=1), "start.csv")
        path.write_text("x,y\n0.1,0.1\n0.2,oops\n")
        self.assert_one_error(self.launch(cloud(), 3, "--particles", path, status=1), "start.csv:3:")
        path.write_text("id,x,y\n0,0.1,0.1\n5,0.2,0.1\n1,0.3,0.1\n5,0.9,0.9\n")
        self.assert_one_error(self.launch(cloud(), 3, "--particles", path, status=1), "id 5 is also on line 3")

    def test_a_damaged_checkpoint(self):
        self.launch(cloud(), 2, "--steps 1 --out", self.scratch)
        os.truncate(self.scratch / "checkpoint.h5", 3000)
        self.assert_one_error(self.launch(cloud(), 3, "--resume --out", self.scratch, status=1), "checkpoint.h5")

    def test_a_folder_that_cannot_be_made(self):
        (self.scratch / "file").touch()
        done = self.launch(cloud(), 3, "--out", self.scratch / "file" / "out", status=1)
        self.assert_one_error(done, "file/out")

    def test_a_bad_option(self):
        self.assert_one_error(self.launch(cloud(), 3, "--set wnid=1,0", status=2), "wind")

    def test_a_launcher_of_another_mpi(self):
        self.assert_one_error(self.execute([str(cloud())], status=2, PMI_SIZE="4"), "4 tasks", "mpirun")


@needs_mpi
class Starting(RanksTest):
    def sphc_run(self, *words):
        return words_of(SPHC, "run", *SOURCES, "--set wind=1,0.5 --quiet", *words)

    def test_ranks_give_the_bits_of_a_solver_without_mpi(self):
        self.execute(self.sphc_run("--format csv --out", self.scratch / "plain"))
        done = self.execute(self.sphc_run("--ranks 3 --json --format csv --out", self.scratch / "ranks"))
        self.assertEqual((json.loads(done.stdout)["ranks"], self.beside_warnings(done)), (3, []))
        self.assert_same_files(self.scratch / "plain", self.scratch / "ranks")

    def test_an_mpi_solver_runs_without_a_launcher(self):
        self.assertEqual(json.loads(self.execute([str(cloud()), "--json"]).stdout)["ranks"], 1)

    def test_ranks_share_the_cores(self):
        unset = ["env", "-u", "OMP_NUM_THREADS"]
        done = self.execute([*unset, *mpirun(2), str(cloud()), "--json", "--steps", "0"])
        self.assertEqual(json.loads(done.stdout)["threads"], max(1, len(os.sched_getaffinity(0)) // 2))

    def test_a_signal_leaves_a_checkpoint(self):
        environment = {name: value for name, value in ENVIRONMENT.items() if not name.startswith("OMPI_")}
        process = self.enterContext(subprocess.Popen(self.sphc_run("--ranks 2 --until 1e9 --out", self.scratch),
                                                     stderr=subprocess.PIPE, text=True, env=environment))
        self.addCleanup(process.terminate)
        wait_for(self.scratch / "checkpoint.h5", process)
        process.send_signal(signal.SIGINT)
        self.assertIn("with a checkpoint", process.communicate(timeout=SECONDS_TO_HANG)[1])
        self.assertEqual((process.returncode, record(self.scratch)["status"]), (130, "interrupted"))


class WithoutMpi(RanksTest):
    def test_the_build_needs_none(self):
        commands = self.execute(["make", "-n", "-C", str(ROOT), f"BUILD={self.scratch}", "all"],
                                MAKEFLAGS="", PKG_CONFIG_LIBDIR=str(self.scratch), PKG_CONFIG_PATH="").stdout
        self.assertIn("runtime/domain/migrate.c", commands)
        for word in ("runtime/mpi", "openmpi", "-lmpi", "zoltan"):
            self.assertNotIn(word, commands)
        symbols = self.execute(["nm", "-u", str(SPHC), str(SPHC.parent / "libsphc.a")]).stdout
        self.assertNotRegex(symbols, "MPI_|ompi_|Zoltan|sph_mpi")

    def test_ranks_are_refused_with_the_cure(self):
        build = self.scratch / "root" / os.path.relpath(SPHC.parent, ROOT)
        build.mkdir(parents=True)
        for name in ("schemes", "examples", "runtime"):
            (self.scratch / "root" / name).symlink_to(ROOT / name)
        (build / "libsphc.a").symlink_to(SPHC.parent / "libsphc.a")
        command = words_of(shutil.copy(SPHC, build), "run", *SOURCES)
        self.assertIn("libopenmpi-dev", self.execute([*command, "--ranks", "2"], status=1).stderr)
        self.assertEqual(json.loads(self.execute([*command, "--ranks", "1", "--json"]).stdout)["particles"], 400)
