"""sphc.load. The folder `released` was written by sphc 0.1.0, from the channel with -n 8."""
import json
import os
import random
import re
import shutil
import unittest.mock
from pathlib import Path

import numpy as np

import sphc
from tests.io.solvers import ROOT, columns
from tests.python.cases import CHANNEL, DECAY, LINE, ModuleTest, assert_allclose, assert_array_equal

RELEASED = Path(__file__).parent / "released"
COLUMNS = {"id": "id", "r": "x y", "p": "p", "u": "u_x u_y", "G": "G_xx G_xy G_yx G_yy",
           "powers": "powers_0 powers_1 powers_2 powers_3"}


def read_all(output):
    return [[dict(frame), frame.walls] for frame in output], output.monitors, output.probes


class Loading(ModuleTest):
    def assert_each_format_gives_the_csv(self, folder):
        table, walls = columns(folder / "fluid_000001.csv"), columns(folder / "walls_000001.csv")
        for kept in (".vtu", ".h5", ".csv"):
            copy = shutil.copytree(folder, self.scratch / kept)
            for path in [*copy.glob("*_0000*"), *copy.glob("final.csv")]:
                if path.suffix != kept:
                    path.unlink()
            output = sphc.load(copy)
            assert_array_equal(output.times, [0, 0.01])
            assert_array_equal(output[0]["G"], np.broadcast_to([[1, 2], [3, 4]], (64, 2, 2)))
            for name, parts in COLUMNS.items():
                assert_array_equal(output[name].reshape(64, -1).T, [table[part] for part in parts.split()])
            assert_array_equal(output.walls.T, [walls["x"], walls["y"]])
        t, ages = output.probes["across"]
        self.assertEqual((ages.shape, output.probes["centre"].values.shape), ((len(t), 5), (len(t), 2)))
        assert_allclose(ages, np.outer(t, np.ones(5)), atol=1e-9)
        assert_allclose(output.monitors["mean_age"].values, t, atol=1e-12)
        self.assertEqual((output.status, output["n"], output.parameters["g"].tolist()), ("done", 8, [0, 0]))

    def test_a_released_folder(self):
        self.assert_each_format_gives_the_csv(RELEASED)

    def test_a_new_folder(self):
        sphc.run(*CHANNEL, out=self.out, n=8, until=0.01, every=0.01, format=["vtk", "hdf5", "csv"],
                 fields=["rho", "powers"], threads=1)
        self.assert_each_format_gives_the_csv(self.out)

    def test_source_text_in_one_dimension_resumes(self):
        sphc.run(DECAY, LINE, out=self.out, until=0.1, format="csv", threads=1)
        output = sphc.run(DECAY, LINE, out=self.out, until=0.2, resume=True, threads=1)
        self.assertEqual((output["r"].shape, output.walls.shape, output.time), ((16, 1), (0, 1), 0.2))
        assert_allclose(output["f"], np.exp(-0.2), rtol=1e-5)
        assert_allclose(output["total"], 1 - np.exp(-0.2), rtol=1e-4)

    def test_a_failed_run(self):
        with self.assertRaisesRegex(sphc.SimulationError, "age is NaN"):
            sphc.run(*CHANNEL, out=self.out, fails_at=0.01, fields=["rho", "powers"], threads=1)
        output = sphc.load(self.out)
        self.assertEqual((output.status, output.errors), ("failed", {}))
        self.assertTrue(0 < output.monitors["flow"].t[-1] < 0.015)

    def test_a_probe_that_is_being_written(self):
        shutil.copytree(RELEASED, self.out)
        whole = sphc.load(self.out).probes["across"]
        with open(self.out / "probe_across.csv", "a") as file:
            file.write("0.02,0,0,0.5,1\n0.02,1,0.25,0.")
        assert_array_equal(sphc.load(self.out).probes["across"].values, whole.values)

    def test_what_is_not_a_run(self):
        self.assertRaisesRegex(sphc.InputError, "there is no folder", sphc.load, self.out)
        shutil.copytree(RELEASED, self.out)
        self.assertRaisesRegex(sphc.InputError, "load one of the runs in it", sphc.load, self.scratch)
        output = sphc.load(self.out)
        self.assertRaisesRegex(KeyError, "--fields", output.__getitem__, "rho")
        (self.out / "fluid_000001.vtu").write_bytes((self.out / "fluid_000001.vtu").read_bytes()[:-100])
        self.assertRaisesRegex(sphc.InputError, "fluid_000001.vtu is damaged", output.__getitem__, "u")
        (self.out / "run.json").write_text(json.dumps({**output.record, "version": 99}))
        self.assertRaisesRegex(sphc.InputError, "from a later sphc", sphc.load, self.out)

    def test_a_damaged_record_raises_only_our_errors(self):
        shutil.copytree(RELEASED, self.out)
        text, generator, refused = (RELEASED / "run.json").read_text(), random.Random(1), 0
        for _ in range(300):
            node = record = json.loads(text)
            while node and isinstance(node, (dict, list)):
                parent, key = node, generator.choice(list(node) if isinstance(node, dict) else range(len(node)))
                node = parent[key] if generator.random() < 0.8 else None
            parent[key] = generator.choice([None, 0, -1, 7, 1e400, "", "x", "\0", "\ud800", [], {}, [[]], ["a", "b"]])
            (self.out / "run.json").write_text(json.dumps(record))
            try:
                read_all(sphc.load(self.out))
            except sphc.Error:
                refused += 1
        self.assertGreater(refused, 30)


class Manual(ModuleTest):
    def test_its_examples_run(self):
        examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
        self.enter_scratch()
        self.enterContext(unittest.mock.patch.dict(os.environ, OMP_NUM_THREADS="1"))
        names = {}
        exec("".join(examples), names)
        self.assertEqual(names["spread"], sorted(names["spread"], reverse=True))
        self.assertEqual((len(names["spread"]), len(names["fastest"])), (4, 3))
        assert_allclose(names["energy"][-1], 0.25 * np.exp(-16 * np.pi**2 * 0.1 / 50), rtol=0.1)
