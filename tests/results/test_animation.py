"""The report's animation, played in Chromium."""
import json

from tests.results.figures import centre_of, pixels_of, title_in_browser
from tests.results.folders import InFolder, lattice, make_run

HIGHEST = (253, 231, 37)
VIEWER = """<script>onload = async () => {
  const film = document.querySelector('.film'), button = film.querySelector('button');
  const slider = film.querySelector('input'), seen = [];
  const look = () => seen.push([...film.querySelectorAll('img')].filter(i => i.offsetWidth).map(i => i.alt).join());
  const wait = ms => new Promise(done => setTimeout(done, ms));
  look();
  button.click(); await wait(300); look();
  await wait(250); look();
  button.click(); await wait(500); look();
  slider.value = 99; slider.dispatchEvent(new Event('input')); look();
  document.title = JSON.stringify(seen);
}</script>"""


class Animation(InFolder):
    def test_it_plays_loops_pauses_and_seeks(self):
        r = lattice([0, 0], [1, 1], 0.125)
        frames = [(k, r, {"f": 1.0 * (r[:, 0] // 0.25 == k // 2)}) for k in range(7)]
        run = make_run(self.folder / "run", 0.125, frames)
        self.sphc("report", run, "--animate", 4, "--frames", 1)
        seen = json.loads(title_in_browser((run / "report.html").read_text() + VIEWER, self.folder))
        self.assertEqual(seen, [f"f at t = {t}" for t in (0, 4, 0, 0, 6)])
        places = [centre_of(pixels_of(path), HIGHEST)[0] for path in sorted(run.glob("report_figures/film-f-*"))]
        self.assertEqual([round((place - places[0]) / 120) for place in places], [0, 1, 2, 3])
        self.sphc("report", run, "--animate", 0, "--frames", 1)
        self.assertNotIn("<script", (run / "report.html").read_text())
        self.assertFalse(list(run.glob("report_figures/film*")))
