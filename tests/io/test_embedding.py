"""The C API, through the shipped examples and through ctypes."""
import ctypes
import math
import os
import subprocess
import sys
import threading

import numpy as np

from examples.embed import Simulation
from tests.io.solvers import HERE, ROOT, SolverTest, build, columns
from tests.python.cases import assert_allclose, assert_array_equal

ONE_THREAD = {**os.environ, "OMP_NUM_THREADS": "1"}


def vortex_library():
    return build("l_ipst_c", "taylor_green", "--shared")


def get(simulation, function, name, count=1):
    values = (ctypes.c_double * count)()
    simulation.call(function, name.encode(), values, count)
    return list(values)


class Embedding(SolverTest):
    def create(self, library=None, **parameters):
        path = library or build(HERE / "stirred.sph", HERE / "channel.sph", "--shared")
        simulation = self.enterContext(Simulation(str(path)))
        simulation.handle = ctypes.c_void_p(simulation.handle)
        simulation.library.sph_time.restype = ctypes.c_double
        simulation.call("set_threads", 1)
        for name, value in parameters.items():
            simulation.set(name, value)
        return simulation

    def start(self, library=None, **parameters):
        simulation = self.create(library, **parameters)
        simulation.call("start")
        return simulation

    def refuses(self, reason):
        return self.assertRaisesRegex(RuntimeError, reason)

    def test_the_c_example(self):
        program = self.scratch / "embed"
        subprocess.run(["cc", "-Wall", "-Werror", ROOT / "examples/embed.c", "-I", ROOT / "runtime/include",
                        vortex_library(), "-lm", "-o", program], check=True)
        with open(self.scratch / "energy.csv", "w") as output:
            subprocess.run([program], stdout=output, check=True, env=ONE_THREAD)
        energy = columns(self.scratch / "energy.csv")
        exact = [0.25 * math.exp(-16 * math.pi**2 * t / 100) for t in energy["t"]]
        assert_allclose(energy["decaying"], exact, rtol=0.05)
        assert_allclose(energy["stirred"], [0.25] * 4, rtol=1e-3)

    def test_the_python_example(self):
        done = subprocess.run([sys.executable, ROOT / "examples/embed.py", vortex_library()], check=True,
                              capture_output=True, text=True, env=ONE_THREAD)
        velocity, centre = ([float(word) for word in line.split()[-2:]] for line in done.stdout.splitlines())
        assert_allclose(velocity, [0.5, 0], atol=0.005)
        assert_allclose(np.sin(2 * np.pi * (np.array(centre) - (0.05, 0))), 0, atol=0.3)

    def test_a_rebuilt_library_is_loaded_anew_and_a_closed_one_is_refused(self):
        path = self.scratch / "libsolver.so"
        stirred = build(HERE / "stirred.sph", HERE / "channel.sph", "--shared")
        for library, has_age in (vortex_library(), False), (stirred, True):
            path.write_bytes(library.read_bytes())
            with Simulation(str(path)) as simulation:
                simulation.call("set_threads", 1)
                self.assertEqual(simulation.library.sph_components(simulation.handle, b"age"), has_age)
        with self.refuses("closed"):
            simulation["u"]

    def test_same_bits_as_the_command_beside_other_simulations(self):
        self.solve("--set nu=0.04 --format csv --fields rho --out", self.out)
        table = columns(self.out / "final.csv")
        ours, other, vortex = self.start(nu=0.04), self.start(n=16), self.start(vortex_library(), n=16)
        for _ in range(3):
            for simulation in ours, other, vortex:
                simulation.call("step", ctypes.c_int64(3))
                self.assertAlmostEqual(simulation["rho"].mean(), 1, delta=0.1)
        ours.call("set_threads", 2)
        threads = [threading.Thread(target=one.call, args=("advance", 0.1)) for one in (ours, other, vortex)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        for name, parts in {"id": "id", "r": "x y", "u": "u_x u_y", "G": "G_xx G_xy G_yx G_yy", "rho": "rho"}.items():
            assert_array_equal(ours[name].T, [table[part] for part in parts.split()])
        self.assertEqual((len(other["p"]), other.library.sph_time(other.handle)), (256, 0.1))
        self.assertEqual(get(ours, "read_monitor", "flow", 2)[0], columns(self.out / "monitors.csv")["flow_x"][-1])

    def test_written_values_act_like_a_particle_file(self):
        written = self.start(vortex_library(), n=16)
        generator = np.random.default_rng(1)
        r = generator.permutation(written["r"]) + generator.uniform(-0.01, 0.01, (256, 2))
        written["r"], written["u"] = r + (3, 0), np.sin(2 * np.pi * r)
        assert_allclose(written["r"], r, atol=1e-15)
        np.savetxt(self.scratch / "start.csv", np.hstack([written[name] for name in ["r", "rho", "u"]]),
                   header="x y rho u_x u_y")
        loaded = self.create(vortex_library(), n=16)
        loaded.call("set_particles", bytes(self.scratch / "start.csv"))
        loaded.call("start")
        for simulation in written, loaded:
            simulation.call("advance", 0.02)
        assert_allclose(written["u"], loaded["u"], atol=1e-11)

    def test_parameters_follow_and_change_between_steps(self):
        vortex = self.create(vortex_library(), n=16, Re=50)
        self.assertEqual([get(vortex, "get_parameter", name) for name in ["nu", "dx", "until"]],
                         [[0.02], [1 / 16], [0.5]])
        vortex.call("start")
        vortex.call("set_dt", ctypes.c_double(0.002))
        vortex.call("step", ctypes.c_int64(5))
        norms = (ctypes.c_double * 5)()
        vortex.call("read_error", b"u", norms)
        self.assertTrue(0 < norms[0] <= norms[1] <= norms[2] < 0.02)
        with self.refuses("would change the spacing dx"):
            vortex.set("n", 20)
        self.assertEqual([get(vortex, "get_parameter", name) for name in ["n", "dx"]], [[16], [1 / 16]])
        vortex.set("g", (0, -10))
        vortex.call("step", ctypes.c_int64(5))
        self.assertEqual(vortex.library.sph_time(vortex.handle), 0.02)
        assert_allclose(vortex["u"].mean(axis=0), (0, -0.1), atol=1e-4)

    def test_errors_are_returned(self):
        simulation = self.create(n=-1, fails_at=0.01)
        with self.refuses("call sph_start first"):
            simulation.call("advance", 1.0)
        with self.refuses("did you mean 'nu'"):
            simulation.set("Nu", 1)
        with self.refuses("must be finite"):
            simulation.set("nu", math.nan)
        with self.refuses("dx"):
            simulation.call("start")
        simulation.set("n", 12)
        simulation.call("start")
        for reason, action in {
            "started already": lambda: simulation.call("start"),
            "no field or definition 'ages'; did you mean 'age'": lambda: simulation["ages"],
            "no monitor 'energy'": lambda: get(simulation, "read_monitor", "energy"),
            "has 288 numbers, and the array has 144": lambda: simulation.__setitem__("u", np.zeros(144)),
            "only fields and r": lambda: simulation.__setitem__("rho", np.zeros(144)),
            "not finite": lambda: simulation.__setitem__("p", np.full(144, math.inf)),
            "cannot advance": lambda: simulation.call("advance", -1.0),
            "age": lambda: simulation.call("advance", 1.0),
            "has failed": lambda: simulation.call("advance", 1.0),
        }.items():
            with self.subTest(reason), self.refuses(reason):
                action()
        self.assertEqual(simulation["u"].shape, (144, 2))
