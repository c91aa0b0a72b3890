"""sphc.run and sphc.Simulation."""
import math
import os
import pickle
import signal
import time
import warnings
from pathlib import Path

import numpy as np

import sphc
from tests.python.cases import CHANNEL, DECAY, LINE, ModuleTest, assert_allclose, assert_array_equal

os.environ["OMP_NUM_THREADS"] = "1"


class Running(ModuleTest):
    def test_shipped_names(self):
        run = sphc.run("l_ipst_c", "taylor_green", n=16, until=0.05)
        self.assertEqual((run["u"].shape, run["rho"].shape, run.time, run.count), ((256, 2), (256,), 0.05, 256))
        self.assertEqual(run["id"].tolist(), list(range(256)))
        self.assertEqual(run["id"].dtype, np.int64)
        x, y = 2 * np.pi * run["r"].T
        exact = np.exp(-8 * np.pi**2 * 0.05 / 100) * np.stack([-np.cos(x) * np.sin(y), np.sin(x) * np.cos(y)], 1)
        error = np.linalg.norm(run["u"] - exact, axis=1).mean()
        self.assertLess(error, 0.02)
        self.assertAlmostEqual(run.errors["u"]["l1"], error, places=12)

    def test_the_same_bits_and_samples_as_the_command(self):
        settings = {"nu": 0.04, "g": (0.1, -1), "until": 0.05, "monitor_every": 0.02}
        ours = sphc.run(*CHANNEL, callback=lambda run: run["rho"], **settings)
        theirs = sphc.run(*CHANNEL, out=self.out, fields=["rho", "powers"], **settings)
        self.assertEqual((ours.steps, ours.time, ours.errors), (theirs.steps, theirs.time, theirs.errors))
        for name in ("id", "r", "u", "G", "rho", "powers", "flow", "mean_age", "across", "centre", "g"):
            assert_array_equal(ours[name], theirs[name], name, strict=True)
            self.assertEqual(ours.units[name], theirs.units[name])
        assert_array_equal(ours.walls, theirs.walls, strict=True)
        for name, series in {**ours.monitors, **ours.probes}.items():
            for mine, saved in zip(series, {**theirs.monitors, **theirs.probes}[name]):
                assert_array_equal(mine, saved, name, strict=True)
        self.assertEqual([ours[name].shape for name in ("G", "powers", "across", "centre")],
                         [(144, 2, 2), (144, 4), (5,), (2,)])

    def test_a_callback_follows_each_step_or_interval_and_may_stop(self):
        def note(run):
            times.append(run.time)
            if run.time > 0.095:
                raise StopIteration

        for every, expected in ((None, np.arange(1, 11) / 100), (0.035, [0.04, 0.07, 0.11])):
            times = []
            run = sphc.run(DECAY, LINE, until=1, callback=note, every=every)
            assert_allclose(times, expected)
            self.assertEqual(run.monitors["mean_f"].t[-1], times[-1])
        with self.assertRaises(ZeroDivisionError):
            run.run(1, callback=lambda _: 1 / 0)
        self.assertEqual(run.run(steps=3).steps, 15)

    def test_fields_and_parameters_change_between_steps(self):
        run = sphc.Simulation(DECAY, LINE, parameters={"a": 0}, dt=0.001)
        run["f"] = run["r"][:, 0]
        run["f"] += 1
        run.step(10)
        run.parameters["a"] = 2
        run.advance(0.11)
        assert_allclose(run["f"], (run["r"][:, 0] + 1) * math.exp(-0.2), rtol=1e-6)
        run["f"], run["a"] = 3, 5
        self.assertEqual((run["mean_f"], dict(run.parameters), run.parameters["dx"]),
                         (3, {**run.parameters, "a": 5, "n": 16}, 1 / 16))

    def test_a_global_is_state(self):
        run = sphc.run(DECAY, LINE, a=0, until=0.5)
        self.assertAlmostEqual(run["total"], 0.5)
        run["total"] = 4
        run["dt0"] = 0.1
        assert_array_equal(run["doubled"], 8)
        self.assertAlmostEqual(run.run(1)["total"], 4.5)

    def test_the_count_follows_an_inlet_and_an_outlet(self):
        def rewrite(run):
            run["u"] = run["u"]
            counts[run.time] = len(run["id"])

        counts = {}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", sphc.SphcWarning)
            ours = sphc.run("l_ipst_c", "poiseuille_inlet", n=10, until=0.3, callback=rewrite)
        self.assertGreater(len(set(counts.values())), 1)
        self.assertEqual(ours["r"].shape, (counts[0.3], 2))
        self.assertTrue(np.all(np.diff(ours["id"]) > 0) and ours["id"][-1] >= 150)
        assert_allclose(ours["r"][:, 0], 0.75, atol=0.8)

    def test_a_seed_and_a_particle_file(self):
        (self.scratch / "start.csv").write_text("x,heat\n0.25,5\n0.5,7\n")
        draws = [sphc.Simulation(DECAY, LINE, seed=seed)["jitter"] for seed in (1, 1, 2)]
        assert_array_equal(draws[0], draws[1])
        self.assertFalse(np.any(draws[0] == draws[2]))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", sphc.SphcWarning)
            run = sphc.Simulation(DECAY, LINE, particles=self.scratch / "start.csv", columns="f=heat")
        assert_array_equal(run["f"], [5, 7])


class NeverStale(ModuleTest):
    def test_an_edit_to_a_used_file_within_one_tick_of_the_clock(self):
        self.enter_scratch()
        Path("decay").write_text('scheme s\nuse "rate.sph"\nfield f : scalar\ndf/dt = b\ntimestep 1\n')
        runs = []
        for rate in (1, 2, 1):
            Path("rate.sph").write_text(f"b = {rate}\n")
            os.utime("rate.sph", (0, 0))
            runs.append(sphc.Simulation(Path("decay"), LINE))
        self.assertEqual([run.run(steps=1)["mean_f"] for run in runs], [2, 3, 2])
        self.assertEqual(sphc.run(Path("decay").read_text(), LINE, steps=2)["mean_f"], 3)


