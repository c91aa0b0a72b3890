"""sphc export, on particles whose fields and surfaces are known. VTK and meshio read what it writes."""
import csv
import xml.etree.ElementTree as xml
from collections import Counter

import meshio
import numpy
from numpy import pi
from numpy.testing import assert_allclose
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLUnstructuredGridReader

from tests.results.folders import InFolder, lattice, make_run, save_table


def read_image(path):
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(path))
    reader.Update()
    image, data = reader.GetOutput(), reader.GetOutput().GetPointData()
    points = numpy.array([image.GetPoint(k) for k in range(image.GetNumberOfPoints())])
    return points, {data.GetArrayName(k): vtk_to_numpy(data.GetArray(k)) for k in range(data.GetNumberOfArrays())}


def jittered(points, dx):
    return points + numpy.random.default_rng(1).uniform(-0.15 * dx, 0.15 * dx, points.shape)


def tank(dim, dx, depth=0.5):
    """Water in an open unit tank, with p falling linearly to 0 at its surface."""
    water = lattice([0] * dim, [1] * (dim - 1) + [depth], dx)
    block = lattice([-3 * dx] * dim, [1 + 3 * dx] * (dim - 1) + [1], dx)
    return (0, water, {"p": depth - water[:, -1]}), block[((block < 0) | (block > 1)).any(axis=1)]


def volume_of(mesh):
    return numpy.linalg.det(mesh.points[mesh.cells_dict["triangle"]].astype(float)).sum() / 6


def is_closed(mesh):
    """Each edge is run through once in each direction."""
    edges = Counter((t[k], t[k - 1]) for t in mesh.cells_dict["triangle"].tolist() for k in range(3))
    return all(count == 1 and edges[b, a] == 1 for (a, b), count in edges.items())


