#include "tool/report/history.h"

#include <math.h>

#include "tool/report/columns.h"

const char *history_list(bool is_probe) {
    return is_probe ? "probes" : "monitors";
}

static int64_t points_in(const SphColumns *columns) {
    const double *point = columns->column[HISTORY_POINT];
    int64_t points = 1;
    while (points < columns->rows && point[points] > point[points - 1]) points++;
    return points;
}

SphStatus history_load(const Run *run, const json_t *entry, bool is_probe, const char *column,
                       History *history, SphError *error) {
    *history = (History){is_probe, run->dim, .names = column ? WORDS(column) : texts_at(entry, "columns")};
    Words names = is_probe ? WORDS("t", "point") : WORDS("t");
    if (is_probe) words_append(&names, position_columns(run));
    words_append(&names, history->names);
    SPH_TRY(columns_load(run, text_at(entry, "file"), names, &history->columns, error));
    history->points = is_probe ? points_in(&history->columns) : 1;
    return SPH_OK;
}

const double *history_values(const History *history, int component) {
    return history->columns.column[history->columns.count - history->names.count + component];
}

int history_axis(const History *history) {
    int longest = 0;
    double most = 0;
    for (int axis = 0; axis < history->dim; axis++) {
        const double *position = history->columns.column[HISTORY_POSITION + axis];
        const double length = fabs(position[history->points - 1] - position[0]);
        if (length > most) longest = axis;
        most = fmax(most, length);
    }
    return longest;
}
