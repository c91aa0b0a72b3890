#include "tool/report/report.h"

#include <limits.h>
#include <unistd.h>

#include "base/error.h"
#include "tool/base/arguments.h"
#include "tool/base/message.h"
#include "tool/report/sections.h"

enum { MOST_FRAMES = 60, MOST_NAMED = 3 };

static SphStatus check_output(const char *path) {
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
    return runs.count ? format("%s on %s", distinct(runs, "scheme"), distinct(runs, "case")) : "Convergence";
}

static const char *summary_of(const Records *records) {
    const int runs = records->runs.count, studies = records->studies.count;
    Words parts = {0};
    if (runs == 1)
        PUSH(parts, format("A %d-D run in %s", records->runs.at[0]->dim, records->runs.at[0]->label));
    if (runs > 1) PUSH(parts, format("%d runs", runs));
    if (studies) PUSH(parts, format("%d convergence stud%s", studies, studies == 1 ? "y" : "ies"));
    return words_join(parts, " · ");
}

static SphStatus write_page(const Records *records, int frames, const char *path) {
    SPH_TRY(check_output(path));
    Page page;
    SPH_TRY(page_begin(&page));
    section_runs(&page, records->runs);
    section_convergence(&page, records);
    section_fields(&page, records->featured, frames);
    section_monitors(&page, records->runs);
    section_probes(&page, records->runs);
    section_equations(&page, records->featured);
    section_parameters(&page, records->featured);
    return page_finish(&page, heading_of(records->runs), summary_of(records), path);
}

SphStatus command_report(int argc, char **argv) {
    const char *output = NULL, *frames_text = NULL;
    const Option options[] = {{"-o", .value = &output}, {"--frames", .value = &frames_text}, {0}};
    Words folders = {0};
    int frames = 0;
    SPH_TRY(read_arguments(argc, argv, options, &folders));
    SPH_TRY(expect_operands(argv[0], folders, 1, INT_MAX));
    if (frames_text) SPH_TRY(read_integer("--frames", frames_text, 1, MOST_FRAMES, &frames));
    Records records;
    SphStatus status = records_load(folders, &records);
    if (status == SPH_OK)
        status = write_page(&records, frames, output ? output : path_join(folders.at[0], "report.html"));
    records_release(&records);
    return status;
}
