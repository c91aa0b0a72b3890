"""Runs the commands and checks the examples of README.md and docs/*.md.

Each page gets a scratch folder. A block with a `scheme` or `case` line is saved there and checked, any other `sph`
block must parse, and an `sh` block must succeed. A comment on the line before a block changes that:

    <!-- slow -->           its sphc commands stop at the C compiler, and nothing else runs (unless SLOW=1)
    <!-- not run -->        it is left alone
    <!-- file: NAME -->     it is saved under that name
    <!-- append: NAME -->   it is added to the end of that file
    <!-- with: SCHEME -->   the case is checked with this scheme

In a tutorial, a command within the text that names a .sph file is rehearsed too, on the files as they are at the end.

PAGES in the environment picks pages.
"""
import os
import re
import shlex
import subprocess
import tempfile
import unittest
from collections import namedtuple
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SPHC = Path(os.environ.get("SPHC", ROOT / "build/sphc")).resolve()
BLOCK = re.compile(r"^(?P<marks>(?: *<!--.*-->\n+)*)(?P<indent> *)```(?P<language>\w*)\n(?P<text>(?s:.*?))^ *```$", re.M)
HEADING = re.compile(r"^(scheme|case) +(\w+)(?: +extends +\S+)? *(#.*)?$", re.M)
LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]*))?\)")
REACHED_COMPILER = "reached the C compiler"

Block = namedtuple("Block", "line marks language text")

# A page may tell its reader to run make; the target must exist.
MAKE = """make() {
    for word; do
        case $word in -* | *=*) continue ;; check-*/*) ls "$ROOT/tests/${word#check-}".* >/dev/null ;;
        *) grep -qE "^([-a-z]+ )*$word( [-a-z]+)*:" "$ROOT"/Makefile "$ROOT"/*/*.mk "$ROOT"/*/*/*.mk ;; esac
    done
}
"""


def pages():
    chosen = os.environ.get("PAGES", "").split()
    return [ROOT / page for page in chosen] or [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))]


def blocks_of(text):
    for match in BLOCK.finditer(text):
        marks = dict(mark.partition(": ")[::2] for mark in re.findall(r"<!-- *(.*?) *-->", match["marks"]))
        body = re.sub(f"(?m)^{match['indent']}", "", match["text"])
        yield Block(text.count("\n", 0, match.start("text")), marks, match["language"], body)


def commands_in_prose(text):
    for match in re.finditer(r"`(sphc [^`]*\.sph\b[^`]*)`", text):
        yield Block(text.count("\n", 0, match.start()) + 1, {"slow": ""}, "sh", " ".join(match[1].split()))


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def sphc_commands(script):
    """The arguments of each line that starts sphc, up to any pipe or redirection."""
    for line in script.replace("\\\n", " ").splitlines():
        found = re.match(r"\s*(?:\w+=\S+ +)*(?:\./)?(?:build/)?sphc +([^|>&;]*)", line)
        if found and "$" not in found[1]:
            yield shlex.split(found[1], comments=True)


