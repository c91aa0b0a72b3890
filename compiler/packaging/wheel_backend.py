"""The hooks of PEP 517. The wheel holds the module, with a whole installation of sphc in its folder `prefix`."""
from __future__ import annotations

import base64
import csv
import hashlib
import io
import os
import re
import subprocess
import sysconfig
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"^VERSION := (\S+)", (ROOT / "Makefile").read_text(encoding="utf-8"), re.MULTILINE)[0]
INFO = f"sphc-{VERSION}.dist-info"
# It needs this kind of machine, but any Python 3.
TAG = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
MODULE_IN_PREFIX = "lib/python3/dist-packages/sphc"


def _info_files() -> dict[str, str]:
    return {
        "METADATA": f"Metadata-Version: 2.1\nName: sphc\nVersion: {VERSION}\n"
                    "Summary: A compiler for smoothed particle hydrodynamics\nLicense: MIT\n"
                    "Requires-Python: >=3.8\nRequires-Dist: numpy\n",
        "WHEEL": f"Wheel-Version: 1.0\nGenerator: sphc\nRoot-Is-Purelib: false\nTag: {TAG}\n",
        "entry_points.txt": "[console_scripts]\nsphc = sphc.__main__:main\n",
        "LICENSE": (ROOT / "LICENSE").read_text(encoding="utf-8"),
    }


def _make(*words: str) -> None:
    subprocess.run(["make", "-s", f"-j{len(os.sched_getaffinity(0))}", *words], cwd=ROOT, check=True)


def _record(archive: zipfile.ZipFile) -> str:
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    for entry in archive.infolist():
        digest = base64.urlsafe_b64encode(hashlib.sha256(archive.read(entry)).digest()).rstrip(b"=")
        rows.writerow([entry.filename, f"sha256={digest.decode()}", entry.file_size])
    rows.writerow([f"{INFO}/RECORD", "", ""])
    return text.getvalue()


def pack(prefix: Path, wheel_directory: str) -> str:
    """Makes a wheel of what `make install` put under a prefix."""
    name, module = f"sphc-{VERSION}-{TAG}.whl", prefix / MODULE_IN_PREFIX
    with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(filter(Path.is_file, prefix.rglob("*"))):
            inside = path.relative_to(module) if module in path.parents else "prefix" / path.relative_to(prefix)
            archive.write(path, "sphc" / inside)
        for file, text in _info_files().items():
            archive.writestr(f"{INFO}/{file}", text)
        archive.writestr(f"{INFO}/RECORD", _record(archive))
    return name


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    Path(metadata_directory, INFO).mkdir()
    for file, text in _info_files().items():
        Path(metadata_directory, INFO, file).write_text(text, encoding="utf-8")
    return INFO


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    with tempfile.TemporaryDirectory() as stage:
        _make("install", "PREFIX=/sphc", f"DESTDIR={stage}", "PYTHON=")
        return pack(Path(stage, "sphc"), wheel_directory)


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    subprocess.run(["sh", "compiler/packaging/package.sh", "dist", os.path.abspath(sdist_directory), VERSION],
                   cwd=ROOT, check=True)
    return f"sphc-{VERSION}.tar.gz"
