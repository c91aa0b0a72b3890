"""sphc as users get it, with its sources gone. Each test builds it afresh: `make check-packages` runs them."""
import os
import shutil
import sys
from pathlib import Path

from . import test_install
from .main_job import ROOT, run, run_main_job, run_python_job


class Packages(test_install.InScratchFolder):
    def install_and_forget(self, sources: Path) -> None:
        run("make", f"-j{os.cpu_count()}", "install", f"PREFIX={self.folder}/prefix", cwd=sources)
        shutil.rmtree(sources)
        run_main_job(self.folder / "prefix/bin/sphc", self.folder)

    def test_from_a_git_url(self) -> None:
        run("git", "clone", ROOT.as_uri(), self.folder / "clone")
        self.install_and_forget(self.folder / "clone")

    def test_with_pip_from_a_git_url(self) -> None:
        run(sys.executable, "-m", "venv", "--system-site-packages", self.folder / "env")
        run(self.folder / "env/bin/pip", "install", "--no-index", f"git+{ROOT.as_uri()}")
        run_python_job(self.folder / "env/bin/python3", self.folder, PYTHONPATH="")
        run_main_job(self.folder / "env/bin/sphc", self.folder)

    def test_from_the_tarball(self) -> None:
        run("make", "dist", f"BUILD={self.folder}", cwd=ROOT)
        shutil.unpack_archive(next(self.folder.glob("sphc-*.tar.gz")), self.folder / "unpacked")
        self.install_and_forget(next(self.folder.glob("unpacked/sphc-*")))

    def test_from_the_debian_package(self) -> None:
        run("make", "deb", f"BUILD={self.folder}", cwd=ROOT)
        package = next(self.folder.glob("sphc_*.deb"))
        for needed in ("gcc", "gnuplot", "libjansson4"):
            self.assertIn(needed, run("dpkg-deb", "--field", package, "Depends"))
        self.assertRegex(run("dpkg-deb", "--field", package, "Depends"), r"libhdf5-\d\S* \(>= \d")
        run("dpkg-deb", "--extract", package, self.folder / "root")
        sphc = self.folder / "root/usr/bin/sphc"
        run_main_job(sphc, self.folder)
        run_python_job(sys.executable, self.folder, PYTHONPATH=f"{self.folder}/root/usr/lib/python3/dist-packages")
        run(sphc, "run", "l_ipst_c", "taylor_green", "--steps", "5", "--ranks", "2", SPHC_CACHE=f"{self.folder}/cache")
