"""Named fluids: their parameters, how the output tells them apart, and mistakes."""
import json
import subprocess

import numpy as np
import sphc

from tests.language.flows import SPHC, FlowTest

BOX = "case box\ndomain (0, 0) to (1, 1) periodic x\ndx = 1/16\nwall where y < 0 or y > 1\n"
TWO = BOX + "fluid air lattice\nfluid water lattice where y < 0.5\n"
THREE = TWO + """fluid oil lattice where ball((0.25, 0.5), 0.16)
set rho0 for water = 1000
set rho0 for oil = 800
set rho0 for air = 1
set sigma = 0.1
set g = (0, -1)
param dye = 1
set dye for oil = 7
monitor dyed = sum_all(dye)
monitor drops = sum_all(1, oil)
probe density = rho from (0.75, 0.48) to (0.75, 0.52) points 2
"""


class Names(FlowTest):
    def tool(self, *words):
        return subprocess.run([SPHC, *map(str, words)], text=True, capture_output=True)

    def test_the_same_bits_and_each_its_own_values(self):
        flow = self.assert_reproducible("two_fluid", THREE, 10, "--set rho0.oil=850")
        self.assert_close(flow["rho"] / np.array([1, 1000, 850])[flow["material"].astype(int)], 1, 0.02)
        self.assertEqual(flow.monitors["dyed"], 256 + 6 * flow.monitors["drops"])
        self.assert_stops("two_fluid", THREE, "--set rho0=2 --steps 0", 2, "no parameter 'rho0'", "rho0.")

    def test_output_has_the_names(self):
        flow = self.flow("two_fluid", THREE, "--steps 0")
        self.assertEqual(json.loads((flow.folder / "run.json").read_text())["materials"], ["air", "water", "oil"])
        output = sphc.load(flow.folder)
        self.assertEqual(set(output["rho"][output.is_of("oil")]), {800})
        self.assertEqual(output[0].is_of("oil").sum(), flow.monitors["drops"])
        self.assertRaisesRegex(KeyError, "did you mean 'water'", output.is_of, "watter")
        self.assert_close(output["density"], [1000, 1], 1e-9)  # a third of a spacing from the interface
        self.assertEqual(self.tool("export", flow.folder, "--surface", "--material", "oil").returncode, 0)
        self.assertTrue((flow.folder / "export" / "oil_surface_000000.vtu").exists())
        for wrong, advice in (("watter", "did you mean 'water'"), (3, "0 to 2")):
            self.assertIn(advice, self.tool("export", flow.folder, "--surface", "--material", wrong).stderr)

    def test_a_simulation_has_the_names(self):
        with sphc.Simulation("scheme still\nfield a : scalar\n", TWO, threads=1, dt=1) as simulation:
            self.assertEqual(simulation.materials, ("air", "water"))
            np.testing.assert_array_equal(simulation.is_of("water"), simulation["r"][:, 1] < 0.5)

    def test_one_material_pays_nothing(self):
        plain, named = (self.sphc("explain", "two_fluid", BOX + fluid).stdout
                        for fluid in ("fluid lattice\n", "fluid water lattice\n"))
        self.assertIn("operations per pair", plain)
        self.assertEqual(plain, named)
        self.assertNotRegex(plain, r"reads .*material|update of jump, when due: [1-9]")

    def test_mistakes(self):
        self.assert_says("two_fluid", TWO + "set rho0 for watr = 2\n", "not a material", "did you mean 'water'")
        self.assert_says("two_fluid", TWO + "set rho for air = 2\n", "no parameter 'rho'")
        self.assert_says("two_fluid", TWO + "set nu for air = 2\nset nu for air = 3\n", "twice")
        self.assert_says("two_fluid", TWO + "fluid oil lattice\n", "'oil' fills the whole box")
        self.assert_says("two_fluid", TWO + "fluid lattice where x < 0.1\n", "name each material")
        self.assert_says("l_rr_c", TWO, "remeshing would blend")
        self.assert_stops("two_fluid", BOX + "fluid lattice where y < 0.5\nset sigma = 1\n", "--steps 1", 3,
                          "sigma acts between two fluids")
