"""Each folder includes only from those before it, so there is no cycle."""
import re
import unittest
from pathlib import Path

RUNTIME = ("include base particles domain neighbours execute step geometry geometry/formats setup "
           "io io/csv io/hdf5 io/frames io/checkpoint io/folder api cli mpi").split()
COMPILER = ("support front graph check ir emit/c emit/latex emit/reference . "
            "tool/base tool/build tool/report tool/verify tool/compare tool/export tool/commands").split()
ORDER = [Path("runtime", folder) for folder in RUNTIME] + [Path("compiler", folder) for folder in COMPILER]
ROOTS = [Path("compiler"), Path("runtime"), Path("runtime/include")]
MADE_BY_THE_BUILD = {"front/parser.h": Path("compiler/front"), "build_facts.h": Path("compiler/support")}


def layer_of(path):
    folder = Path("runtime/include") if path.is_relative_to("runtime/include") else path.parent
    return ORDER.index(folder)


def included_by(path):
    for name in re.findall(r'#include "(.*)"', path.read_text()):
        found = [root / name for root in ROOTS if (root / name).exists()]
        yield found[0] if found else MADE_BY_THE_BUILD[name] / "made.h"


class Layers(unittest.TestCase):
    def test_includes_point_down(self):
        files = [path for root in ROOTS[:2] for path in root.rglob("*.[chyl]") if "packaging" not in path.parts]
        self.assertGreater(len(files), 200)
        upward = [f"{path} includes {header}" for path in files for header in included_by(path)
                  if layer_of(header) > layer_of(path)]
        self.assertEqual(upward, [])
