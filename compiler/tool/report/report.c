#include "tool/report/report.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "tool/base/arguments.h"
#include "tool/base/message.h"
#include "tool/report/sections.h"

enum { MOST_FRAMES = 60, USUALLY_ANIMATED = 30, MOST_ANIMATED = 500, MOST_NAMED = 3 };

SphStatus check_page_path(const char *path) {
    if (!is_folder(path_folder(path)))
        return bad_input("cannot write '%s': there is no folder '%s'", path, path_folder(path));
    const char *resolved = path_resolved(path);
    if (access(path, F_OK) != 0 ||
        (resolved && is_file(path) && (ends_with(resolved, ".html") || ends_with(resolved, ".htm"))))
        return SPH_OK;
    bad_usage("-o '%s' would overwrite something that is not a page", path);
    advise("choose a name that ends in .html");
    return SPH_BAD_USAGE;
}

static const char *distinct(RunList runs, const char *key) {
    Words names = {0};
    for (int k = 0; k < runs.count; k++)
        if (!words_contain(names, text_at(runs.at[k]->record, key)))
            PUSH(names, text_at(runs.at[k]->record, key));
    return names.count <= MOST_NAMED ? words_join(names, ", ") : format("%d %ss", names.count, key);
}

static const char *heading_of(RunList runs) {
    return runs.count ? format("%s on %s", distinct(runs, "scheme"), distinct(runs, "case")) : "Study";
}

static const char *summary_of(const Records *records) {
    const int runs = records->runs.count, studies = records->studies.count;
    Words parts = {0};
    if (runs == 1)
        PUSH(parts, format("A %d-D run in %s", records->runs.at[0]->dim, records->runs.at[0]->label));
    if (runs > 1) PUSH(parts, format("%d runs", runs));
    if (studies) PUSH(parts, format("%d convergence stud%s", studies, studies == 1 ? "y" : "ies"));
    if (records->sweeps.count)
        PUSH(parts, format("%d sweep%s", records->sweeps.count, records->sweeps.count == 1 ? "" : "s"));
    return words_join(parts, " · ");
}

static SphStatus write_page(const Records *records, const Choices *choices, const char *path) {
    SPH_TRY(check_page_path(path));
    Page page;
    SPH_TRY(page_begin(&page));
    section_runs(&page, records->runs);
    section_convergence(&page, records);
    section_sweeps(&page, records);
    section_fields(&page, records->featured, choices);
    section_monitors(&page, records->runs, choices);
    section_probes(&page, records->runs, choices);
    section_averages(&page, records->runs, choices->window);
    section_equations(&page, records->featured);
    section_parameters(&page, records->featured);
    return page_finish(&page, heading_of(records->runs), summary_of(records), path);
}

typedef struct {
    const char *output, *frames, *animate, *from, *to;
    MeasuredFileList measured;
} Asked;

static SphStatus choose(const Asked *asked, const Records *records, Choices *choices) {
    *choices = (Choices){.animated = records->runs.count == 1 ? USUALLY_ANIMATED : 0,
                         .has_window = asked->from || asked->to};
    if (asked->frames) SPH_TRY(read_integer("--frames", asked->frames, 1, MOST_FRAMES, &choices->frames));
    if (asked->animate)
        SPH_TRY(read_integer("--animate", asked->animate, 0, MOST_ANIMATED, &choices->animated));
    SPH_TRY(read_window(asked->from, asked->to, &choices->window));
    for (int k = 0; k < asked->measured.count; k++)
        SPH_TRY(measured_load(&asked->measured.at[k], records->runs, &choices->measured));
    return SPH_OK;
}

/* --measured may be repeated, and --using and --where belong to the one before them. So the arguments are
 * read in stretches, each from one --measured to the next. */
static SphStatus read_stretch(Words words, Asked *asked, Words *folders) {
    MeasuredFile file = {0};
    const Option options[] = {{"-o", .value = &asked->output},
                              {"--frames", .value = &asked->frames},
                              {"--animate", .value = &asked->animate},
                              {"--from", .value = &asked->from},
                              {"--to", .value = &asked->to},
                              {"--measured", .value = &file.argument},
                              {"--using", .value = &file.formulas},
                              {"--where", .value = &file.condition},
                              {0}};
    SPH_TRY(read_arguments(words.count, words_argv(words), options, folders));
    if (file.argument) PUSH(asked->measured, file);
    if (file.argument || (!file.formulas && !file.condition)) return SPH_OK;
    return bad_usage("--using and --where must follow the --measured that they belong to");
}

static SphStatus read_all_arguments(int argc, char **argv, Asked *asked, Words *folders) {
    Words words = WORDS(argv[0]);
    for (int k = 1; k < argc; k++) {
        const bool is_measured = strcmp(argv[k], "--measured") == 0 || starts_with(argv[k], "--measured=");
        if (is_measured && !words_contain(words, "--")) {
            SPH_TRY(read_stretch(words, asked, folders));
            words = WORDS(argv[0]);
        }
        PUSH(words, argv[k]);
    }
    SPH_TRY(read_stretch(words, asked, folders));
    return expect_operands(argv[0], *folders, 1, INT_MAX);
}

SphStatus command_report(int argc, char **argv) {
    Asked asked = {0};
    Words folders = {0};
    SPH_TRY(read_all_arguments(argc, argv, &asked, &folders));
    Records records;
    Choices choices;
    SphStatus status = records_load(folders, &records);
    if (status == SPH_OK) status = choose(&asked, &records, &choices);
    if (status == SPH_OK)
        status = write_page(&records, &choices,
                            asked.output ? asked.output : path_join(folders.at[0], "report.html"));
    records_release(&records);
    return status;
}
