/* The commands that print what the compiler made: `emit` and `explain`. */
#include <string.h>

#include "base/error.h"
#include "emit/latex/latex.h"
#include "tool/base/arguments.h"
#include "tool/base/inputs.h"
#include "tool/base/message.h"
#include "tool/base/text.h"
#include "tool/commands/commands.h"

typedef struct {
    Request request;
    Words operands;
    const char *dim, *precision, *fields, *output;
    bool latex;
    const Compilation *compilation;
} Job;

static SphStatus check_dim(const Job *job) {
    const int dim = compilation_dim(job->compilation);
    if (!job->dim || job->request.dim == dim) return SPH_OK;
    bad_usage("--dim is %s, but the case '%s' is in %d-D", job->dim, name_of(job->request.problem), dim);
    advise("leave --dim out: a case sets the dimension");
    return SPH_BAD_USAGE;
}

static SphStatus compile_job(int argc, char **argv, const Option *options, Job *job) {
    SPH_TRY(read_arguments(argc, argv, options, &job->operands));
    const Words operands = job->operands;
    SPH_TRY(expect_operands(argv[0], operands, 1, 2));
    SPH_TRY(request_variant(&job->request, job->dim, job->precision));
    if (job->request.reference && (job->latex || job->request.dump || job->request.single_precision))
        return bad_usage(
            "--reference prints plain C in double precision: leave out --latex, --dump and --precision");
    SPH_TRY(load_request(operands.at[0], operands.count > 1 ? operands.at[1] : NULL, &job->request));
    if (job->output) SPH_TRY(protect_inputs(&job->request, job->output));
    if (job->fields) request_outputs(&job->request, job->fields);
    job->compilation = compile(&job->request);
    return job->compilation ? check_dim(job) : SPH_BAD_INPUT;
}

/* Without folders or -o, so that the C is the same wherever it is made and put. */
static const char *heading_command(const Job *job) {
    Words words = WORDS("sphc", "emit");
    for (int k = 0; k < job->operands.count; k++) PUSH(words, path_name(job->operands.at[k]));
    if (!job->request.problem)
        words_append(&words, WORDS("--dim", format("%d", compilation_dim(job->compilation))));
    if (job->request.single_precision) words_append(&words, WORDS("--precision", "single"));
    if (job->request.reference) PUSH(words, "--reference");
    if (job->request.walls) words_append(&words, WORDS("--walls", path_name(job->request.walls)));
    if (job->fields) words_append(&words, WORDS("--fields", job->fields));
    return words_quoted(words);
}

static Bytes emitted(const Job *job) {
    Text *text = text_begin();
    if (job->latex)
        emit_latex(compilation_findings(job->compilation), job->request.scheme, text->out);
    else
        emit_c(job->compilation, heading_command(job), text->out);
    return text_end(text);
}

SphStatus command_emit(int argc, char **argv) {
    Job job = {0};
    const Option options[] = {{"-o", .value = &job.output},
                              {"--dim", .value = &job.dim},
                              {"--precision", .value = &job.precision},
                              {"--walls", .value = &job.request.walls},
                              {"--fields", .value = &job.fields},
                              {"--latex", .flag = &job.latex},
                              {"--reference", .flag = &job.request.reference},
                              {"--dump", .value = &job.request.dump},
                              {0}};
    SPH_TRY(compile_job(argc, argv, options, &job));
    const Bytes text = emitted(&job);
    if (job.output && strcmp(job.output, "-") != 0) return save_file(job.output, text, 0666);
    fwrite(text.data, 1, text.size, stdout);
    return SPH_OK;
}

SphStatus command_explain(int argc, char **argv) {
    Job job = {0};
    const Option options[] = {{"--dim", .value = &job.dim},
                              {"--precision", .value = &job.precision},
                              {"--walls", .value = &job.request.walls},
                              {"--fields", .value = &job.fields},
                              {0}};
    SPH_TRY(compile_job(argc, argv, options, &job));
    explain(job.compilation, stdout);
    return SPH_OK;
}
