"""Two runs beside each other, and a run beside the files of another code."""
import sys
from pathlib import Path

import h5py
import numpy as np

sys.path.insert(0, str(Path(__file__).parent))

from scratch import BAD_INPUT, BAD_USAGE, DIFFER, InScratch, sphc  # noqa: E402


class Stored(InScratch):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        for name, options in {"a": "--format csv", "same": "--format hdf5", "kicked": "--set kick=1e-3",
                              "short": "--until 0.06", "finer": "-n 13"}.items():
            done = sphc(cls.folder, "run", "stirred.sph", "box.sph", "--until", 0.1, "--every", 0.02, "--out", name,
                        *options.split())
            assert done.returncode == 0, done.stderr
        cls.last = np.genfromtxt(cls.folder / "a/final.csv", delimiter=",", names=True)
        cls.shuffled = np.random.default_rng(1).permutation(cls.last)

    def csv(self, name, separator=",", **columns):
        np.savetxt(self.folder / name, np.transpose(list(columns.values())), delimiter=separator,
                   header=separator.join(columns), comments="")
        return name

    def hdf5(self, name, datasets, **attributes):
        with h5py.File(self.folder / name, "w") as file:
            file.update(datasets)
            file.attrs.update(attributes)
        return name

    def test_formats_agree_in_every_frame(self):
        found = self.compare(0, "a", "same", "--tolerance", 0)
        self.assertEqual((found["frames"], found["step"], found["matched_by"]), (6, 10, "id"))
        self.assertEqual(self.compare(0, "a/fluid_000002.csv", "kicked")["time"], 0.04)

    def test_the_first_frame_that_differs_is_named(self):
        found = self.compare(DIFFER, "a", "kicked")["parting"]
        self.assertEqual((found["step"], found["quantity"], found["particle"]), (6, "T", 37))
        self.assertAlmostEqual(found["values"][1] - found["values"][0], 1e-5, delta=1e-12)
        self.compare(0, "a", "kicked", "--tolerance", 1e-4)
        self.compare(0, "a", "kicked", "--fields", "u")

    def test_runs_that_end_apart_or_hold_other_particles_differ(self):
        self.assertEqual(self.compare(DIFFER, "a", "short")["parting"]["quantity"], "t")
        self.compare(0, "a", "short", "--time", 0.06)
        self.assertIn("144 particles and the second 169", self.compare(DIFFER, "a", "finer")["parting"]["fault"])

    def test_a_csv_file_in_another_order_and_period(self):
        rows = self.shuffled
        file = self.csv("mine.csv", ";", Temp=rows["T"] + 1e-6 * (rows["id"] == 5), x=rows["x"] + 1, y=rows["y"],
                        id=rows["id"] + 1)
        found = self.compare(DIFFER, "a", file, "--columns", "T=Temp")
        self.assertEqual((found["matched_by"], found["left_out"]), ("position", ["u"]))
        self.assertEqual((found["parting"]["column"], found["parting"]["particle"]), ("T", 5))
        self.compare(0, file, "a", "--columns", "T=Temp", "--tolerance", 1e-6)
        self.refused(BAD_INPUT, "share no field", "compare", "a", file)
        self.refused(BAD_INPUT, "mine.csv' has no field 'u'", "compare", "a", file, "--fields", "u")

    def test_two_csv_files(self):
        files = [self.csv(name, **{column: rows[column] for column in ("x", "y", "u_x", "u_y")})
                 for name, rows in (("one.csv", self.last), ("two.csv", self.shuffled))]
        self.assertEqual([entry["quantity"] for entry in self.compare(0, *files)["differences"]], ["r", "u"])
        self.compare(DIFFER, *files, "--match", "row")

    def test_particles_that_cannot_be_paired_differ(self):
        x, y = self.last["x"].copy(), self.last["y"].copy()
        x[1], y[1] = x[0], y[0]
        found = self.compare(DIFFER, self.csv("twins.csv", x=x, y=y), "a")
        self.assertIn("no particle", found["parting"]["fault"])

    def test_hdf5_layouts(self):
        rows = self.shuffled
        r, u = np.stack([rows["x"], rows["y"]]), np.stack([rows["u_x"], rows["u_y"], 0 * rows["x"]])
        layouts = [({name: rows[name] for name in rows.dtype.names}, []),
                   ({"position": r.T, "fields/u": u.T, "T": rows["T"], "id": rows["id"].astype("i4")}, []),
                   ({"f/xy": r, "f/v": u, "f/t": rows["T"]}, ["--columns", "r=/f/xy,u=/f/v,T=f/t"])]
        for datasets, options in layouts:
            found = self.compare(0, "a", self.hdf5("mine.h5", datasets), "--tolerance", 0, *options)
            self.assertEqual([entry["quantity"] for entry in found["differences"]], ["r", "T", "u"])

    def test_an_hdf5_file_is_held_against_the_frame_of_its_time(self):
        early = np.genfromtxt(self.folder / "a/fluid_000002.csv", delimiter=",", names=True)
        file = self.hdf5("early.h5", {name: early[name].astype("f4") for name in ("x", "y", "T")}, time=0.04)
        self.assertEqual(self.compare(0, "a", file, "--tolerance", 1e-6)["step"], 4)

    def test_a_nan_never_agrees(self):
        columns = {name: self.last[name].copy() for name in ("id", "x", "y", "T")}
        columns["T"][9] = np.nan
        found = self.compare(DIFFER, "a", self.hdf5("nan.h5", columns), "--tolerance", 1e300)["parting"]
        self.assertEqual((found["particle"], found["difference"]), (9, None))
        self.refused(BAD_INPUT, "nan.csv:11:", "compare", "a", self.csv("nan.csv", **columns))

    def test_bad_files_are_refused(self):
        (self.folder / "empty").mkdir()
        (self.folder / "text.h5").write_text("no")
        (self.folder / "bare.csv").write_text("x,y\n")
        short = self.hdf5("short.h5", {"x": self.last["x"], "y": self.last["y"], "T": np.zeros(5)})
        for message, file in [("holds no run", "empty"), ("not an HDF5 file", "text.h5"), ("particles", "bare.csv"),
                              ("cannot read 'absent.csv'", "absent.csv"), ("/T is 5 by 1", short),
                              ("has no positions", self.hdf5("lost.h5", {"T": self.last["T"]}))]:
            with self.subTest(file):
                self.refused(BAD_INPUT, message, "compare", "a", file)
        self.refused(BAD_INPUT, "no frame at t = 0.05", "compare", "a", "same", "--time", 0.05)
        self.refused(BAD_USAGE, "--tolerance", "compare", "a", "same", "--tolerence", 1)
