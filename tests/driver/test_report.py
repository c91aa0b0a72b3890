"""sphc report, on real runs and on folders made here whose pictures are known."""
import base64
import json
import os
import shutil
import subprocess
import tempfile
import unittest
import xml.etree.ElementTree as xml
from html.parser import HTMLParser
from pathlib import Path

import numpy

from tests.results.figures import centre_of, pixels_of, title_in_browser, words_in

SPHC = Path(os.environ.get("SPHC", "build/sphc")).resolve()
ODD = "my run (é) & 'v2' \"<b>\" `touch made` @a_b^c {x} \\"
LOWEST, HIGHEST, WALL = (68, 1, 84), (253, 231, 37), (168, 174, 182)


def sphc(*arguments, **options):
    return subprocess.run([SPHC, *map(str, arguments)], capture_output=True, text=True, errors="replace", check=False,
                          **options)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.open, self.text, self.addresses, self.tags = [], "", [], set()
        self.source = path.read_text(encoding="utf-8")
        self.feed(self.source)
        assert not self.open, f"{self.open} are left open"

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.addresses += [value for name, value in attrs if name in ("src", "href")]
        if tag not in ("meta", "img", "br", "input"):
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data


def make_run(folder, dim=2, scheme="scheme s\n", **changes):
    """A unit box with f = 0 in its left half and 1 in its right, on a floor."""
    (folder / "sources").mkdir(parents=True)
    (folder / "sources/s.sph").write_text(scheme)
    axes = ",".join("xyz"[:dim])
    points = (numpy.indices((10,) * dim).reshape(dim, -1).T + 0.5) / 10
    floor = points[points[:, -1] < 0.3] - 0.3 * numpy.eye(dim)[-1]
    tables = {"fluid.csv": (f"{axes},f", numpy.c_[points, points[:, 0] > 0.5]), "walls.csv": (axes, floor),
              "monitors.csv": ("t,m", [[0, 1], [1, 1]]),
              "probe.csv": (f"t,point,{axes},q", [[t, k, *[k] * dim, t * k] for t in (0, 7) for k in range(3)])}
    for name, (header, rows) in tables.items():
        numpy.savetxt(folder / name, rows, delimiter=",", header=header, comments="")
    record = {"format": "sphc run", "version": 1, "status": "done", "scheme": "s", "case": "c", "dim": dim, "dx": 0.1,
              "box": {"low": [0] * dim, "high": [1] * dim, "periodic": [False] * dim},
              "sources": [{"path": "s.sph", "copy": "sources/s.sph"}],
              "values": [{"name": "f", "unit": "K", "columns": ["f"]}],
              "monitors": [{"name": "m", "unit": "", "columns": ["m"], "file": "monitors.csv"}],
              "probes": [{"name": "q", "unit": "", "columns": ["q"], "file": "probe.csv"}],
              "frames": [{"time": 0, "step": 0, "fluid": ["fluid.csv"], "walls": ["walls.csv"]}], **changes}
    (folder / "run.json").write_text(json.dumps(record))
    return folder


