"""`import sphc` after make install and after pip. `make check-packages` has pip build from a git URL."""
import sys
from pathlib import Path

from compiler.packaging import wheel_backend
from tests.install.main_job import run, run_python_job
from tests.install.test_install import InScratchFolder, make


class Installed(InScratchFolder):
    def test_into_a_virtual_environment_and_out_again(self):
        run(sys.executable, "-m", "venv", "--without-pip", "--system-site-packages", self.folder / "env")
        make("install", f"PREFIX={self.folder}/env")
        python = self.folder / "env/bin/python3"
        module = Path(run(python, "-c", "import sphc; print(sphc.__file__)", PYTHONPATH="",
                          PYTHONDONTWRITEBYTECODE="").strip()).parent
        self.assertTrue(module.is_relative_to(self.folder) and (module / "py.typed").exists())
        make("uninstall", f"PREFIX={self.folder}/env")
        self.assertFalse(module.exists())

    def test_any_other_prefix_says_what_to_add_to_the_path(self):
        said = make("install", f"PREFIX={self.folder}/a b")
        self.assertIn(f"add {self.folder}/a b/lib/python3/dist-packages to PYTHONPATH", said)
        self.assertIn(wheel_backend.VERSION, run(sys.executable, "-m", "sphc", "--version",
                                                 PYTHONPATH=f"{self.folder}/a b/lib/python3/dist-packages"))

    def test_the_wheel(self):
        make("install", f"PREFIX={self.folder}/stage", "PYTHON=")
        wheel = self.folder / wheel_backend.pack(self.folder / "stage", self.folder)
        target = self.folder / "site"
        run(sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--target", target, wheel)
        run_python_job(sys.executable, self.folder, PYTHONPATH=str(target))
        self.assertIn(f"{target}/sphc/prefix/share/sphc", run(target / "bin/sphc", "list", PYTHONPATH=str(target)))
