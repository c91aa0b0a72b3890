/* Users' text, made safe to stand in a page or a plot. */
#ifndef SPHC_ESCAPE_H
#define SPHC_ESCAPE_H

/* For an element's content or a quoted attribute. */
const char *html(const char *text);
/* A gnuplot string expression, quotes included, in which nothing is substituted or run. */
const char *gnuplot_string(const char *text);
/* Letters, digits and underscores alone, and short. */
const char *file_stem(const char *text);
/* All but letters and digits become underscores. */
const char *plain_name(const char *text);

/* Such as 0.25 or 1.2×10<sup>−5</sup>; a dash for NaN. */
const char *html_number(double value, int digits);
/* With the exponent always shown, so that a column of errors lines up. */
const char *html_scientific(double value, int digits);
const char *html_count(double value);
/* Such as m<sup>2</sup>/s. */
const char *html_unit(const char *unit);

#endif