class Errors(ModuleTest):
    def test_the_compiler_speaks(self):
        for options in ({}, {"out": self.out}):
            with self.assertRaisesRegex(sphc.CompileError, r"<scheme>:6:10: error: .*'b'(.|\n)*df/dt = -b\*f"):
                sphc.run(DECAY.replace("-a*f", "-b*f"), LINE, **options)
        with self.assertRaisesRegex(sphc.CompileError, "did you mean 'taylor_green'"):
            sphc.run("l_ipst_c", "taylor_gren")
        with self.assertRaisesRegex(sphc.CompileError, "cannot find the scheme '--mpi'"):
            sphc.run("--mpi", "taylor_green")

    def test_misuse(self):
        run = sphc.Simulation(*CHANNEL)
        before = run["u"]
        for reason, action in {
            "did you mean 'nu'": lambda: sphc.Simulation(*CHANNEL, Nu=1),
            "no end time": lambda: sphc.run(DECAY, LINE),
            "format needs out": lambda: sphc.run(DECAY, LINE, format="csv"),
            "cannot call back": lambda: sphc.run(DECAY, LINE, out=self.out, callback=print),
            "128 kB": lambda: sphc.run(DECAY + "#" * 200000, LINE),
            "single or double": lambda: sphc.run(DECAY, LINE, precision="half"),
            "did you mean 'age'": lambda: run["ages"],
            r"shape \(144, 2\), which \(2, 144\)": lambda: run.__setitem__("u", before.T),
            "takes real numbers, not None": lambda: run.__setitem__("u", None),
            "takes real numbers, not 1j": lambda: run.__setitem__("nu", 1j),
            "not finite": lambda: run.__setitem__("u", math.nan),
            "'rho' is computed": lambda: run.__setitem__("rho", 1),
            "would change the spacing": lambda: run.__setitem__("n", 20),
            "threads must number": lambda: run.set_threads(2**32 + 1),
            "cannot advance": lambda: run.advance(math.nan),
            "0 or more": lambda: run.step(-1),
            "a time above 0": lambda: run.run(callback=print, every=0),
        }.items():
            with self.subTest(reason), self.assertRaisesRegex(sphc.Error, reason):
                action()
        assert_array_equal(run["u"], before)
        self.assertRaises(KeyError, run.__getitem__, "nothing")
        run.close()
        for action in (run.step, lambda: run["u"], lambda: run.time, lambda: run.parameters["nu"]):
            self.assertRaisesRegex(sphc.UsageError, "closed", action)

    def test_a_failed_step_leaves_its_fields(self):
        with self.assertRaisesRegex(sphc.SimulationError, "age is NaN") as caught:
            sphc.run(*CHANNEL, fails_at=0.01)
        self.assertEqual(caught.exception.simulation["u"].shape, (144, 2))
        self.assertEqual(str(pickle.loads(pickle.dumps(caught.exception))), str(caught.exception))

    def test_warnings_point_at_the_caller(self):
        (self.scratch / "start.csv").write_text("x\n0.25\n0.25\n")
        with self.assertWarns(sphc.SphcWarning) as caught:
            sphc.run(DECAY, LINE, particles=self.scratch / "start.csv", steps=1)
        self.assertEqual(caught.filename, __file__)


class Processes(ModuleTest):
    def interrupted(self, process):
        process.send_signal(signal.SIGINT)
        printed, errors = process.communicate(timeout=120)
        self.assertEqual(process.returncode, 0, errors)
        return printed

    def test_ctrl_c_stops_between_steps_and_the_run_can_go_on(self):
        process = self.start_python("run = sphc.Simulation(*CHANNEL)\n"
                                    "try:\n    print(); run.advance(1e9)\n"
                                    "except KeyboardInterrupt:\n"
                                    "    steps = run.steps; run.step(2); print(run.steps - steps)")
        process.stdout.readline()
        time.sleep(0.1)
        self.assertEqual(self.interrupted(process), "2\n")

    def test_ctrl_c_stops_a_start_that_does_not_end(self):
        os.mkfifo(self.scratch / "start.csv")
        process = self.start_python("try:\n    sphc.run(DECAY, LINE, particles=sys.argv[1])\n"
                                    "except KeyboardInterrupt:\n    print('stopped')", self.scratch / "start.csv")
        with open(self.scratch / "start.csv", "w"):
            self.assertEqual(self.interrupted(process), "stopped\n")

    def test_ctrl_c_leaves_a_checkpoint_in_a_folder(self):
        process = self.start_python("try:\n    sphc.run(*CHANNEL, until=1e9, out=sys.argv[1])\n"
                                    "except KeyboardInterrupt:\n    print(sphc.load(sys.argv[1]).status)", self.out)
        while not (self.out / "checkpoint.h5").exists():
            self.assertIsNone(process.poll())
            time.sleep(0.01)
        self.assertEqual(self.interrupted(process), "interrupted\n")

    def test_a_forked_worker_can_use_threads_after_its_parent(self):
        process = self.start_python("import multiprocessing\n"
                                    "def count(n): return sphc.run(*CHANNEL, n=n, steps=2, threads=2).count\n"
                                    "count(40)\n"
                                    "with multiprocessing.get_context('fork').Pool(1) as pool:\n"
                                    "    print(pool.map_async(count, [40]).get(100))")
        self.assertEqual(process.communicate(timeout=120), ("[1600]\n", ""))
