/* Messages of the form file:line:column: error: text, with the source underlined. */
#ifndef SPHC_DIAGNOSTIC_H
#define SPHC_DIAGNOSTIC_H

#include <stdbool.h>
#include <stdio.h>

#include "front/source.h"

#define PRINTS(at) __attribute__((format(printf, at, (at) + 1)))

/* A message that repeats an earlier one at the same place is dropped, with its notes and hints. */
void error_at(Span span, const char *pattern, ...) PRINTS(2);
void warning_at(Span span, const char *pattern, ...) PRINTS(2);
/* These add to the last error or warning: another place to look, and the likely cure. */
void note_at(Span span, const char *pattern, ...) PRINTS(2);
void hint(const char *pattern, ...) PRINTS(1);

/* Every call of error_at counts, shown or not. */
int error_count(void);
/* While muted, errors are counted but not shown; unmuting forgets them. Calls do not nest. */
void diagnostics_mute(bool muted);
/* Forgets all messages and sends later ones to `stream`; NULL means standard error. */
void diagnostics_reset(FILE *stream);

/* How far a typed name is from a candidate, or -1 if it is too far to suggest. Case alone counts 0. */
int spelling_distance(const char *typed, const char *candidate);
/* Whether a word is one of those in a list such as "sin cos tan". */
bool word_is_among(const char *word, const char *list);

#endif
