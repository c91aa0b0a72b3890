"""Measurements laid over a report's monitors and probes."""
import re

import numpy

from tests.results.figures import words_in
from tests.results.folders import InFolder, lattice, make_run, save_table


class Measured(InFolder):
    def setUp(self):
        """The monitor h is 2 t, and the line of probes q is t y."""
        super().setUp()
        run = make_run(self.folder / "run", 0.5, [(0, lattice([0, 0], [1, 1], 0.5), {})],
                       parameters=[{"name": "H", "value": 0.5}, {"name": "g", "value": [0, -8]}],
                       monitors=[{"name": "h", "unit": "m", "columns": ["h"], "file": "m.csv"}],
                       probes=[{"name": "q", "unit": "", "columns": ["q"], "file": "q.csv"}])
        save_table(run / "m.csv", "th", [0, 1, 2], [0, 2, 4])
        t, point = numpy.indices((3, 3)).reshape(2, -1)
        save_table(run / "q.csv", ["t", "point", *"xyq"], t, point, 0 * t, point / 2, t * point / 2)

    def report(self, text, name, *options, status=0):
        (self.folder / "data.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return self.sphc("report", "run", "--measured", f"{name}=data.csv" if name else "data.csv", *options,
                         status=status)

    def test_files_as_people_save_them_give_the_same_difference(self):
        for text, *options in (
                ("t,h\n0.5,0.7\n1.5,3.4\n",),
                ("level,t\n0.7,0.5\n3.4,1.5\n",),
                ("0.5 0.7\n1.5 3.4\n",),
                ("Flume 2, 2019\r\n\r\nTime [ms];Level (mm)\r\n1500;3400,0\r\n500;700,0\r\n".encode("utf-16"),),
                ("time,other,H\nsec,V,cm\n0.5,9,70\n1,9,\n1.5,9,340\n",),
                ("T,Z\n2,1.4\n6,6.8\n", "--using", "T*sqrt(H/abs(g.y))*1 [s], Z*H"),
                ("at [mm],t,z [ft]\n21,0.5,0.7\n22,1,9\n21,1.5,3.4\n", "--using=t, column(3)",
                 "--where", "at == 0.021")):
            with self.subTest(text):
                self.assertIn("at 2 of 2 points: mean -0.05, root mean square 0.354",
                              self.report(text, "h", *options).stdout)

    def test_several_files_are_drawn_and_their_names_stay_text(self):
        odd = "a=<b> & `c`.csv"
        (self.folder / odd).write_text("y,q\n0.25,0.5\n7,7\n")
        done = self.report("t,h,other\n1,2,3\n9,9,9\n", None, "--measured", f"q={odd}")
        self.assertEqual(re.findall(r"^(\w+).* at (.*) points: mean (\S+),", done.stdout, re.M),
                         [("h", "1 of 2", "0"), ("q", "1 of 2", "0")])
        self.assertIn(odd, words_in(self.folder / "run/report_figures/probe-q.svg"))
        self.assertIn("data.csv", words_in(self.folder / "run/report_figures/monitor-h.svg"))
        self.assertNotIn("=<b>", (self.folder / "run/report.html").read_text())

    def test_a_window_gives_mean_profiles_and_the_table_of_averages(self):
        self.assertIn("mean 0, root", self.report("y [cm],q\n50,0.75\n", "q", "--from", 1).stdout)
        self.assertIn("<td>1</td><td>2</td><td>3</td><td>1</td><td>2</td><td>4</td>",
                      (self.folder / "run/report.html").read_text())

    def test_what_is_left_out_is_said(self):
        self.assertIn("in 1 row, first at line 3", self.report("t,h\n1,2\n1.5,n/a\n", "h").stderr)
        self.assertIn("is its first column in SI units", self.report("t,h\n500,2\n", "h").stderr)

    def test_doubtful_input_is_refused_with_the_cure(self):
        for status, message, text, name, *options in (
                (2, "did you mean 'h'", "t,h\n1,2\n", "H"), (2, "--measured h=data.csv", "t,z\n1,2\n", None),
                (1, "--using 'column(1), column(3)'", "t,a,b\n1,2,3\n", "h"),
                (1, "column(2) gives its numbers", "t,h [ft]\n1,2\n", "h"),
                (1, "is in [Pa], but that is in [m]", "t,p [kPa]\n1,2\n", "h"),
                (1, "for the time is in [m]", "z [mm],when [s]\n1,2\n", "h"),
                (1, "data.csv:3:1", "t,h\n1,2\nend,3\n", "h"), (1, "no row of", "", "h"),
                *((1, "data.csv:2:1", f"t,h\n{cell},2\n1,3\n", "h") for cell in ("", "NaN", "N/A", "#N/A", "ca. 0")),
                (1, "its columns are t, h", "t,h\n1,2\n", "h", "--using", "t, L*h"),
                (1, "two formulas", "t,h\n1,2\n", "h", "--using", "t"),
                (1, "--using:1:", "t,h\n1,2\n", "h", "--using", "t, h*"),
                (1, "from 1 to 2", "t,h\n1,2\n", "h", "--using", "t, column(3)"),
                (1, "where t > 5", "t,h\n1,2\n", "h", "--where", "t > 5")):
            with self.subTest(message):
                self.assertIn(message, self.report(text, name, *options, status=status).stderr)
        self.refuse(2, "must follow", "report", "run", "--using", "t, h", "--measured", "h=data.csv")
        self.assertFalse((self.folder / "run/report.html").exists())
