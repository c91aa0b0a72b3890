"""Folders that sphc 0.1.0 wrote. version_1/README.md says how each was made."""
import shutil

import h5py
import meshio
import numpy as np
from numpy.testing import assert_allclose

from tests.io.solvers import HERE, SolverTest, build, columns, contents, files, record

STORED = HERE / "version_1"


def own_solver():
    return build(STORED / "frozen.sph", STORED / "gap.sph")


class Upgrade(SolverTest):
    def test_a_folder_moves_aside_whole(self):
        shutil.copytree(STORED / "own", self.out)
        self.solve("--steps 0 --out", self.out, says="earlier_1")
        self.assertEqual(contents(self.out / "earlier_1"), contents(STORED / "own"))

    def test_a_folder_resumes_and_keeps_its_files(self):
        shutil.copytree(STORED / "own", self.out)
        self.assertNotIn("warning", self.solve("--resume --steps 8 --out", self.out, solver=own_solver()).stderr)
        now = contents(self.out)
        for name, data in contents(STORED / "own").items():
            if name.endswith((".vtu", ".csv", ".sph")) or "_0" in name:
                self.assertTrue(now[name].startswith(data), name)
        self.assertEqual(set(now), {"run.json", *record(self.out)["files"]})
        self.assertEqual(record(self.out)["frames"][:4], record(STORED / "own")["frames"])

    def test_an_edit_is_found_through_the_folders_sources(self):
        shutil.copytree(STORED / "own", self.out)
        copy = self.out / "sources/gap.sph"
        copy.write_text(copy.read_text().replace("0.2*sin", "0.1*sin"))
        self.solve("--resume --out", self.out, solver=own_solver(), status=1, says="gap.sph:10: `wall lid")

    def test_a_shipped_scheme_resumes_and_its_frames_gain_p(self):
        shutil.copytree(STORED / "shipped", self.out)
        self.solve("--resume --steps 6 --out", self.out, solver=build("delta_sph", "dam_break"))
        with meshio.xdmf.TimeSeriesReader(self.out / "fluid.xdmf") as series:
            series.read_points_cells()
            old, new = series.read_data(0)[1], series.read_data(1)[1]
        self.assertEqual(list(new), [*old, "p"])
        assert_allclose(new["rho"], old["rho"], rtol=0.01)
        self.assertGreater(np.corrcoef(new["p"], new["rho"])[0, 1], 0.99)
        series, stored = (columns(folder / "monitors.csv")["front"] for folder in (self.out, STORED / "shipped"))
        self.assertEqual(series[:-2], stored)

    def test_rates_that_are_no_longer_kept_are_left(self):
        shutil.copytree(STORED / "shipped", self.out)
        with h5py.File(self.out / "checkpoint.h5", "r+") as file:
            file.copy("fields/u", "rates/rate of u")
        self.solve("--resume --steps 5 --out", self.out, solver=build("delta_sph", "dam_break"))

    def test_a_new_integrator_resolution_and_set_of_probes(self):
        shutil.copytree(STORED / "revised", self.out)
        solver, fresh = build("wcsph", "dam_break"), self.scratch / "fresh"
        self.solve("--resume --steps 5 --out", self.out, solver=solver, says="`integrate pec` was `integrate rk2`")
        self.solve("-n 4 --steps 5 --format csv --out", fresh, solver=solver)
        resumed, unbroken = columns(self.out / "final.csv"), columns(fresh / "final.csv")
        assert_allclose(resumed["u_y"], unbroken["u_y"], atol=0.02 * np.abs(unbroken["u_y"]).max())
        self.assertLessEqual({"probe_old.csv", "sources/wcsph_earlier_1.sph"}, files(self.out))
        self.assertNotIn("warning", self.solve("--resume --steps 6 --out", self.out, solver=solver).stderr)
