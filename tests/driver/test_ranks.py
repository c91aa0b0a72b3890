"""The launcher of `run --ranks`: a signal reaches the ranks, and no rank outlives it."""
import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

SPHC = Path(os.environ.get("SPHC", "build/sphc")).resolve()


@unittest.skipUnless((SPHC.parent / "libsphc-mpi.a").exists(), "built without MPI")
class Ranks(unittest.TestCase):
    def stop_with(self, send):
        """Gives the status, the messages and the record. The messages end only when every rank has."""
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder) / "my run (é) & 'v2'"
            with subprocess.Popen([SPHC, "run", "l_ipst_c", "taylor_green", "-n", "24", "--until", "1000", "--ranks", "2",
                                   "--every", "0.02", "--out", out], stderr=subprocess.PIPE, text=True,
                                  start_new_session=True) as process:
                while not (out / "fluid_000001.vtu").exists():
                    self.assertIsNone(process.poll())
                    time.sleep(0.02)
                send(process.pid)
                messages = process.communicate(timeout=300)[1]
            return process.returncode, messages, json.loads((out / "run.json").read_text())

    def test_a_signal_to_the_whole_group_leaves_a_checkpoint(self):
        status, messages, record = self.stop_with(lambda pid: os.killpg(pid, signal.SIGTERM))
        self.assertEqual((status, record["status"]), (128 + signal.SIGTERM, "interrupted"))
        self.assertEqual(messages.count("with a checkpoint"), 1)

    def test_the_ranks_end_when_the_launcher_is_killed(self):
        self.assertEqual(self.stop_with(lambda pid: os.kill(pid, signal.SIGKILL))[0], -signal.SIGKILL)
