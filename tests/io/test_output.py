"""A run's folder, read with VTK, meshio and h5py."""
import os
import re
import subprocess
import xml.etree.ElementTree as ElementTree

import h5py
import meshio
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from tests.io.solvers import HERE, SolverTest, block, build, columns, files, record, wait_for

ALL = "--format vtk,csv,hdf5"


def read_with_vtk(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid, data = reader.GetOutput(), reader.GetOutput().GetPointData()
    last = grid.GetNumberOfPoints() - 1
    assert grid.GetNumberOfCells() == last + 1 and grid.GetCell(last).GetPointId(0) == last
    arrays = {data.GetArrayName(k): vtk_to_numpy(data.GetArray(k)) for k in range(data.GetNumberOfArrays())}
    return {"r": vtk_to_numpy(grid.GetPoints().GetData()), **arrays}


def read_with_meshio(path):
    mesh = meshio.read(path)
    return {"r": mesh.points, **mesh.point_data}


def read_with_h5py(path):
    with h5py.File(path) as file:
        fields = {name: data[:] for name, data in file["fields"].items()}
        return {"r": file["position"][:], "id": file["id"][:], **fields}


def listed(index):
    root = ElementTree.parse(index).getroot()
    if index.suffix == ".pvd":
        return [(float(entry.get("timestep")), entry.get("file")) for entry in root.iter("DataSet")]
    return [(float(grid.find("Time").get("Value")), grid.find("Geometry/DataItem").text.split(":")[0])
            for grid in root.iterfind("Domain/Grid/Grid")]


def times(index):
    return [time for time, _ in listed(index)]


def stacked(table, names):
    """A dash is a column of zeros."""
    return np.squeeze(np.transpose([table.get(name, [0] * len(table["id"])) for name in names.split()]))


class Formats(SolverTest):
    def assert_binary_frames_hold(self, expected):
        for read, extension in [(read_with_vtk, "vtu"), (read_with_meshio, "vtu"), (read_with_h5py, "h5")]:
            arrays = read(self.out / f"fluid_000000.{extension}")
            self.assertEqual(set(arrays), set(expected))
            for name, values in expected.items():
                assert_array_equal(arrays[name], values, f"{name} by {read.__name__}")

    def test_all_formats_hold_the_same_bits(self):
        self.solve(ALL, "--fields rho,u,powers --out", self.out)
        table = columns(self.out / "final.csv")
        self.assertEqual(",".join(table),
                         "id,x,y,p,u_x,u_y,G_xx,G_xy,G_yx,G_yy,age,rho,powers_0,powers_1,powers_2,powers_3")
        self.assertEqual(table["id"], list(range(144)))
        self.assertTrue(all(0 <= x < 1 for x in table["x"]))
        self.assert_binary_frames_hold({name: stacked(table, parts) for name, parts in {
            "id": "id", "r": "x y -", "p": "p", "u": "u_x u_y -", "G": "G_xx G_xy - G_yx G_yy - - - -",
            "age": "age", "rho": "rho", "powers": "powers_0 powers_1 powers_2 powers_3"}.items()})

    def test_frames_of_any_size_in_3d(self):
        for n in [1, 2, 3, 4, 26]:  # the last takes three blocks
            self.solve(ALL, "--steps 0 -n", n, "--out", self.out, solver=block())
            ids = np.arange(n**3)
            table = columns(self.out / "final.csv")
            r = stacked(table, "x y z").reshape(-1, 3)
            assert_allclose(r, (np.transpose([ids % n, ids // n % n, ids // n**2]) + 0.5) / n)
            assert_allclose(table["T"], r @ (1, 10, 100))
            self.assert_binary_frames_hold({"id": ids, "r": r, "T": table["T"], "q": r})

    def test_xdmf_series(self):
        self.solve("--format hdf5 --every 0.05 --fields powers --out", self.out)
        with meshio.xdmf.TimeSeriesReader(self.out / "fluid.xdmf") as series:
            points, cells = series.read_points_cells()
            self.assertEqual((points.shape, cells[0].type, series.num_steps), ((144, 3), "vertex", 3))
            assert_array_equal(series.read_data(0)[1]["G"][7], [1, 2, 0, 3, 4, 0, 0, 0, 0])
            assert_allclose(series.read_data(0)[1]["powers"], points[:, :1] ** np.arange(4))
            time, arrays, _ = series.read_data(1)
        self.assertEqual(time, 0.05)
        assert_allclose(arrays["age"], 0.05)

    def test_final_csv_reads_back_exactly_even_from_its_own_folder(self):
        self.solve("--format csv --out", self.out)
        written = (self.out / "final.csv").read_bytes()
        self.solve("--format csv --steps 0 --particles", self.out / "final.csv", "--out", self.out)
        self.assertEqual((self.out / "final.csv").read_bytes(), written)

    def test_sparse_ids_come_out_in_order(self):
        ids = [2**52 - 100000, 7, 90000, 8]
        source = self.scratch / "sparse.csv"
        source.write_text("id,x,y,z,T\n" + "".join(f"{one},0.5,0.5,0.{k + 1},{k}\n" for k, one in enumerate(ids)))
        self.solve("--format csv --steps 0 --particles", source, "--out", self.out, solver=block())
        table = columns(self.out / "final.csv")
        self.assertEqual((table["id"], table["T"]), (sorted(ids), [1, 3, 2, 0]))

    def test_walls_that_move_are_in_each_frame(self):
        self.solve(ALL, "--every 0.05 --out", self.out)
        first = read_with_vtk(self.out / "walls_000000.vtu")
        self.assertEqual(set(first["group"]), {1, 2})
        self.assertEqual(times(self.out / "walls.xdmf"), [0, 0.05, 0.1])
        for time, name in listed(self.out / "walls.pvd"):
            moved = ((read_with_vtk(self.out / name)["r"] - first["r"])[:, 0] + 0.5) % 1 - 0.5
            assert_allclose(moved, (first["group"] == 2) * 0.2 * np.sin(5 * time), atol=1e-12)

    def test_walls_that_stay_put_are_written_once(self):
        self.solve("--dt 1 --until 2 --every 1 --out", self.out, solver=block())
        self.assertEqual([name for _, name in listed(self.out / "walls.pvd")], ["walls_000000.vtu"] * 3)
        self.assertEqual({name for name in files(self.out) if name.startswith("walls_")}, {"walls_000000.vtu"})

    def test_walls_that_grow_are_written_again(self):
        solver = build(HERE / "gliding.sph", HERE / "floor.sph")
        self.solve("--dt 0.02 --until 1 --every 0.1 --format vtk,hdf5 --out", self.out, solver=solver)
        self.solve("--resume --until 2 --out", self.out, solver=solver)
        names = [name for _, name in listed(self.out / "walls.pvd")]
        counts = [len(read_with_vtk(self.out / name)["id"]) for name in names]
        self.assertTrue(1 < len(set(names)) == len(set(counts)) < len(names))
        self.assertEqual([int(cells.get("NumberOfElements"))
                          for cells in ElementTree.parse(self.out / "walls.xdmf").iter("Topology")], counts)
        self.assertEqual(files(self.out), {"run.json", *record(self.out)["files"]})


class Times(SolverTest):
    def test_frames_closer_than_a_step_are_each_written_once_and_change_nothing(self):
        self.solve("--until 0.01 --format csv --out", self.scratch / "plain")
        results = self.results("--until 0.01 --every 0.0005 --fields rho,clock", ALL, "--out", self.out)
        self.assertLess(results["steps"], 10)
        for index in ["fluid.pvd", "fluid.xdmf"]:
            self.assertEqual(times(self.out / index), [k / 2000 for k in range(21)])
        for frame in record(self.out)["frames"]:
            table = columns(self.out / frame["fluid"][1])
            assert_allclose(table["age"], frame["time"], atol=1e-15)
            assert_array_equal(table["clock"], frame["time"])
            assert_allclose(table["rho"], 1 + np.array(table["p"]) / 100, rtol=1e-15)
        plain, busy = columns(self.scratch / "plain/final.csv"), columns(self.out / "final.csv")
        self.assertEqual(plain, {name: busy[name] for name in plain})

    def test_output_does_not_change_a_longer_run(self):
        quiet = self.results("--until 0.3")
        busy = self.results("--until 0.3 --every 0.0071 --fields rho --out", self.out)
        self.assertGreater(quiet["rebuilds"], 2)
        self.assertEqual((quiet["steps"], quiet["monitors"]), (busy["steps"], busy["monitors"]))

    def test_frames_on_step_ends_and_an_end_between_frames(self):
        self.solve("--dt 0.1 --until 1.05 --every 0.3 --out", self.out, solver=block())
        self.assertEqual([(frame["time"], frame["step"]) for frame in record(self.out)["frames"]],
                         [(0, 0), (0.3, 3), (0.6, 6), (0.9, 9), (1.05, 11)])

    def test_many_frames_are_all_listed(self):
        self.solve("-n 1 --dt 1 --until 300 --every 1 --out", self.out, solver=block())
        self.assertEqual(times(self.out / "fluid.pvd"), list(range(301)))
        self.assertEqual(files(self.out), {"run.json", *record(self.out)["files"]})

    def test_monitors_and_probes(self):
        self.solve("--dt 0.002 --monitor-every 0.025 --out", self.out)
        monitors, across = columns(self.out / "monitors.csv"), columns(self.out / "probe_across.csv")
        self.assertEqual(list(monitors), ["t", "mean_age", "flow_x", "flow_y"])
        self.assertEqual(monitors["t"], [0, 0.026, 0.05, 0.076, 0.1])
        assert_allclose(monitors["mean_age"], monitors["t"])
        assert_array_equal(across["t"], np.repeat(monitors["t"], 5))
        self.assertEqual((across["point"], across["x"]), ([0, 1, 2, 3, 4] * 5, [0, 0.25, 0.5, 0.75, 1] * 5))
        assert_allclose(across["across"], across["t"])
        centre = columns(self.out / "probe_centre.csv")
        self.assertEqual(list(centre), ["t", "point", "x", "y", "centre_x", "centre_y"])
        self.assertAlmostEqual(centre["centre_x"][0], 1, delta=1e-3)

    def test_about_200_samples_by_default(self):
        for end in ["--until 0.04", "--until 100 --steps 400"]:
            self.solve("-n 8 --dt 0.0001", end, "--out", self.out)
            self.assertEqual(columns(self.out / "monitors.csv")["t"], [k / 5000 for k in range(201)])


class Folder(SolverTest):
    def test_the_record(self):
        results = self.results("--set nu=0.02 --steps 3 --out", self.out)
        kept = record(self.out)
        self.assertEqual([kept[key] for key in ["version", "status", "scheme", "case", "dim", "results"]],
                         [1, "done", "stirred", "channel", 2, results])
        self.assertEqual(kept["box"], {"low": [0, 0], "high": [1, 1], "periodic": [True, False]})
        for k, name in enumerate(["stirred.sph", "channel.sph"]):
            self.assertEqual((self.out / kept["sources"][k]["copy"]).read_text(), (HERE / name).read_text())
        self.assertEqual(kept["frames"][0]["fluid"], ["fluid_000000.vtu"])
        self.assertEqual(files(self.out), {"run.json", *kept["files"]})

    def test_overwrite_removes_only_the_first_runs_files(self):
        self.solve(ALL, "--every 0.02 --out", self.out)
        mine = {"notes.txt", "fluid_000007.csv", "fluid_best.vtu", "sources/idea.sph"}
        for name in mine:
            (self.out / name).write_text("mine")
        self.solve("--dt 1 --until 1 --every 1 --overwrite --out", self.out, solver=block())
        self.solve("--dt 1 --until 1 --every 1 --out", self.scratch / "clean", solver=block())
        self.assertEqual(files(self.out), files(self.scratch / "clean") | mine)
        self.assertEqual(times(self.out / "fluid.pvd"), [0, 1])

    def test_a_file_of_the_user_is_never_overwritten(self):
        self.out.mkdir()
        for name in ["final.csv", "fluid_000077.vtu", "monitors.csv", "run.json"]:
            (self.out / name).write_text("mine")
            self.solve(ALL, "--every 0.001 --out", self.out, status=1, says=name)
            self.assertEqual((files(self.out), (self.out / name).read_text()), ({name}, "mine"))
            (self.out / name).unlink()

    def test_nor_is_it_by_a_resumed_run(self):
        self.solve("--steps 1 --out", self.out)
        (self.out / "final.csv").write_text("mine")
        self.solve("--resume --format csv --out", self.out, status=1, says="would overwrite")
        self.assertEqual((self.out / "final.csv").read_text(), "mine")

    def test_an_edited_record_removes_nothing_outside(self):
        self.solve("--steps 0 --out", self.out)
        (self.scratch / "outside").write_text("mine")
        path = self.out / "run.json"
        path.write_text(path.read_text().replace('"files": [', '"files": ["../outside", "sources/../../outside", '))
        self.solve("--steps 0 --overwrite --out", self.out)
        self.assertTrue((self.scratch / "outside").exists())

    def test_bad_input_leaves_the_earlier_run_alone(self):
        self.solve("--steps 0 --out", self.out)
        before = files(self.out)
        self.solve("--format csv --particles absent.csv --out", self.out, status=1, says="absent.csv")
        self.assertEqual((files(self.out), record(self.out)["status"]), (before, "done"))

    def test_odd_folder_names(self):
        for name in ["my run (é) & 'v2'", 'a/b/"<%s>\\\n', os.fsdecode(b"caf\xe9")]:
            folder = self.scratch / name
            self.solve(ALL, "--steps 1 --out", folder)
            for index in ["fluid.pvd", "fluid.xdmf"]:
                self.assertTrue((folder / listed(folder / index)[0][1]).exists())
            self.assertEqual(record(folder)["arguments"][-1], str(folder).replace("\udce9", "é"))

    def test_a_folder_that_cannot_be_used(self):
        (self.scratch / "file").write_text("")
        self.solve("--out", self.scratch / "file/out", status=1, says="Not a directory")
        wait_for(self.out / "checkpoint.h5", self.launch("--until 1000 --out", self.out))
        self.solve("--out", self.out, status=1, says="another run is writing")

    def test_hdf5_is_needed_only_for_output(self):
        traced = {**os.environ, "LD_DEBUG": "files"}
        self.assertNotIn("libhdf5", self.solve("--steps 1", env=traced).stderr)
        name = re.search(r"file=(libhdf5\S+)", self.solve("--steps 1 --out", self.out, env=traced).stderr)[1]
        subprocess.run(["cc", "-shared", "-x", "c", os.devnull, "-o", self.scratch / name], check=True)
        for words in "--out", "--resume --out":
            self.solve(words, self.out, status=3, says="need the HDF5 library",
                       env={**os.environ, "LD_LIBRARY_PATH": self.scratch})

    def test_earlier_output_outlasts_a_failure(self):
        done = self.solve("--set fails_at=0.05 --every 0.02 --json", ALL, "--out", self.out, status=3, says="age")
        kept = record(self.out)
        self.assertEqual((done.stdout, kept["status"], kept["results"]), ("", "failed", None))
        self.assertIn(kept["message"], done.stderr)
        self.assertEqual(times(self.out / "fluid.pvd"), [0, 0.02, 0.04])
        assert_allclose(read_with_vtk(self.out / "fluid_000002.vtu")["age"], 0.04)
        self.assertTrue(np.isfinite(columns(self.out / "monitors.csv")["mean_age"]).all())
        self.assertEqual(files(self.out), {"run.json", *kept["files"]})