class Grids(InFolder):
    def test_linear_fields_are_exact_up_to_a_free_surface_and_air_has_no_value(self):
        r = jittered(lattice([0, 0], [1, 0.5], 0.05), 0.05)
        values = {"f": 1 + 2 * r[:, 0] - 3 * r[:, 1], "u": r * [2, -1], "G": r[:, :1, None] * [[1, 2], [3, 4]]}
        self.sphc("export", make_run(self.folder / "run", 0.05, [(0, r, values)]), "--grid")
        points, arrays = read_image(self.folder / "run/export/grid_000000.vti")
        wet = points[:, 1] < 0.5
        assert_allclose(arrays["wet"], wet)
        self.assertTrue(numpy.isnan(arrays["f"][~wet]).all())
        x, y, _ = points[wet].T
        assert_allclose(arrays["f"][wet], 1 + 2 * x - 3 * y, atol=1e-12)
        assert_allclose(arrays["u"][wet], numpy.c_[2 * x, -y, 0 * x], atol=1e-12)
        assert_allclose(arrays["G"][wet], x[:, None] * [1, 2, 0, 3, 4, 0, 0, 0, 0], atol=1e-12)

    def test_a_periodic_field_converges_at_second_order_across_the_seams(self):
        def field(r):
            return numpy.sin(2 * pi * r[:, 0] + 1) * numpy.cos(2 * pi * r[:, 1] + 1)
        errors = []
        for n in (20, 40):
            r = jittered(lattice([0, 0], [1, 1], 1 / n), 1 / n)
            run = make_run(self.folder / str(n), 1 / n, [(0, r, {"f": field(r)})], periodic="xy")
            self.assertIn("no free surface", self.sphc("export", run, "--spacing", 0.01).stderr)
            points, arrays = read_image(run / "export/grid_000000.vti")
            errors.append(abs(arrays["f"] - field(points)).max())
        self.assertGreater(numpy.log2(errors[0] / errors[1]), 1.8)

    def test_materials_keep_their_own_values_and_have_an_interface(self):
        r = jittered(lattice([0, 0], [1, 1], 0.05), 0.05)
        is_gas = r[:, 1] > 0.5
        frames = [(0, r, {"rho": numpy.where(is_gas, 1, 1000 - r[:, 1]), "material": is_gas})]
        run = make_run(self.folder / "run", 0.05, frames, periodic="x")
        self.sphc("export", run, "--grid", "--fields", "rho")
        points, arrays = read_image(run / "export/grid_000000.vti")
        assert_allclose(arrays["rho"], numpy.where(points[:, 1] > 0.5, 1, 1000 - points[:, 1]))
        self.sphc("export", run, "--surface", "--material", 1, "--box", "0:1,0:0.8")
        assert_allclose(meshio.read(run / "export/material1_surface_000000.vtu").points[:, 1], 0.5, atol=0.01)

    def test_a_thin_gas_has_no_holes(self):
        r = numpy.r_[lattice([0], [0.5], 0.01), lattice([0.5], [1], 0.02)]
        self.sphc("export", make_run(self.folder / "run", 0.01, [(0, r, {"f": r[:, 0]})], periodic="x"))
        self.assertTrue(read_image(self.folder / "run/export/grid_000000.vti")[1]["wet"].all())

    def test_a_slice_along_a_wall_has_values(self):
        frame, walls = tank(3, 0.1)
        self.sphc("export", make_run(self.folder / "run", 0.1, [frame], walls), "--slice", "y=0", "--format", "csv")
        rows = numpy.genfromtxt(self.folder / "run/export/slice_y0_000000.csv", delimiter=",", names=True)
        self.assertEqual((len(rows), set(rows["y"])), (100, {0}))
        middle = rows[abs(rows["x"] - 0.5) < 0.3]
        middle = middle[middle["z"] > 0.2]
        assert_allclose(middle["p"], numpy.where(middle["z"] < 0.5, 0.5 - middle["z"], numpy.nan), atol=1e-10)

    def test_averages_weigh_uneven_times_and_only_the_wet_ones(self):
        full, half = lattice([0, 0], [1, 1], 0.1), lattice([0, 0], [1, 0.5], 0.1)
        frames = [(t, r, {"f": f + 0 * r[:, 0]})
                  for t, r, f in ((0, full, 99), (1, half, 0), (2, full, 4), (5, full, 8))]
        run = make_run(self.folder / "run", 0.1, frames, monitors=[{"name": "m", "columns": ["m"], "file": "m.csv"}],
                       probes=[{"name": "q", "columns": ["q"], "file": "q.csv"}])
        t = numpy.linspace(0, 5, 501)
        save_table(run / "m.csv", "tm", t, 1e9 + numpy.sin(2 * pi * t))
        t, point = t.repeat(2), numpy.tile([0, 1], len(t))
        save_table(run / "q.csv", ["t", "point", *"xyq"], t, point, point / 2, 0 * t, t * point)
        self.sphc("export", run, "--average", "--from", 1)
        points, arrays = read_image(run / "export/grid_mean.vti")
        is_low = points[:, 1] < 0.5
        assert_allclose(arrays["f"], numpy.where(is_low, 20 / 4, 20 / 3.5))
        assert_allclose(arrays["wet"], numpy.where(is_low, 1, 3.5 / 4))
        assert_allclose(arrays["f_deviation"][is_low], 7 ** 0.5)
        rows = list(csv.DictReader((run / "export/averages.csv").read_text().splitlines()))
        self.assertEqual([(row["name"], row["x"], row["from"]) for row in rows],
                         [("m", "", "1"), ("q", "0", "1"), ("q", "0.5", "1")])
        assert_allclose([[float(row[key]) for key in ("mean", "deviation", "most")] for row in rows],
                        [[1e9, 0.5 ** 0.5, 1e9 + 1], [0, 0, 0], [3, 4 / 12 ** 0.5, 5]], atol=1e-4, rtol=0)


