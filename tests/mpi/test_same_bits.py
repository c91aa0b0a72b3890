"""Any number of ranks writes the bytes that one does."""
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from tests.io.solvers import HERE as IO, columns, record
from tests.mpi.ranks import HERE, RanksTest, mpi_solver, needs_mpi


def vortex():
    return mpi_solver("l_ipst_c", "taylor_green")


def channel():
    return mpi_solver(IO / "stirred.sph", IO / "channel.sph")


@needs_mpi
class SameBits(RanksTest):
    def assert_has_each_particle_once(self, ranks, count):
        self.assertEqual(columns(self.scratch / str(ranks) / "final.csv")["id"], list(range(count)))

    def test_300_steps_of_the_vortex(self):
        results = self.assert_same_bits(vortex(), (2, 3, 4), "-n 30 --particles packed --steps 300")
        self.assertEqual(results["steps"], 300)
        self.assertGreater(min(results[key] for key in ("rebuilds", "sweeps", "halo_messages")), 10)
        self.assertLess(results["errors"]["u"]["l1"], 0.01)
        self.assert_has_each_particle_once(4, 900)

    def test_threads_within_ranks_too_large_to_keep_their_kernel_values(self):
        self.results(vortex(), 1, "-n 260 --steps 10 --format csv --out", self.scratch / "one")
        results = self.results(vortex(), 2, "-n 260 --steps 10 --threads 2 --format csv --out", self.scratch / "two")
        self.assertEqual(results["threads"], 2)
        self.assert_same_files(self.scratch / "one", self.scratch / "two")

    def test_a_dam_break(self):
        results = self.assert_same_bits(mpi_solver("delta_sph", "dam_break"), (2, 3, 4), "-n 10 --until 0.1 --profile")
        self.assertGreater(results["monitors"]["front"], 2 * 0.05715)
        self.assertIn("list building: new territories", results["profile"])
        self.assert_has_each_particle_once(4, 200)

    def test_a_moving_wall_with_probes_monitors_and_frames_within_steps(self):
        self.assert_same_bits(channel(), (2, 3), "--every 0.03 --fields rho")
        folder = self.scratch / "3"
        self.assertEqual([frame["time"] for frame in record(folder)["frames"]], [0, 0.03, 0.06, 0.09, 0.1])
        self.assertEqual(set(columns(folder / "probe_across.csv")["point"]), {0, 1, 2, 3, 4})
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(folder / "fluid_000004.vtu"))
        reader.Update()
        self.assertEqual(list(vtk_to_numpy(reader.GetOutput().GetPointData().GetArray("p"))),
                         columns(folder / "final.csv")["p"])

    def test_resuming_on_other_numbers_of_ranks(self):
        options = "--every 0.03 --monitor-every 0.01 --format csv,vtk --out"
        self.launch(channel(), 1, options, self.scratch / "whole")
        self.launch(channel(), 3, "--steps 13", options, self.scratch / "parts")
        self.launch(channel(), 2, "--steps 27 --resume --out", self.scratch / "parts")
        self.launch(channel(), 4, "--resume --out", self.scratch / "parts")
        self.assertEqual(*((self.scratch / name / "final.csv").read_text() for name in ("whole", "parts")))

    def test_remeshing(self):
        self.assert_same_bits(mpi_solver("l_rr_c", "taylor_green"), (3,), "-n 24 --steps 45")

    def test_particles_that_stay_put(self):
        results = self.assert_same_bits(mpi_solver("e_c", "taylor_green"), (3,), "-n 24 --steps 20 --particles packed")
        self.assertEqual(results["rebuilds"], 0)

    def test_three_dimensions_in_single_precision(self):
        solver = mpi_solver("l_ipst_c", "abc", "--precision", "single")
        self.assertGreater(self.assert_same_bits(solver, (4,), "-n 12 --steps 21")["rebuilds"], 0)

    def test_a_particle_file_with_sparse_ids(self):
        ids = [7 + 1000003 * (k * 37 % 400) for k in range(400)]
        rows = (f"{name},{(k % 20 + 0.5) / 20},{(k // 20 + 0.4 + k % 3 / 10) / 20},{1 + k / 1e6}\n"
                for k, name in enumerate(ids))
        (self.scratch / "start.csv").write_text("id,x,y,rho\n" + "".join(rows))
        self.assert_same_bits(vortex(), (3,), "-n 20 --steps 12 --particles", self.scratch / "start.csv")
        self.assertEqual(columns(self.scratch / "3" / "final.csv")["id"], sorted(ids))

    def test_one_dimension_across_the_seam(self):
        self.assert_same_bits(mpi_solver(HERE / "drift.sph", HERE / "rod.sph"), (4,), "--set wind=1.7")
        self.assert_has_each_particle_once(4, 40)

    def test_fewer_particles_than_ranks(self):
        self.assert_same_bits(mpi_solver(HERE / "drift.sph", HERE / "rod.sph"), (4,), "-n 2 --set wind=1.7")
        self.assert_same_bits(mpi_solver(HERE / "drift.sph", HERE / "cloud.sph"), (3,), "-n 1 --set wind=1,2")

    def test_coincident_particles_and_one_far_away(self):
        (self.scratch / "start.csv").write_text("x,y\n" + "0.5,0.5\n" * 50 + "0.55,0.5\n-1e4,1e4\n")
        self.assert_same_bits(mpi_solver(HERE / "drift.sph", HERE / "cloud.sph"), (4,), "--set wind=1,0 --particles",
                              self.scratch / "start.csv")
        self.assert_has_each_particle_once(4, 52)


@needs_mpi
class Memory(RanksTest):
    def growth(self, solver, ranks, n, *words):
        """The largest rank's peak, less that of a run with almost no particles."""
        small, large = (self.results(solver, ranks, "-n", size, "--out", self.scratch / f"{ranks}-{size}", *words)
                        for size in (10, n))
        return large["peak_memory_bytes"] - small["peak_memory_bytes"]

    def test_no_rank_holds_all_in_set_up_output_or_resuming(self):
        alone = self.growth(vortex(), 1, 700, "--steps 1")
        self.assertLess(self.growth(vortex(), 4, 700, "--steps 1"), 0.4 * alone)
        for size in (10, 700):
            (self.scratch / f"1-{size}").rename(self.scratch / f"3-{size}")
        self.assertLess(self.growth(vortex(), 3, 700, "--steps 2 --resume"), 0.5 * alone)

    def test_the_territories_follow_a_cloud(self):
        solver, words = mpi_solver(HERE / "drift.sph", HERE / "cloud.sph"), "--set wind=1,1"
        self.assertLess(self.growth(solver, 4, 700, words), 0.6 * self.growth(solver, 1, 700, words))
