/* Processors and memory limits that the machine at hand may not have. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/allowance.h"
#include "driver/mock.h"
#include "tool/build/toolchain.h"

TEST(each_processor_has_its_flag) {
    assert_string_equal(native_flag("x86_64"), "-march=native");
    assert_string_equal(native_flag("s390x"), "-march=native");
    assert_string_equal(native_flag("aarch64"), "-mcpu=native");
    assert_string_equal(native_flag("armv7l"), "-mcpu=native");
    assert_string_equal(native_flag("ppc64le"), "-mcpu=native");
}

/* The refusal is Clang's own, for a processor that it cannot be native to. */
TEST(a_compiler_that_refuses_the_flag_builds_without_it) {
    use_mock_compiler("echo ran");
    const char *picky =
        "for word; do case $word in -m*=native)\n"
        "    exec clang --target=aarch64-linux-gnu -march=native -fsyntax-only -xc /dev/null\n"
        "esac; done\n"
        "exec ${0%/*}/mock-cc \"$@\"";
    setenv("CC", write_script("picky-cc", picky), 1);
    const Outcome outcome = SPHC_OK("run", small_scheme(), small_case());
    assert_string_equal(outcome.out, "ran\n");
    assert_contains(outcome.err, "name this processor in CFLAGS");
    assert_null(strstr(compiler_arguments(), "native"));
    setenv("CFLAGS", "-mcpu=native", 1);
    assert_refused(SPHC("run", small_scheme(), small_case()), 1, "check CC and CFLAGS");
}

static void put(const char *path, const char *text) {
    assert_true(make_folders(path_folder(scratch(path)), 0700));
    write_scratch(path, text);
}

TEST(the_least_limit_above_a_job_holds) {
    put("v2/proc/self/cgroup", "0::/slurm/job_7/step_0\n");
    assert_true(isinf(sph_control_group_bytes(scratch("v2"))));
    put("v2/sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n");
    put("v2/sys/fs/cgroup/slurm/job_7/memory.max", "4000000000\n");
    put("v2/sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
    put("v2/sys/fs/cgroup/slurm/memory.max", "64000000000\n");
    assert_true(sph_control_group_bytes(scratch("v2")) == 4e9);
}

TEST(a_container_sees_its_limit_at_the_top) {
    put("v1/proc/self/cgroup", "5:pids:/other\n4:cpu,memory:/docker/a:b\nnonsense\n0::/\n");
    put("v1/sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1000\n");
    put("v1/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    assert_true(isinf(sph_control_group_bytes(scratch("v1"))));
    put("v1/sys/fs/cgroup/memory/memory.limit_in_bytes", "2000000000\n");
    assert_true(sph_control_group_bytes(scratch("v1")) == 2e9);
    assert_true(isinf(sph_control_group_bytes(scratch("nothing"))));
}

TEST(ranks_share_their_machine) {
    const SphAllowance alone = sph_memory_allowance();
    sph_share_machine(1 << 20);
    const SphAllowance shared = sph_memory_allowance();
    sph_share_machine(1);
    assert_true(isfinite(alone.bytes) && shared.bytes < alone.bytes / 1000);
    assert_contains(shared.cause, "among 1048576 ranks");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_processor_has_its_flag),
        cmocka_unit_test(a_compiler_that_refuses_the_flag_builds_without_it),
        cmocka_unit_test(the_least_limit_above_a_job_holds),
        cmocka_unit_test(a_container_sees_its_limit_at_the_top),
        cmocka_unit_test(ranks_share_their_machine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