class Surfaces(InFolder):
    def test_still_water_is_flat_from_wall_to_wall_and_faces_up(self):
        frame, walls = tank(3, 0.1)
        run = make_run(self.folder / "run", 0.1, [frame], walls)
        self.sphc("export", run, "--surface", "--format", "vtk,ply,obj,stl")
        for ending in ("vtu", "ply", "obj", "stl"):
            mesh = meshio.read(self.folder / f"run/export/surface_000000.{ending}")
            assert_allclose(mesh.points[:, 2], 0.5, atol=0.025)
            a, b, c = mesh.points[mesh.cells_dict["triangle"]].transpose(1, 0, 2)
            self.assertAlmostEqual(numpy.cross(b - a, c - a)[:, 2].sum() / 2, 1, delta=0.03)
            if ending in ("vtu", "ply"):
                assert_allclose(mesh.point_data["p"], 0.5 - mesh.points[:, 2], atol=1e-6)
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(self.folder / "run/export/surface_000000.vtu"))
        reader.Update()
        self.assertEqual(reader.GetOutput().GetNumberOfCells(), len(a))

    def test_a_closed_skin_has_no_hole_and_the_volume_of_the_fluid(self):
        frame, walls = tank(3, 0.05)
        ball = lattice([0.5, 0, 0], [1.5, 1, 1], 0.05)
        ball = jittered(ball[numpy.linalg.norm(ball - [1, 0.5, 0.5], axis=1) < 0.4], 0.05)
        runs = {"tank": ([frame], walls), "beyond_the_box": ([(0, ball, {})],),
                "across_a_seam": ([(0, ball % 1, {})], None, "x")}
        for name, parts in runs.items():
            self.sphc("export", make_run(self.folder / name, 0.05, *parts), "--closed")
            mesh = meshio.read(self.folder / name / "export/body_000000.ply")
            self.assertTrue(is_closed(mesh), name)
            assert_allclose(volume_of(mesh), len(parts[0][0][1]) * 0.05 ** 3, rtol=0.05, err_msg=name)

    def test_a_wave_and_a_drop_in_two_dimensions(self):
        dx = 0.025
        r = lattice([0, -0.5], [1, 0.5], dx)
        r[:, 1] += 0.1 * numpy.sin(2 * pi * r[:, 0])
        r = numpy.r_[r, [[0.5, 0.9], [1e6, 1e6]]]
        done = self.sphc("export", make_run(self.folder / "run", dx, [(0, r, {})], periodic="x"), "--surface")
        self.assertIn("1 particle", done.stderr)
        mesh = meshio.read(self.folder / "run/export/surface_000000.vtu")
        self.assertEqual(list(mesh.cells_dict), ["line"])
        x, y, _ = mesh.points[abs(mesh.points[:, 1] - 0.5) < 0.3].T
        assert_allclose(y, 0.5 + 0.1 * numpy.sin(2 * pi * x), atol=0.2 * dx)
        assert_allclose([x.min(), x.max()], [0, 1], atol=1e-6)
        assert_allclose(mesh.points[mesh.points[:, 1] > 0.8].mean(axis=0), [0.5, 0.9, 0], atol=0.2 * dx)


class Files(InFolder):
    def series(self, name="run"):
        r = lattice([0, 0], [1, 0.5], 0.1)
        return make_run(self.folder / name, 0.1, [(k * 0.1, r, {"f": r[:, 0]}) for k in range(4)])

    def test_a_second_export_replaces_its_own_series_and_nothing_else(self):
        run = self.series("my run (é) & 'v2'")
        self.sphc("export", run)
        (run / "export/grid_notes.vti").write_text("mine")
        self.sphc("export", run, "--grid", "--from", 0.2, "--to", 0.3)
        self.assertEqual({path.name for path in run.glob("export/grid*")},
                         {"grid.pvd", "grid_notes.vti", "grid_000002.vti", "grid_000003.vti"})
        self.assertEqual(len(list(run.glob("export/surface*"))), 5)
        index = [(float(item.get("timestep")), item.get("file"))
                 for item in xml.parse(run / "export/grid.pvd").iter("DataSet")]
        self.assertEqual(index, [(0.2, "grid_000002.vti"), (3 * 0.1, "grid_000003.vti")])
        (run / "export/grid_000001.vti").write_text("mine")
        self.refuse(1, "is in the way", "export", run, "--at", 0.11)
        self.assertEqual((run / "export/grid_000001.vti").read_text(), "mine")

    def test_bad_requests_are_refused_with_the_cure(self):
        run = self.series()
        for status, message, *options in (
                (2, "--fields vorticity", "--fields", "vorticity"), (2, "an axis of the 2-D run", "--slice", "z=0.5"),
                (2, "misses the box", "--slice", "x=500"), (2, "larger --spacing", "--spacing", 1e-9),
                (2, "larger --spacing", "--surface", "--spacing", 1e-9), (2, "above 0", "--spacing", 0),
                (2, "not '0,5'", "--from", "0,5"), (1, "from t = 0 to 0.3", "--from", 7),
                (2, "no triangles", "--format", "stl"), (2, "not 'vdb'", "--format", "vdb"),
                (2, "as in 0:2,0:1", "--box", "0:1"), (2, "does not rise", "--box", "0:1,1:0"),
                (2, "0.15 to 2", "--radius", 100), (1, "nothing to average", "--average", "--from", 0.3)):
            self.refuse(status, message, "export", run, *options)
        self.assertFalse((run / "export").exists())
        (run / "fluid_2.csv").unlink()
        self.refuse(1, "fluid_2.csv", "export", run)
        self.series("other")
        self.refuse(1, "holds 2 runs", "export", ".")
