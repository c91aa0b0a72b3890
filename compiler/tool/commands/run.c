#include "base/error.h"
#include "tool/base/arguments.h"
#include "tool/base/inputs.h"
#include "tool/build/launch.h"
#include "tool/commands/commands.h"

SphStatus command_run(int argc, char **argv) {
    Words operands = {0}, options = {0};
    SPH_TRY(read_run_arguments(argc, argv, (const Option[]){{0}}, &operands, &options));
    SPH_TRY(check_run_options(options));
    SPH_TRY(expect_operands(argv[0], operands, 2, 2));
    Request request = {0};
    SPH_TRY(load_request(operands.at[0], operands.at[1], &request));
    Solver solver;
    SPH_TRY(solver_for(request, options, &solver));
    return solver_become(&solver, options);
}
