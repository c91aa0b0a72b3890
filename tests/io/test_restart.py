"""Checkpoints: the bits of an unbroken run, whatever stopped it."""
import resource
import shutil
import signal
import subprocess
import time
import xml.etree.ElementTree as ElementTree

import h5py
import meshio
from numpy.testing import assert_allclose

from tests.io.solvers import HERE, SPHC, SolverTest, block, build, columns, files, record, wait_for

LONG = "--set nu=0.04 --until 0.6 --every 0.02 --format vtk,csv,hdf5 --fields rho"


def limit_files_to(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


class Restart(SolverTest):
    def assert_same_folder(self, unbroken):
        self.assertEqual(files(self.out), files(unbroken))
        for name in files(unbroken) - {"run.json"}:
            self.assertTrue((self.out / name).read_bytes() == (unbroken / name).read_bytes(), name)
        self.assertEqual(record(self.out)["frames"], record(unbroken)["frames"])

    def unbroken(self, *words):
        self.solve(*words, "--out", self.scratch / "unbroken")
        return self.scratch / "unbroken"

    def test_same_bits_from_any_step_on_any_threads(self):
        final = (self.unbroken("--set nu=0.04 --format csv") / "final.csv").read_bytes()
        self.solve("--set nu=0.04 --format csv --steps 0 --out", self.out)
        for k, step in enumerate([1, 4, 5, 11, 11, 23, 24]):
            results = self.results("--resume --steps", step, "--threads", 1 + k % 3, "--out", self.out)
            self.assertEqual(results["steps"], step)
        self.solve("--resume --out", self.out)
        self.assertTrue((self.out / "final.csv").read_bytes() == final)
        series = columns(self.out / "monitors.csv")["t"]
        self.assertEqual(series, sorted(set(series)))
        self.solve("--resume --out", self.out, says="already at its end")
        self.assertTrue((self.out / "final.csv").read_bytes() == final)
        self.assertEqual(columns(self.out / "monitors.csv")["t"], series)

    def test_same_bits_with_frames_for_each_way_of_stepping(self):
        """Particles that stay put, remeshing, and rates that are kept between steps at a free surface."""
        for scheme, case, n in [("e_c", "taylor_green", 16), ("l_rr_c", "taylor_green", 16), ("wcsph", "dam_break", 8)]:
            with self.subTest(scheme):
                solver, unbroken = build(scheme, case), self.scratch / "unbroken"
                end = self.results("-n", n, "--steps 40 --format csv --out", unbroken, solver=solver)["time"]
                self.solve("-n", n, "--steps 17 --format csv --every", end / 7.3, "--out", self.out, solver=solver)
                self.solve("--resume --steps 40 --threads 2 --out", self.out, solver=solver)
                self.assertTrue((self.out / "final.csv").read_bytes() == (unbroken / "final.csv").read_bytes())

    def test_globals_and_the_seed_are_kept(self):
        solver = build(HERE / "wandering.sph", HERE / "bar.sph")
        options = "--set length=0.1 --dt 0.1 --format vtk,csv,hdf5"
        end = self.results(options, "--seed 7 --steps 6 --out", self.scratch / "unbroken", solver=solver)["globals"]
        self.solve(options, "--seed 7 --steps 3 --out", self.out, solver=solver)
        self.assertEqual(self.results("--resume --steps 6 --out", self.out, solver=solver)["globals"], end)
        self.assertEqual(columns(self.out / "final.csv"), columns(self.scratch / "unbroken/final.csv"))
        self.assertNotEqual(self.results(options, "--steps 6 --out", self.scratch, solver=solver)["globals"], end)
        with h5py.File(self.out / "fluid_000001.h5") as file:
            self.assertEqual(list(file["globals"].attrs["X"]), end["X"])
        self.assertEqual(list(meshio.read(self.out / "fluid_000001.vtu").field_data["X"].flat), end["X"])

    def test_a_count_that_changes_from_frame_to_frame(self):
        case = self.scratch / "topped_up.sph"  # meshio cannot read a frame with no particles
        case.write_text("case topped_up extends filling_tank\nfluid lattice where y < 0.03\n")
        solver, options = build("delta_sph", case), "-n 8 --every 0.02 --format vtk,csv,hdf5 --until 0.5"
        self.solve(options, "--out", self.scratch / "unbroken", solver=solver)
        self.solve(options, "--steps 20 --out", self.out, solver=solver)
        self.solve("--resume --out", self.out, solver=solver)
        self.assertEqual(columns(self.out / "final.csv"), columns(self.scratch / "unbroken/final.csv"))
        frames = record(self.out)["frames"]
        counts = [frame["particles"] for frame in frames]
        self.assertGreater(len(set(counts)), 1)
        self.assertEqual([len(meshio.read(self.out / frame["fluid"][0]).points) for frame in frames], counts)
        self.assertEqual([int(cells.get("NumberOfElements"))
                          for cells in ElementTree.parse(self.out / "fluid.xdmf").iter("Topology")], counts)

    def test_sphc_run_builds_the_solver_that_the_checkpoint_needs(self):
        def run(options, folder):
            subprocess.run([SPHC, "run", HERE / "stirred.sph", HERE / "channel.sph", "--threads", "1", "--quiet",
                            *options.split(), "--out", folder], check=True)
        choices = "--fields rho --precision single --walls adami --format csv"
        run(choices, self.scratch / "unbroken")
        run(choices + " --steps 5", self.out)
        run("--resume", self.out)
        self.assertEqual(columns(self.out / "final.csv"), columns(self.scratch / "unbroken/final.csv"))

    def test_a_fixed_step_goes_on_past_an_earlier_end(self):
        unbroken = self.unbroken("--dt 0.001 --every 0.01 --monitor-every 0.01 --until 0.07")
        self.solve("--dt 0.001 --every 0.01 --monitor-every 0.01 --until 0.03 --out", self.out)
        self.solve("--resume --until 0.07 --out", self.out)
        self.assert_same_folder(unbroken)
        self.assertEqual(self.results("--resume --out", self.out)["time"], 0.1)

    def test_signals_leave_a_checkpoint(self):
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGUSR1:
            self.out = self.scratch / number.name
            process = self.launch("--until 1000 --every 0.02 --out", self.out)
            wait_for(self.out / "fluid_000002.vtu", process)
            process.send_signal(number)
            process.send_signal(number)
            self.assertRegex(process.communicate()[1], f"Stopped by {number.name} .* add --resume")
            stopped = record(self.out)
            self.assertEqual((process.returncode, stopped["status"]), (128 + number, "interrupted"))
            with h5py.File(self.out / "checkpoint.h5") as file:
                self.assertEqual(file.attrs["step"], stopped["results"]["steps"])
            end = f"--steps {stopped['results']['steps'] + 20}"
            self.assertEqual(self.results("--resume", end, "--out", self.out)["monitors"],
                             self.results("--until 1000", end)["monitors"])

    def test_kill_at_any_moment(self):
        unbroken = self.unbroken(LONG, "--checkpoint-every 60")
        for k, frame in enumerate(range(1, 24, 3)):
            process = self.launch(LONG, "--resume" if k else "", "--checkpoint-every", k % 2 * 60, "--out", self.out)
            wait_for(self.out / f"fluid_{frame:06}.vtu", process)
            time.sleep(0.0007 * k)
            process.kill()
            process.wait()
            self.assertLessEqual({name.removesuffix(".sphc-part") for name in files(self.out)},
                                 {"run.json", *record(self.out)["files"]})
        self.solve(LONG, "--resume --checkpoint-every 60 --out", self.out)
        self.assert_same_folder(unbroken)

    def test_output_past_the_checkpoint_is_dropped(self):
        options = "--dt 0.002 --every 0.01 --monitor-every 0.004"
        self.solve(options, "--until 0.02 --out", self.out)
        shutil.copy(self.out / "checkpoint.h5", self.scratch)
        self.solve("--resume --out", self.out)
        shutil.copy(self.scratch / "checkpoint.h5", self.out)
        with open(self.out / "monitors.csv", "a") as file:
            file.write("0.0")
        self.solve("--resume --until 0.04 --out", self.out)
        self.assert_same_folder(self.unbroken(options, "--until 0.04"))

    def test_a_full_disk_leaves_the_last_good_checkpoint(self):
        final = (self.unbroken("--format csv") / "final.csv").read_bytes()
        self.solve("--format csv --steps 5 --out", self.out)
        good = (self.out / "checkpoint.h5").read_bytes()
        for size in [0, 1000, 9000, len(good) // 2, len(good) - 1]:
            self.solve("--resume --out", self.out, status=3, says="File too large", preexec_fn=limit_files_to(size))
            self.assertTrue((self.out / "checkpoint.h5").read_bytes() == good)
            self.assertFalse([name for name in files(self.out) if name.endswith("part")])
        self.solve("--resume --out", self.out)
        self.assertTrue((self.out / "final.csv").read_bytes() == final)

    def test_a_full_disk_leaves_no_half_frame(self):
        for kind in ["vtk", "csv", "hdf5"]:
            self.solve("-n 16 --steps 0 --format", kind, "--out", self.out, status=3, says="File too large",
                       preexec_fn=limit_files_to(9000))
            self.assertFalse([name for name in files(self.out) if name.startswith(("fluid_", "final"))])
            self.assertEqual(record(self.out)["status"], "failed")

    def test_a_damaged_checkpoint_is_refused_or_unharmed(self):
        self.solve("--format csv --steps 5 --out", self.out)
        path, final = self.out / "checkpoint.h5", (self.out / "final.csv").read_bytes()
        good = path.read_bytes()
        for damaged in [b"", b"text", good[:100], good[:-1], good[:len(good) // 2].ljust(len(good), b"\0")]:
            path.write_bytes(damaged)
            self.solve("--resume --out", self.out, status=1, says="is damaged")
        refused = 0
        for place in [*range(0, 9000, 211), *range(9000, len(good), 2503)]:
            path.write_bytes(good[:place] + bytes([good[place] ^ 4]) + good[place + 1:])
            done = subprocess.run(self.command("--resume --steps 5 --out", self.out), capture_output=True, text=True)
            refused += done.returncode == 1 and "is damaged" in done.stderr
            self.assertTrue("is damaged" in done.stderr or path.read_bytes() == good, (place, done.stderr))
            self.assertTrue((self.out / "final.csv").read_bytes() == final)
        self.assertGreater(refused, 40)

    def test_another_runs_checkpoint_is_refused(self):
        self.solve("--steps 2 --format hdf5 --out", self.out)
        path = self.out / "checkpoint.h5"
        good = path.read_bytes()
        self.solve("--resume --out", self.out, solver=block(), status=1, says="the scheme 'stirred', not 'warming'")
        for name, value, reason in [("case", b"pipe", "from the case 'pipe'"), ("version", 2, "format version 2"),
                                    ("fingerprint", b"0", "the scheme has changed"), ("walls", 1, "number of walls"),
                                    ("wall_treatment", b"adami", "wall treatment 'adami'"),
                                    ("pair_bytes", 4, "add --precision single")]:
            with h5py.File(path, "r+") as file:
                file.attrs.modify(name, value)
            self.solve("--resume --out", self.out, status=1, says=reason)
            path.write_bytes(good)
        shutil.copy(self.out / "fluid_000000.h5", path)
        self.solve("--resume --out", self.out, status=1, says="is not a checkpoint")

    def test_changes_are_noted_or_refused(self):
        self.solve("--set nu=0.04 --steps 4 --out", self.out)
        self.solve("--resume -n 16 --out", self.out, status=1, says="cannot change the spacing dx")
        self.solve("--resume --set hdx=1.3 --out", self.out, status=1, says="thickness of the walls")
        self.solve("--resume --steps 3 --out", self.out, status=2, says="past the end")
        self.assertNotIn("warning", self.solve("--resume -n 12 --set nu=0.04 --steps 5 --out", self.out).stderr)
        done = self.solve("--resume --set nu=0.03 --dt 0.001 --steps 6 --format csv --out", self.out,
                          says="nu was 0.04 until the checkpoint, and is 0.03")
        self.assertIn("the time step was the scheme's", done.stderr)
        self.assertEqual([frame["fluid"] for frame in record(self.out)["frames"]],
                         [["fluid_000000.vtu"], ["fluid_000001.vtu"], ["final.csv"]])

    def test_a_checkpoint_resumes_in_a_new_folder(self):
        self.solve("--every 0.02 --until 0.03 --out", self.scratch / "first")
        self.out.mkdir()
        shutil.copy(self.scratch / "first/checkpoint.h5", self.out)
        self.solve("--resume --out", self.out)
        self.assertEqual([frame["time"] for frame in record(self.out)["frames"]], [0.04, 0.06, 0.08, 0.1])
        self.assertEqual(files(self.out), {"run.json", *record(self.out)["files"]})

    def test_a_series_with_other_columns_is_kept(self):
        self.solve("--steps 2 --out", self.out)
        (self.out / "monitors.csv").write_text("t,old\n0,1\n")
        self.solve("--resume --steps 4 --out", self.out, says="monitors_earlier_1.csv")
        self.assertEqual(columns(self.out / "monitors_earlier_1.csv"), {"t": [0], "old": [1]})
        self.assertEqual(len(columns(self.out / "monitors.csv")["mean_age"]), 2)

    def test_a_stored_checkpoint_of_version_1_resumes(self):
        """It was made with -n 6 --set nu=0.04 --steps 14 --format csv. Other CPUs round differently."""
        stored = HERE / "version_1"
        solver = build(stored / "frozen.sph", stored / "gap.sph")
        self.out.mkdir()
        shutil.copy(stored / "checkpoint.h5", self.out)
        self.solve("--resume --steps 14 --out", self.out, solver=solver)
        self.assertEqual(columns(self.out / "final.csv"), columns(stored / "saved.csv"))
        self.solve("--resume --out", self.out, solver=solver)
        final = columns(self.out / "final.csv")
        for name, expected in columns(stored / "final.csv").items():
            assert_allclose(final[name], expected, rtol=0, atol=1e-9, err_msg=name)
