#include "base/error.h"
#include "tool/base/arguments.h"
#include "tool/base/inputs.h"
#include "tool/base/message.h"
#include "tool/build/launch.h"
#include "tool/commands/commands.h"

static SphStatus check_choices(const char *output, bool mpi, bool shared) {
    if (mpi && shared) return bad_usage("--mpi and --shared do not go together");
    if (output) return SPH_OK;
    bad_usage("`sphc build` needs a name for what it builds");
    advise("add -o %s", shared ? "libsolver.so" : "solver");
    return SPH_BAD_USAGE;
}

SphStatus command_build(int argc, char **argv) {
    Request request = {.all_outputs = true, .embed_sources = true};
    const char *output = NULL, *precision = NULL;
    bool mpi = false, shared = false;
    const Option options[] = {
        {"-o", .value = &output}, {"--precision", .value = &precision}, {"--walls", .value = &request.walls},
        {"--mpi", .flag = &mpi},  {"--shared", .flag = &shared},        {0}};
    Words operands = {0};
    SPH_TRY(read_arguments(argc, argv, options, &operands));
    SPH_TRY(expect_operands(argv[0], operands, 2, 2));
    SPH_TRY(check_choices(output, mpi, shared));
    SPH_TRY(request_variant(&request, NULL, precision));
    SPH_TRY(load_request(operands.at[0], operands.at[1], &request));
    SPH_TRY(protect_inputs(&request, output));
    Built built;
    SPH_TRY(build_request(&request,
                          mpi      ? PRODUCT_MPI_SOLVER
                          : shared ? PRODUCT_SHARED_LIBRARY
                                   : PRODUCT_SOLVER,
                          &built));
    return save_file(output, built.binary, 0777);
}
