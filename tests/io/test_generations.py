"""No run is lost: earlier runs, the lock, and what reaches the disk before a checkpoint."""
import os
import re
import socket
import subprocess

from tests.io.solvers import SolverTest, block, columns, contents, files, record, stand_ins, wait_for

BLOCK = "--dt 1 --until 2 --every 1"


class Generations(SolverTest):
    def test_each_earlier_run_is_kept_whole_and_the_users_files_stay(self):
        self.solve("--format vtk,csv,hdf5 --every 0.05 --out", self.out)
        first = contents(self.out)
        mine = {"notes.txt", "fluid_best.vtu", "sources/idea.sph"}
        for name in mine:
            (self.out / name).write_text("mine")
        self.solve(BLOCK, "--quiet --out", self.out, solver=block(), says=f"now in {self.out}/earlier_1")
        second = {name: data for name, data in contents(self.out).items() if name not in mine and "earlier" not in name}
        self.solve("--steps 0 --out", self.out, says="earlier_2")
        self.assertEqual((contents(self.out / "earlier_1"), contents(self.out / "earlier_2")), (first, second))
        self.assertEqual({name for name in files(self.out) if not name.startswith("earlier_")},
                         {"run.json", *record(self.out)["files"], *mine})
        self.solve("--resume --until 0.11 --out", self.out / "earlier_1", says="Resuming at step")

    def test_overwrite_deletes_the_last_run_alone(self):
        for steps in 1, 2:
            self.solve("--steps", steps, "--out", self.out)
        self.assertNotIn("earlier", self.solve("--steps 3 --overwrite --out", self.out).stderr)
        kept = sorted(self.out.rglob("run.json"))
        self.assertEqual([record(path.parent)["results"]["steps"] for path in kept], [1, 3])
        self.solve("--resume --overwrite --out", self.out, status=2, says="choose one")

    def test_numbers_keep_their_order_when_some_are_deleted(self):
        self.solve("--steps 0 --out", self.out)
        (self.out / "earlier_7").mkdir()
        self.solve("--steps 0 --out", self.out, says="earlier_8")

    def test_a_move_that_was_cut_short_is_finished(self):
        self.solve("--steps 2 --out", self.out)
        first = contents(self.out)
        (self.out / "earlier.sphc-part").mkdir()
        for name in "checkpoint.h5", "fluid.pvd":
            (self.out / name).rename(self.out / "earlier.sphc-part" / name)
        self.solve("--resume --steps 1 --out", self.out, says="earlier_1")
        self.assertEqual(contents(self.out / "earlier_1"), first)

    def test_one_command_starts_and_resumes(self):
        command = "--resume --format csv --out", self.out
        self.solve(*command, "--steps 5", says="no checkpoint")
        self.assertNotIn("no checkpoint", self.solve(*command, says="Resuming at step 5").stderr)
        self.solve("--format csv --out", self.scratch / "unbroken")
        self.assertEqual(columns(self.out / "final.csv"), columns(self.scratch / "unbroken/final.csv"))
        (self.out / "checkpoint.h5").unlink()
        self.solve(*command, "--steps 0", says="earlier_1")

    def test_a_frame_that_starts_the_next_run_is_kept_and_stays(self):
        self.solve(BLOCK, "--format csv --out", self.out, solver=block())
        frame = self.out / "fluid_000002.csv"
        written = frame.read_bytes()
        self.solve("--steps 0 --particles", frame, "--out", self.out, solver=block())
        for folder in ".", "earlier_1", "sources":
            self.assertEqual((self.out / folder / frame.name).read_bytes(), written)

    def test_a_dry_run_changes_nothing(self):
        self.solve("--dry-run --out", self.out, says="ready to run from step 0")
        self.assertFalse(self.out.exists())
        self.solve("--steps 3 --out", self.out)
        before = contents(self.out)
        self.assertEqual(self.results("--dry-run --resume --out", self.out)["steps"], 3)
        self.solve("--dry-run --resume -n 16 --out", self.out, status=1, says="cannot change")
        self.assertEqual(contents(self.out), before)

    def test_all_that_a_checkpoint_counts_on_is_on_the_disk_first(self):
        log = self.scratch / "log"
        self.solve("--format vtk,csv,hdf5 --every 0.003 --steps 6 --checkpoint-every 0 --out", self.out,
                   env=stand_ins(DISK_LOG=log))
        waiting, flushed, checkpoints = set(), set(), 0
        for action, name in re.findall(r"^(\w+) .*/out/(.*)$", log.read_text(), re.M):
            if action == "fsync":
                waiting.discard(name)
                flushed.add(name)
            elif not name.endswith((".pvd", ".xdmf")) and name + ".sphc-part" not in flushed:
                waiting.add(name)
            if (action, name) == ("rename", "checkpoint.h5"):
                self.assertEqual(waiting, set())
                self.assertLessEqual({"monitors.csv", "probe_centre.csv", "run.json.sphc-part"}, flushed)
                flushed, checkpoints = set(), checkpoints + 1
        self.assertEqual(checkpoints, 7)


class Lock(SolverTest):
    MOUNTS = {"nfs": "rw,local_lock=none", "local": "rw,localflock", "none": "rw,noflock"}

    def on(self, mount):
        table = self.scratch / f"{mount}.mounts"
        table.write_text(f"disk / ext4 rw 0 0\nserver:/ {self.scratch.resolve()} net {self.MOUNTS[mount]} 0 0\n")
        return stand_ins(LOCKS=mount, MOUNTS=table)

    def test_a_second_run_is_refused_and_a_killed_one_frees_the_folder(self):
        for mount in self.MOUNTS:
            with self.subTest(mount):
                out = self.scratch / mount
                first = self.enterContext(subprocess.Popen(self.command("--until 1000 --out", out), env=self.on(mount)))
                self.addCleanup(first.kill)
                wait_for(out / "checkpoint.h5", first)
                self.solve("--out", out, env=self.on(mount), status=1, says="another run is writing")
                first.kill()
                first.wait()
                self.solve("--steps 1 --out", out, env=self.on(mount))
                self.assertNotIn(".sphc-lock", files(out))

    def test_another_machines_claim_holds_unless_the_locks_reach_it(self):
        self.out.mkdir()
        (self.out / ".sphc-lock").write_text(f"{os.getpid()} on not-{socket.gethostname()}\n")
        for mount in "local", "none":
            self.solve("--out", self.out, env=self.on(mount), status=1, says=f"remove {self.out}/.sphc-lock")
        self.solve("--steps 0 --out", self.out, env=self.on("nfs"))