class Report(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def succeed(self, *arguments):
        done = sphc(*arguments, cwd=self.folder)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done

    def refuse(self, status, message, *arguments, **options):
        done = sphc("report", *arguments, **options)
        self.assertIn(message, done.stderr)
        self.assertEqual(done.returncode, status)

    def test_a_real_study_in_an_odd_folder_loads_in_a_browser(self):
        study = self.folder / ODD
        done = self.succeed("converge", "l_ipst_c", "taylor_green", "-n", "16,24", "--until", "0.05", "--every", "0.05",
                            "--threads", "1", "--out", study, "--json")
        self.assertIn(f"Wrote {study}/report.html", self.succeed("report", study).stderr)
        page, figures = Page(study / "report.html"), study / "report_figures"
        slope = json.loads(done.stdout)["order"]["u"]
        self.assertIn(f"{ODD}: slope {slope:.2f}", words_in(figures / "convergence-u.svg"))
        for part in (ODD, "Fitted order", "dρ", "integrate rk2", "kinetic_energy", "Re100"):
            self.assertIn(part, page.text)
        self.assertEqual({address[:5] for address in page.addresses if address[0] != "#"}, {"data:"})
        self.assertEqual({path.stem for path in figures.glob("*.png")}, {path.stem for path in figures.glob("*.svg")})
        self.assertIn(base64.b64encode((figures / "field-u-1.png").read_bytes()).decode(), page.source)
        for path in figures.glob("*.svg"):
            xml.parse(path)
        self.assertEqual(self.images_decoded_by_chromium(page), len(list(figures.glob("*.png"))))

    def images_decoded_by_chromium(self, page):
        probe = "<script>onload = () => document.title = [...document.images].filter(i => i.naturalWidth).length</script>"
        return int(title_in_browser(page.source + probe, self.folder))

    def test_separate_runs_are_compared_and_fitted(self):
        for name, options in {"a": ["-n", 16], "b": ["-n", 24], "other": ["-n", 20, "--set", "Re=10"]}.items():
            self.succeed("run", "l_ipst_c", "taylor_green", "--until", "0.02", "--threads", "1", "--out", f"all/{name}",
                         "--format", "hdf5", *options)
        self.succeed("report", "all", "-o", "page.html")
        self.assertRegex(Page(self.folder / "page.html").source, r'class="differs"><td class="text"><code>Re<')
        figures = self.folder / "page_figures"
        labels = [word.split(":")[0] for word in words_in(figures / "convergence-u.svg") if ": slope" in word]
        self.assertEqual(labels, ["a … b"])
        self.assertLessEqual({"a", "b", "other"}, set(words_in(figures / "monitor-max_speed.svg")))
        self.assertTrue((figures / "field-u-other-0.png").exists())

    def test_pictures_put_values_and_walls_where_they_are(self):
        for dim, name in ((2, "field-f-0.png"), (3, "field-f-slice-0.png")):
            run = make_run(self.folder / str(dim), dim)
            self.succeed("report", run)
            low, high, wall = (centre_of(pixels_of(run / "report_figures" / name), colour)
                               for colour in (LOWEST, HIGHEST, WALL))
            half = high[0] - low[0]
            self.assertGreater(half, 150)
            self.assertAlmostEqual(wall[0], (low[0] + high[0]) / 2, delta=10)
            self.assertAlmostEqual((low[1] - wall[1]) / half, 0.65 / 0.5, delta=0.06)
        solid = pixels_of(run / "report_figures/field-f-0.png")
        self.assertGreater(((solid[..., 1] > 130) & (solid[..., 2] < 50)).sum(), 30000)

    def test_lines_for_one_dimension_and_for_probes(self):
        run = make_run(self.folder / "run", 1)
        self.succeed("report", run)
        self.assertLessEqual({"x", "f [K]"}, set(words_in(run / "report_figures/field-f.svg")))
        self.assertLessEqual({"t = 0", "t = 7", "14"}, set(words_in(run / "report_figures/probe-q.svg")))

    def test_equations_keep_their_meaning(self):
        expected = {"a - (b + c)": "a − (b + c)", "-(a + b)*c^(1/2)": "−(a + b) c1/2", "(-a)^2": "(−a)2",
                    "a*-b": "a (−b)", "2*3": "2 × 3", "sum_j(f_j - f_i)*V": "(∑j (fj − fi)) V",
                    "dot(a + b, rho0)": "(a + b) · ρ0", "(a < b or c) and d": "(a < b or c) and d",
                    "1e-7*norm(a)": "10−7 ‖a‖", "if a < b then c else 0": "c if a < b 0 otherwise",
                    "max_all(x) + 2 [m^-1]": "maxfluid x + 2m−1"}
        scheme = "scheme s\n" + "".join(f"q{k} = {text}\n" for k, text in enumerate(expected))
        run = make_run(self.folder / "run", scheme=scheme, frames=[], monitors=[], probes=[])
        self.succeed("report", run)
        text = Page(run / "report.html").text.replace("\u2009", " ")
        for k, typeset in enumerate(expected.values()):
            self.assertIn(f"q{k} ={typeset}\n", text)

    def test_steps_and_added_terms_are_shown(self):
        scheme = ("scheme s extends other\nglobal X : scalar\ndu/dt += g\nstep {\n a, b := b, a\n"
                  " repeat 3 {\n  solve p from lap(p) = 2*a\n }\n}\n")
        run = make_run(self.folder / "run", scheme=scheme, frames=[], monitors=[], probes=[])
        self.succeed("report", run)
        shown = Page(run / "report.html").text.replace("\u2009", " ").split("s.sph")[0]
        for part in ("dudt +=g", "step 1a ←b", "at onceb ←a", "step 2 repeat 3",
                     "step 2.1, solved for p lap(p) = 2 a", "global X", "extends other"):
            self.assertIn(part, shown)

    def test_sweeps_and_limits_are_charted(self):
        rows = [{"value": nu, "folder": f"nu={nu}", "status": "done", "dx": nu, "values": {"m": 2 + nu}}
                for nu in (0.1, 0.2)]
        for row in rows:
            make_run(self.folder / "sweep" / row["folder"], frames=[], probes=[])
        make_run(self.folder / "earlier_1", frames=[], probes=[])
        (self.folder / "study").mkdir()
        limit = {"m": {"order": 1, "limit": 2, "uncertainty": 0.125, "verdict": "converging"}}
        for name, record in {"sweep/sweep.json": {"format": "sphc sweep", "parameter": "nu"},
                             "study/convergence.json": {"format": "sphc convergence", "richardson": limit}}.items():
            (self.folder / name).write_text(json.dumps({"version": 1, "runs": rows, **record}))
        self.succeed("report", ".")
        figures = self.folder / "report_figures"
        self.assertLessEqual({"nu", "m", "2.2"}, set(words_in(figures / "sweep-m.svg")))
        self.assertLessEqual({"nu = 0.1", "nu = 0.2"}, set(words_in(figures / "monitor-m.svg")))
        self.assertIn("limit 2", words_in(figures / "limit-m.svg"))
        text = Page(self.folder / "report.html").text
        self.assertIn("converging", text)
        self.assertNotIn("earlier_1", text)

    def test_text_stays_text(self):
        hostile = f"</pre><script>{ODD}"
        run = make_run(self.folder / os.fsdecode(b"caf\xe9\n"), scheme=f"scheme s\n# {hostile}\n", case=hostile,
                       message=hostile, values=[{"name": hostile, "unit": ODD, "columns": ["f"]}])
        self.succeed("report", run, make_run(self.folder / ODD, frames=[]))
        page = Page(run / "report.html")
        self.assertNotIn("script", page.tags)
        self.assertIn(f"# {hostile}", page.text)
        self.assertIn(f"{hostile} [{ODD}] at t = 0", words_in(next(run.glob("report_figures/field-*.svg"))))
        self.assertLessEqual({ODD, "caf\ufffd"}, set(words_in(run / "report_figures/monitor-m.svg")))

    def test_a_second_report_removes_only_its_own_stale_figures(self):
        first, second = make_run(self.folder / "a", 1), make_run(self.folder / "b", 1, probes=[])
        self.succeed("report", first, "-o", "page.html")
        (self.folder / "page_figures/mine.png").write_text("mine")
        self.succeed("report", second, "-o", "page.html")
        self.assertEqual({path.stem for path in self.folder.glob("page_figures/*.png")}, {"mine", "field-f", "monitor-m"})

    def test_a_missing_frame_is_noted_and_the_rest_is_shown(self):
        run = make_run(self.folder / "run")
        (run / "fluid.csv").unlink()
        self.assertRegex(self.succeed("report", run).stderr, "warning: left out: .*fluid.csv")
        self.assertIn("left out", Page(run / "report.html").text)
        self.assertTrue((run / "report_figures/monitor-m.png").exists())

    def test_bad_input_is_refused(self):
        run = make_run(self.folder / "run")
        self.refuse(1, "is not a folder", self.folder / "nowhere")
        self.refuse(1, "holds no run.json", run / "sources")
        self.refuse(1, "has version 2", make_run(self.folder / "later", version=2))
        self.refuse(2, "is not a page", run, "-o", run / "run.json")
        self.refuse(1, "gnuplot-nox", run, env={"PATH": "/nowhere"})
        (run / "run.json").write_text('{\n"format": ')
        self.refuse(1, "run.json:2:", run)
