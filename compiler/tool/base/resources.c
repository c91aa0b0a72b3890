#include "tool/base/resources.h"

#include "build_facts.h"
#include "tool/base/files.h"
#include "tool/base/message.h"

static const char *own_folder(void) {
    const char *executable = path_resolved("/proc/self/exe");
    return executable ? path_folder(executable) : ".";
}

static Resources under(const char *shipped, const char *headers, const char *archives) {
    return (Resources){path_join(shipped, "schemes"), path_join(shipped, "examples"),
                       path_join(shipped, "schemes/lib"), headers, archives};
}

static Resources in_build_tree(const char *build) {
    const char *written = path_join(build, SPHC_ROOT_FROM_BUILD), *resolved = path_resolved(written);
    const char *root = resolved ? resolved : written;
    return under(root, path_join(root, "runtime/include"), build);
}

static Resources installed_at(const char *prefix) {
    return under(path_join(prefix, "share/sphc"), path_join(prefix, "include"), path_join(prefix, "lib"));
}

const Resources *resources(void) {
    const char *folder = own_folder();
    Resources *found = NEW(Resources);
    const bool is_build_tree = is_file(path_join(folder, "libsphc.a"));
    *found = is_build_tree ? in_build_tree(folder) : installed_at(path_folder(folder));
    return found;
}

SphStatus resources_check(void) {
    const char *prelude = path_join(resources()->library, "prelude.sph");
    if (is_file(prelude)) return SPH_OK;
    bad_input("cannot find the files that come with sphc, such as '%s'", prelude);
    advise("use `make install` or a symbolic link; a copy of the executable alone cannot work");
    return SPH_BAD_INPUT;
}
