"""A C compiler that plants a fault in the fast path, and leaves the reference alone: CC="python3 plant.py FAULT"."""
import os
import sys
from pathlib import Path

INCLUDE = "#include <sphc/generated.h>\n"
PARTICLE, STEP = 37, 7
FAULTS = {
    # Each fused product is too large in its tenth digit.
    "arithmetic": "#define sph_fma(a, b, c) sph_fma((a) * (1 + 1e-9), b, c)\n",
    # All that is stored for one particle is too large in its seventh digit, from the end of one step to the next.
    "particle": f"""
        #define IS_HIT(c) (sph_equal(sph_load(work->array[SPH_ID], c), sph_all({PARTICLE})) & \\
                           sph_equal(sph_all(work->uniform[SPH_STEP]), sph_all({STEP - 1})))
        #define sph_store(array, c, value) \\
            sph_store(array, c, (value) * sph_select(IS_HIT(c), sph_all(1 + 1e-6), sph_all(1)))
        """,
    # Nothing seems to move, so the neighbour lists are never rebuilt.
    "lists": """
        static SphNative faulty;
        static double nowhere(const double *const *a, const double *const *b, int first, int end) { return 0; }
        __attribute__((constructor)) static void plant(void) { faulty = sph_native; faulty.farthest = nowhere; }
        #define sph_native faulty
        """,
}


def compiler_with(fault: str) -> str:
    return f"'{sys.executable}' '{Path(__file__).resolve()}' {fault}"


def main() -> None:
    fault, *arguments = sys.argv[1:]
    for source in (Path(argument) for argument in arguments if argument.endswith(".c")):
        text = source.read_text(encoding="utf-8")
        if "sphc/reference.h" not in text:
            source.write_text(text.replace(INCLUDE, INCLUDE + FAULTS[fault] + "\n"), encoding="utf-8")
    os.execvp("cc", ["cc", *arguments])


if __name__ == "__main__":
    main()
