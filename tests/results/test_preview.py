"""sphc preview, against the run that it foretells."""
import json

from tests.results.figures import centre_of, pixels_of, words_in
from tests.results.folders import InFolder

FLUID, TANK, SECOND_WALL = (46, 134, 213), (160, 166, 175), (230, 159, 0)
SCHEME = """scheme drift
param trouble = 1
field p : scalar
field u : vector
dp/dt = sqrt(trouble - t)
timestep 0.01
"""
CASE = """case basin
domain {low} to {high}
dx = 0.1
fluid lattice where x < 1 and entry(r, dim - 1) < 0.5
wall tank where entry(r, dim - 1) < 0
wall post where x > 1.5 and x < 1.8 and entry(r, dim - 1) > 0 and entry(r, dim - 1) < 0.8
probe sensor = p at {point}
until 0.5
"""


class Preview(InFolder):
    def files(self, dim):
        (self.folder / "drift.sph").write_text(SCHEME)
        (self.folder / "basin.sph").write_text(
            CASE.format(low=(0,) * dim, high=(2, *[1] * (dim - 1)), point=(0.3,) * dim))
        return "drift.sph", "basin.sph", "--threads", 1

    def test_its_figures_are_those_of_the_run_and_it_leaves_the_folder_alone(self):
        words = (*self.files(2), "--out", "out", "--every", 0.1, "--json")
        ran = json.loads(self.sphc("run", *words).stdout)
        before = {path: path.stat().st_mtime_ns for path in (self.folder / "out").rglob("*")}
        told = json.loads(self.sphc("preview", *words, "--overwrite", "-o", "look.png").stdout)
        self.assertEqual(before, {path: path.stat().st_mtime_ns for path in (self.folder / "out").rglob("*")})
        self.assertEqual((told["particles"], told["steps"], told["frames"]), (ran["particles"], ran["steps"], 6))
        self.assertEqual(sum(wall["particles"] for wall in told["walls"]), ran["wall_particles"])
        self.assertEqual(told["walls"][1], {"name": "post", "particles": 24})
        self.assertAlmostEqual(told["dt"], 0.01)
        written = sum(path.stat().st_size for path in self.folder.glob("out/*.vtu"))
        self.assertAlmostEqual(told["frame_bytes"] / written, 1, delta=0.02)
        self.assertGreater(told["memory_bytes"], 1e6)
        pixels = pixels_of(self.folder / "look.png")
        fluid, post, tank = (centre_of(pixels, colour) for colour in (FLUID, SECOND_WALL, TANK))
        self.assertAlmostEqual((post[1] - fluid[1]) / (post[0] - fluid[0]), 0.15 / 1.15, delta=0.04)
        self.assertLess(tank[1], fluid[1])

    def test_three_dimensions_get_a_view_and_slices_through_the_obstacle(self):
        done = self.sphc("preview", *self.files(3), "--steps", 20)
        self.assertIn("20 steps to t = 0.2", done.stdout)
        figures = self.folder / "preview_figures"
        self.assertLessEqual({"fluid", "tank", "post", "sensor"}, set(words_in(figures / "setup.svg")))
        self.assertIn("x = 1.65", words_in(figures / "slice-x.svg"))
        for axis in "xyz":
            centre_of(pixels_of(figures / f"slice-{axis}.png"), SECOND_WALL)

    def test_a_blow_up_is_drawn_and_bad_input_is_not(self):
        self.assertIn("50 particles", self.sphc("preview", *self.files(2), "--set", "trouble=0.02", status=3).stdout)
        (self.folder / "preview.html").unlink()
        self.refuse(2, ".html, .png or .svg", "preview", *self.files(2), "-o", "basin.sph")
        self.refuse(2, "trouble", "preview", *self.files(2), "--set", "truble=1")
        self.assertFalse((self.folder / "preview.html").exists())
