"""Edits between a checkpoint and --resume, end to end. test_edits.c has the rules one by one."""
import struct
import subprocess

from numpy.testing import assert_allclose

from tests.io.solvers import HERE, SPHC, SolverTest, block, columns, contents, files, record

CASE = """case slab
param low = 0.5
domain (0, 0, 0) to (1, 1, 1)
dx = 0.125
fluid lattice
wall base from "base.stl"
until 2
initial T = x + table("warmth.csv", "T", 0)
monitor hottest = max_all(T)
probe moved = T at (0.4, 0.5, 0.5)
probe lifted = z at (0.5, 0.5, low)
"""


def wedge(depth):
    corners = [(-3, -3, 0), (6, -3, 0), (-3, 6, 0), (0, 0, -depth)]
    faces = [(0, 1, 2), (1, 0, 3), (2, 1, 3), (0, 2, 3)]
    return bytes(80) + struct.pack("<I", 4) + b"".join(
        struct.pack("<12fH", 0, 0, 0, *(x for k in face for x in corners[k]), 0) for face in faces)


class Edits(SolverTest):
    def setUp(self):
        super().setUp()
        (self.scratch / "case.sph").write_text(CASE)
        (self.scratch / "base.stl").write_bytes(wedge(4))
        (self.scratch / "warmth.csv").write_text("t,T\n0,0\n1,1\n")

    def run_case(self, options="", status=0):
        done = subprocess.run([SPHC, "run", HERE / "warming.sph", "case.sph", "--threads", "1", "--dt", "1", "--resume",
                               "--out", "out", *options.split()], capture_output=True, text=True, cwd=self.scratch)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr

    def test_a_moved_probe_has_a_series_for_each_place(self):
        self.run_case()
        before = columns(self.out / "probe_moved.csv")
        (self.scratch / "case.sph").write_text(CASE.replace("(0.4,", "(0.6,").replace("until 2", "until 4 # longer"))
        said = self.run_case()
        self.assertIn("case.sph:10: `probe moved = T at (0.6, 0.5, 0.5)` was `probe moved = T at (0.4,", said)
        self.assertEqual(columns(self.out / "probe_moved_earlier_1.csv"), before)
        after = columns(self.out / "probe_moved.csv")
        self.assertEqual((after["t"], after["x"]), ([3, 4], [0.6, 0.6]))
        assert_allclose(after["moved"], [3.6, 4.6], atol=0.01)
        for name in "monitors.csv", "probe_lifted.csv":
            self.assertEqual(columns(self.out / name)["t"], [0, 1, 2, 3, 4])
        self.assertEqual((self.out / "sources/case_earlier_1.sph").read_text(), CASE)
        self.assertEqual(files(self.out), {"run.json", *record(self.out)["files"]})

    def test_a_parameter_moves_a_probe_too(self):
        self.run_case()
        self.assertIn("probe_lifted_earlier_1.csv", self.run_case("--until 3 --set low=0.6"))
        assert_allclose(columns(self.out / "probe_lifted.csv")["lifted"], [0.6], atol=0.01)
        self.assertEqual(columns(self.out / "probe_moved.csv")["t"], [0, 1, 2, 3])

    def test_edited_data_is_refused_and_its_copy_mends_it(self):
        self.run_case()
        before = contents(self.out)
        for name, data in ("base.stl", wedge(5)), ("warmth.csv", b"t,T\n0,0\n1,1\n\n"):
            (self.scratch / name).write_bytes(data)
            self.assertIn(f"{name} has changed since the checkpoint", self.run_case("--until 3", status=1))
            self.assertEqual(contents(self.out), before)
            (self.scratch / name).write_bytes(before[f"sources/{name}"])
        self.assertNotIn("warning", self.run_case("--until 3"))

    def test_the_file_of_particles(self):
        start = self.scratch / "start.csv"
        self.solve("--steps 0 --format csv --out", self.scratch / "first", solver=block())
        text = (self.scratch / "first/final.csv").read_text()
        start.write_text(text)
        command = "--dt 1 --resume --out", self.out
        self.solve(*command, "--steps 1 --particles", start, solver=block())
        self.solve(*command, "--steps 2 --particles", start, solver=block(), says="Resuming")
        start.write_text(text.replace("13.875", "14"))
        self.solve(*command, "--steps 3 --particles", start, solver=block(), status=1, says="start.csv has changed")
        self.solve(*command, "--steps 3", solver=block(), says="warning: " + str(start))
        start.unlink()
        self.solve(*command, "--steps 4", solver=block())
        self.assertEqual((self.out / "sources/start.csv").read_text(), text)
        self.assertIn("sources/start.csv", record(self.out)["files"])
