/* Writes JSON that is valid whatever the texts and numbers. */
#ifndef SPHC_JSON_H
#define SPHC_JSON_H

#include <stdbool.h>
#include <stdio.h>

/* Start with {.out = stream}. Members down to the depth `spread` take a line each. */
typedef struct {
    FILE *out;
    int depth, spread;
    bool has_member;
} SphJson;

/* The key is NULL in an array and at the top. */
void sph_json_open(SphJson *json, const char *key, char bracket);
void sph_json_close(SphJson *json, char bracket);
/* A NULL text, or a number that is not finite, is null. */
void sph_json_text(SphJson *json, const char *key, const char *text);
void sph_json_number(SphJson *json, const char *key, double value);
void sph_json_bool(SphJson *json, const char *key, bool value);
void sph_json_numbers(SphJson *json, const char *key, const double *values, int count);
/* A number if the rank is 0, and otherwise an array of the components. */
void sph_json_tensor(SphJson *json, const char *key, const double *values, int rank, int size);
void sph_json_verbatim(SphJson *json, const char *key, const char *text);

#endif
