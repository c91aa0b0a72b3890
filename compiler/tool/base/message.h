/* Messages that have no place in a source file. All go to standard error. */
#ifndef SPHC_MESSAGE_H
#define SPHC_MESSAGE_H

#include "front/diagnostic.h"
#include "sphc/status.h"
#include "tool/base/words.h"

/* Both give their status back. */
SphStatus bad_input(const char *pattern, ...) PRINTS(1);
SphStatus bad_usage(const char *pattern, ...) PRINTS(1);
void warn_user(const char *pattern, ...) PRINTS(1);
/* The likely cure for the message before. */
void advise(const char *pattern, ...) PRINTS(1);

/* The candidate that was most likely meant, or NULL. */
const char *nearest_word(const char *typed, Words candidates);
/* Advises the nearest candidate, or else `otherwise`. */
void advise_nearest(const char *typed, Words candidates, const char *otherwise);

#endif
