"""Each rank writes a share of the frames and checkpoints."""
import re
import shutil

import h5py
from numpy.testing import assert_array_equal

from tests.io.solvers import HERE, contents, stand_in_library
from tests.io.test_output import read_with_h5py, read_with_vtk
from tests.mpi.ranks import RanksTest, mpi_solver, mpirun, needs_mpi, words_of

ALL = "--format vtk,csv,hdf5"
# A shell's count of bytes includes those of the children that it has waited for.
COUNTED = ["sh", "-c", '"$@" && echo "$(grep wchar /proc/$$/io)"', "sh"]


def bar():
    return mpi_solver(HERE / "warming.sph", HERE / "bar.sph")


@needs_mpi
class Shares(RanksTest):
    def bytes_written(self, command):
        return [int(count) for count in re.findall(r"wchar: (\d+)", self.execute(command).stdout)]

    def counted(self, *words):
        return [*COUNTED, *words_of(bar(), "--threads 1 --quiet --steps 0", *words)]

    def assert_same_folders(self, expected, found):
        ours, theirs = contents(expected), contents(found)
        self.assertEqual(set(ours), set(theirs))
        self.assertEqual([name for name in ours if ours[name] != theirs[name]], ["run.json"])

    def test_ranks_write_like_shares_of_the_files_of_one(self):
        one, three = self.scratch / "1", self.scratch / "3"
        self.launch(bar(), 1, "--set length=2 --steps 0", ALL, "--out", one)
        written = self.bytes_written([*mpirun(3), *self.counted("--set length=2", ALL, "--out", three)])
        self.assert_same_folders(one, three)
        self.assertEqual(len(written), 3)
        self.assertLess(max(written), 0.4 * sum(map(len, contents(three).values())))
        vtk, hdf5 = read_with_vtk(three / "fluid_000000.vtu"), read_with_h5py(three / "fluid_000000.h5")
        assert_array_equal(vtk["id"], range(45000))
        assert_array_equal(vtk["T"], vtk["r"][:, 0])
        assert_array_equal(hdf5["T"], vtk["T"])

    def test_a_folder_that_only_rank_0_sees(self):
        """Another working folder stands in for another machine's disk."""
        for name in "here", "there/out":
            (self.scratch / name).mkdir(parents=True)
        self.launch(bar(), 1, "--steps 0", ALL, "--out", self.scratch / "1")
        solver = self.counted(ALL, "--out out")
        written = self.bytes_written([*mpirun(1), "-wdir", str(self.scratch / "here"), *solver,
                                      ":", "-np", "1", "-wdir", str(self.scratch / "there"), *solver])
        self.assert_same_folders(self.scratch / "1", self.scratch / "here/out")
        self.assertLess(min(written), 0.01 * max(written))

    def test_a_released_checkpoint_resumes_on_ranks(self):
        stored = HERE / "version_1"
        solver = mpi_solver(stored / "frozen.sph", stored / "gap.sph")
        for ranks in 1, 3:
            shutil.copytree(stored / "own", self.scratch / str(ranks))
            self.launch(solver, ranks, "--resume --steps 9 --out", self.scratch / str(ranks))
        self.assert_same_folders(self.scratch / "1", self.scratch / "3")
        with h5py.File(self.scratch / "3/checkpoint.h5") as file:
            self.assertEqual(file.attrs["step"], 9)

    def test_no_ranks_memory_grows_with_the_particles_of_the_others(self):
        """Each rank has 90,000, so one float for each of the added ranks' particles would be 1.4 MB. The peak
        of --json would not do, as it counts the memory that MPI shares with each other rank."""
        def most_while_writing(ranks):
            log = self.scratch / f"{ranks}.log"
            self.execute([*mpirun(ranks), "env", f"LD_PRELOAD={stand_in_library()}", f"OWN_LOG={log}",
                          *words_of(bar(), f"--threads 1 --set length={4 * ranks} --steps 0 --format vtk,hdf5 --out",
                                    self.scratch / str(ranks))])
            return 1024 * max(map(int, re.findall(r"(\d+) kB", log.read_text())))
        few, many = most_while_writing(4), most_while_writing(8)
        self.assertLess(many - few, 1.4e6)
