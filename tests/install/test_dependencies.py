"""Building against libraries as other systems have them."""
import hashlib
import struct
from pathlib import Path

from .main_job import ROOT, run
from .test_install import BUILD, InScratchFolder

# Nettle 4 dropped the length from its digest functions.
NETTLE_4 = {
    "version.h": "#define NETTLE_VERSION_MAJOR 4\n",
    "sha2.h": """#include_next <nettle/sha2.h>
#undef sha256_digest
static inline void sha256_digest(struct sha256_ctx *hash, uint8_t *digest) { nettle_sha256_digest(hash, 32, digest); }
""",
}
PRINT_DIGEST = """#include <stdio.h>
#include "tool/build/cache_key.h"
int main(void) { return puts(digest_of(bytes_of("abc"))) < 0; }
"""
LOAD_HDF5 = """#include <stdio.h>
#include "io/hdf5/h5_library.h"
int main(void) {
    SphError error;
    if (!sph_h5_load(&error)) return fputs(error.message, stderr), 1;
    FILE *maps = fopen("/proc/self/maps", "r");
    for (int c; (c = getc(maps)) != EOF;) putchar(c);
}
"""
COMPILE = ["cc", "-D_GNU_SOURCE", *(f"-I{ROOT / folder}" for folder in ("compiler", "runtime", "runtime/include"))]


class Dependencies(InScratchFolder):
    def run_program(self, text, *words):
        (self.folder / "main.c").write_text(text)
        run(*COMPILE, self.folder / "main.c", *words, BUILD / "libsphc.a", "-ldl", "-lm", "-o", self.folder / "main")
        return run(self.folder / "main")

    def test_nettle_4(self):
        (self.folder / "nettle").mkdir()
        for name, text in NETTLE_4.items():
            (self.folder / "nettle" / name).write_text(text)
        users = [path for path in ROOT.glob("compiler/**/*.c") if "nettle/sha2.h" in path.read_text()]
        digest = self.run_program(PRINT_DIGEST, "-isystem", self.folder, *users, BUILD / "libcompiler.a", "-lnettle",
                                  "-ljansson")
        self.assertEqual(digest.strip(), hashlib.sha256(struct.pack("N", 3) + b"abc").hexdigest())

    def hdf5_module(self):
        """An HDF5 with no hdf5.pc, in lib64, under a name that the loader cannot find by itself."""
        module = self.folder / "hdf5"
        (module / "lib64").mkdir(parents=True)
        (module / "include").symlink_to(run("pkg-config", "--cflags-only-I", "hdf5").split()[0].removeprefix("-I"))
        real = Path((BUILD / "hdf5-path").read_text().strip())
        run("cc", "-shared", "-xc", "/dev/null", "-xnone", "-Wl,--no-as-needed,-soname,libhdf5.so.999", real, "-o",
            module / "lib64/libhdf5.so.999")
        (module / "lib64/libhdf5.so").symlink_to("libhdf5.so.999")
        return module

    def test_hdf5_from_a_module(self):
        module, loader = self.hdf5_module(), self.folder / "build/runtime/io/hdf5/h5_library.o"
        (self.folder / "pc").mkdir()
        for name in ("jansson", "nettle"):
            (self.folder / f"pc/{name}.pc").symlink_to(run("pkg-config", "--path", name).strip())
        make = "make", "-s", "-C", ROOT, f"BUILD={self.folder}/build", loader
        without_hdf5 = {"PKG_CONFIG_LIBDIR": f"{self.folder}/pc", "PKG_CONFIG_PATH": ""}
        with self.assertRaisesRegex(AssertionError, "or set HDF5_DIR"):
            run(*make, HDF5_DIR="", **without_hdf5)
        run(*make, HDF5_DIR=str(module), **without_hdf5)
        self.assertIn(f"{module}/lib64/libhdf5.so.999", self.run_program(LOAD_HDF5, f"-I{module}/include", loader))
