"""The closing line of `make test`."""
import subprocess

from .main_job import ROOT
from .test_install import InScratchFolder

RUNS = {
    "unittest": ("Ran 5 tests in 1.0s\n\nOK (skipped=1)", 0),
    "unittest_failing": ("Ran 9 tests in 1.0s\n\nFAILED (failures=2, errors=1)", 1),
    "cmocka": ("[       OK ] a\n[       OK ] b\n[  PASSED  ] 2 test(s).", 0),
    "cmocka_failing": ("[       OK ] a\n[  FAILED  ] b\n[  FAILED  ] 1 test(s), listed below:\n[  FAILED  ] b", 1),
    "crashing": ("[       OK ] a", 139),
}


class Tally(InScratchFolder):
    def shell(self, script, *words):
        return subprocess.run(["sh", ROOT / "tests" / script, *words], text=True, capture_output=True, check=False)

    def test_failures_crashes_and_tests_that_never_ran_all_count(self):
        for name, (printed, status) in RUNS.items():
            done = self.shell("record.sh", self.folder / name, "sh", "-c", f'echo "$0"; exit {status}', printed)
            self.assertEqual((done.returncode, done.stdout), (status, printed + "\n"))
        for names, status, line in ((["unittest", "cmocka"], 0, "6 passed, 0 failed, 1 skipped"),
                                    (["cmocka", "unbuilt"], 1, "2 passed, 1 failed"),
                                    (RUNS, 1, "14 passed, 5 failed, 1 skipped")):
            done = self.shell("tally.sh", *(self.folder / name for name in names))
            self.assertEqual((done.returncode, done.stdout.splitlines()[-1]), (status, line))
