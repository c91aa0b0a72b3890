"""make install and uninstall, completion, the tarball, and the script that installs packages."""
import os
import shlex
import shutil
import subprocess
import tarfile
import tempfile
import unittest
from pathlib import Path

from .main_job import ROOT, run, run_main_job

BUILD = Path(os.environ.get("SPHC", ROOT / "build/sphc")).resolve().parent


def make(*words):
    """`-o all` installs the build as it is, while other tests use it."""
    return run("make", "-s", "-o", "all", "-C", ROOT, f"BUILD={os.path.relpath(BUILD, ROOT)}", *words)


def files_under(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


class InScratchFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)


class Install(InScratchFolder):
    def test_a_moved_installation_does_the_main_job_alone(self):
        make("install", "PREFIX=/opt/sphc", f"DESTDIR={self.folder}/stage")
        prefix = (self.folder / "stage/opt/sphc").rename(self.folder / "my tools (é) & 'v2'")
        run_main_job(prefix / "bin/sphc", self.folder)
        self.assertIn(f"{prefix}/share/sphc/schemes", run(prefix / "bin/sphc", "list"))
        for path in prefix.glob("lib/pkgconfig/*"):
            self.assertNotIn(str(ROOT), path.read_text())

    def test_a_changed_runtime_is_not_served_from_the_cache(self):
        make("install", f"PREFIX={self.folder}")
        compiler = self.folder / "cc"
        compiler.write_text('#!/bin/sh\nwhile [ "$1" != -o ]; do shift; done\ncp /bin/true "$2"\n')
        compiler.chmod(0o755)
        for count, changed in enumerate(("include/sphc.h", "include/sphc/model.h", "lib/libsphc.a"), 1):
            with (self.folder / changed).open("a") as file:
                file.write("\n")
            run(self.folder / "bin/sphc", "run", "l_ipst_c", "taylor_green", CC=str(compiler),
                SPHC_CACHE=f"{self.folder}/cache")
            self.assertEqual(len(files_under(self.folder / "cache")), count)

    def test_pkg_config_builds_a_program_that_embeds_a_solver(self):
        make("install", f"PREFIX={self.folder}")
        flags = run("pkg-config", "--cflags", "--libs", "sphc", PKG_CONFIG_PATH=f"{self.folder}/lib/pkgconfig")
        run(self.folder / "bin/sphc", "emit", "l_ipst_c", "taylor_green", "-o", self.folder / "model.c")
        run("cc", "-O1", self.folder / "share/sphc/examples/embed.c", self.folder / "model.c", *shlex.split(flags),
            "-o", self.folder / "embed")
        self.assertRegex(run(self.folder / "embed", OMP_NUM_THREADS="1"), r"\d")

    def test_uninstall_removes_what_was_installed_and_nothing_else(self):
        prefix = self.folder / "a b's"
        make("install", f"PREFIX={prefix}")
        self.assertLessEqual({"bin/sphc", "include/sphc.h", "share/man/man1/sphc.1", "share/doc/sphc/LICENSE",
                              "share/bash-completion/completions/sphc", "share/vim/vimfiles/syntax/sph.vim",
                              "share/sphc/vscode/package.json", "share/doc/sphc/docs/tutorial.md"}, files_under(prefix))
        self.assertEqual((prefix / "lib/libsphc-mpi.a").exists(), (BUILD / "libsphc-mpi.a").exists())
        self.assertNotIn("@VERSION@", (prefix / "share/man/man1/sphc.1").read_text())
        (prefix / "share/sphc/schemes/mine.sph").write_text("scheme mine\n")
        make("uninstall", f"PREFIX={prefix}")
        self.assertEqual(files_under(prefix), {"share/sphc/schemes/mine.sph"})

    def test_the_tarball_holds_the_sources_and_no_build(self):
        run("sh", "compiler/packaging/package.sh", "dist", self.folder, "9.9", cwd=ROOT)
        with tarfile.open(self.folder / "sphc-9.9.tar.gz") as tarball:
            names = tarball.getnames()
        self.assertLessEqual({"sphc-9.9/Makefile", "sphc-9.9/LICENSE", "sphc-9.9/schemes/lib/prelude.sph"}, set(names))
        self.assertEqual([name for name in names if name.startswith(("sphc-9.9/build/", "sphc-9.9/.git/"))], [])


class Completion(InScratchFolder):
    def complete(self, *words):
        script = ('. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                  '_sphc "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; printf "%s\\n" "${COMPREPLY[@]}"')
        return run("bash", "-c", script, ROOT / "compiler/packaging/completion/sphc.bash", BUILD / "sphc", *words,
                   cwd=self.folder).splitlines()

    def test_completes_commands_options_names_and_files(self):
        (self.folder / "my scheme.sph").touch()
        (self.folder / "my notes.txt").touch()
        self.assertEqual(self.complete("con"), ["converge"])
        self.assertEqual(self.complete("emit", "--l"), ["--latex"])
        self.assertEqual(self.complete("run", "--precision", "s"), ["single"])
        self.assertEqual(self.complete("run", "my"), ["my scheme.sph"])
        self.assertEqual(self.complete("run", "-n", "32", "l_p"), ["l_pst_c"])
        self.assertEqual(self.complete("run", "tvf", "--set", "c0", "=", "20", "--json", "taylor_gr"), ["taylor_green"])


class NeedPackages(InScratchFolder):
    """With stand-ins for dpkg-query, apt-get, id and sudo: nothing is installed."""

    def stand_in(self, name, body):
        (self.folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (self.folder / name).chmod(0o755)

    def need(self, *groups):
        for tool in ("sed", "grep", "sort", "xargs", "env", "echo"):
            (self.folder / tool).symlink_to(shutil.which(tool))
        return subprocess.run(["/bin/sh", ROOT / "compiler/packaging/need-packages.sh", *groups], text=True,
                              env={"PATH": str(self.folder)}, capture_output=True, check=False)

    def pose_as_debian(self, lacking, user):
        self.stand_in("dpkg-query", f'shift 3; for p; do [ $p = {lacking} ] || echo "installed $p"; done')
        self.stand_in("apt-get", 'echo "apt-get $*" >&2')
        self.stand_in("sudo", 'printf "sudo " >&2; "$@"')
        self.stand_in("id", f"echo {user}")

    def test_does_nothing_if_all_is_there(self):
        self.pose_as_debian("nothing", 0)
        done = self.need("build", "test", "lint", "bench", "validate", "fuzz", "deb")
        self.assertEqual((done.returncode, done.stdout, done.stderr), (0, "", ""))

    def test_installs_only_what_is_missing(self):
        self.pose_as_debian("flex", 1000)
        self.assertRegex(self.need("build", "fuzz").stderr, "^Installing missing Debian packages: flex\n"
                         "sudo apt-get .*update\nsudo apt-get .*install --no-install-recommends flex\n$")

    def test_names_what_is_needed_elsewhere(self):
        done = self.need("build")
        self.assertEqual(done.returncode, 1)
        self.assertIn("libhdf5-dev", done.stderr)
        self.assertIn("    bison\n", done.stderr)

    def test_refuses_an_unknown_group(self):
        self.assertEqual(self.need("build", "biuld").returncode, 2)