class Reader:
    """Follows one page from top to bottom."""

    def __init__(self, test, folder):
        self.test, self.folder, self.scheme = test, folder, "l_ipst_c"
        for name in ("schemes", "examples", "docs"):
            (folder / name).symlink_to(ROOT / name)
        (folder / "runtime").symlink_to(ROOT / "runtime")
        (folder / "build").symlink_to(SPHC.parent)
        self.environment = {**os.environ, "ROOT": str(ROOT), "PATH": f"{SPHC.parent}:/usr/bin:{os.environ['PATH']}"}

    def run(self, *command, **variables):
        return subprocess.run(command, cwd=self.folder, env={**self.environment, **variables}, text=True,
                              stdin=subprocess.DEVNULL, capture_output=True, check=False)

    def succeed(self, *command):
        done = self.run(*command)
        self.test.assertEqual(done.returncode, 0, done.stderr)

    def check_source(self, block, kind, name):
        path = block.marks.get("file", f"{name}.sph")
        (self.folder / path).write_text(block.text)
        if kind == "scheme":
            self.scheme = path
        self.succeed(SPHC, "check", path, *([block.marks.get("with", self.scheme)] if kind == "case" else []))

    def check_fragment(self, block):
        """A file's missing `scheme` line is noticed only once it has parsed."""
        (self.folder / "fragment.sph").write_text(block.text)
        self.test.assertIn("has no `scheme` line", self.run(SPHC, "explain", "fragment.sph").stderr)

    def rehearse(self, block):
        compiler = self.folder / "no-compiler"
        compiler.write_text(f"#!/bin/sh\necho {REACHED_COMPILER} >&2\nexit 1\n")
        compiler.chmod(0o755)
        for arguments in sphc_commands(block.text):
            done = self.run(SPHC, *arguments, CC=str(compiler))
            reads_results = arguments[0] in ("report", "export") or (arguments[0] == "compare" and "--out" in block.text)
            lacks_results = reads_results and done.returncode == 1
            self.test.assertTrue(done.returncode == 0 or REACHED_COMPILER in done.stderr or lacks_results, done.stderr)

    def follow(self, block):
        heading = HEADING.search(block.text) if block.language in ("", "sph") else None
        if "not run" in block.marks:
            return
        if "append" in block.marks:
            with (self.folder / block.marks["append"]).open("a") as file:
                file.write(block.text)
        elif heading:
            self.check_source(block, heading[1], heading[2])
        elif "file" in block.marks:
            (self.folder / block.marks["file"]).write_text(block.text)
        elif block.language == "sph":
            self.check_fragment(block)
        elif block.language in ("sh", "bash") and "slow" in block.marks and not os.environ.get("SLOW"):
            self.rehearse(block)
        elif block.language in ("sh", "bash"):
            self.succeed("bash", "-e", "-o", "pipefail", "-c", MAKE + block.text)


class Docs(unittest.TestCase):
    def test_examples_and_commands_work(self):
        followed = 0
        for page in pages():
            with tempfile.TemporaryDirectory() as folder:
                reader = Reader(self, Path(folder))
                in_prose = commands_in_prose(page.read_text()) if page.name.startswith("tutorial") else []
                for block in [*blocks_of(page.read_text()), *in_prose]:
                    with self.subTest(f"{page.relative_to(ROOT)}:{block.line}"):
                        reader.follow(block)
                    followed += 1
        self.assertTrue(followed or "PAGES" in os.environ)

    def test_links_lead_somewhere(self):
        for page in pages():
            prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text()))
            for path, anchor in LINK.findall(prose):
                with self.subTest(f"{page.relative_to(ROOT)}: {path}#{anchor}"):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor and target.suffix == ".md":
                        self.assertIn(anchor, anchors_of(target))

    def test_every_command_and_option_is_documented(self):
        def help_of(*words):
            return subprocess.run([SPHC, *words, "--help"], capture_output=True, text=True, check=True).stdout

        manual = (ROOT / "docs/sphc.1").read_text().replace("\\-", "-")
        reference = "".join(page.read_text() for page in ROOT.glob("docs/*.md"))
        commands = re.findall(r"^  ([a-z]+)  ", help_of(), re.M)
        self.assertIn("converge", commands)
        for command in commands:
            for words in (f"sphc {command}", *re.findall(r"^  (-[-a-z]+)", help_of(command), re.M)):
                self.assertTrue(words in manual, f"the man page lacks {words}")
                self.assertTrue(words in reference, f"docs/ lacks {words}")

    def test_the_man_page_formats_without_warnings(self):
        done = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", ROOT / "docs/sphc.1"],
                              capture_output=True, text=True, check=True)
        self.assertEqual(done.stderr, "")
        self.assertIn("sphc converge SCHEME CASE -n N1,N2,... [options]", done.stdout)
