/* Formulas on the rows of a user's table, written as in a .sph file. They see its columns, in SI units if the
 * header gives theirs, and then the parameters of a run. */
#ifndef SPHC_ROW_FORMULA_H
#define SPHC_ROW_FORMULA_H

#include "check/unit.h"
#include "io/csv/table.h"
#include "tool/report/records.h"

typedef struct RowFormula RowFormula;

/* A column's name, without its unit. */
const char *column_title(const SphTable *table, int column);
/* The column of this title, whatever its case; -1 if there is not exactly one. */
int column_titled(const SphTable *table, const char *title);

/* Each gives NULL after an error. The text is the value of an option, and holds `count` formulas. */
const RowFormula *const *row_formulas(const char *option, const char *text, int count, const SphTable *table,
                                      const Run *run);
const RowFormula *row_formula_of_column(const SphTable *table, int column);

/* NaN if a cell that it needs holds no number. A condition gives 0 or 1. */
double row_value(const RowFormula *formula, const double *row);
/* Known only for a lone column whose header gives one. */
Unit row_unit(const RowFormula *formula);
/* Quietly; false if the text is no unit. */
bool read_unit(const char *text, Unit *unit, double *factor);

#endif
