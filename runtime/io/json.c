#include "io/json.h"

#include <math.h>

#include "base/utf8.h"
#include "io/value.h"

/* A byte that is not UTF-8 is taken as Latin-1. */
static void put_string(FILE *out, const char *text) {
    fputc('"', out);
    while (*text) {
        const int length = sph_utf8_length_at(text);
        if (length == 0 || (unsigned char)*text < ' ')
            fprintf(out, "\\u%04x", (unsigned char)*text);
        else
            fprintf(out, "%s%.*s", *text == '"' || *text == '\\' ? "\\" : "", length, text);
        text += length ? length : 1;
    }
    fputc('"', out);
}

static void begin_member(SphJson *json, const char *key) {
    if (json->has_member) fputc(',', json->out);
    if (json->depth > 0 && json->depth <= json->spread)
        fprintf(json->out, "\n%*s", 2 * json->depth, "");
    else if (json->has_member)
        fputc(' ', json->out);
    json->has_member = true;
    if (!key) return;
    put_string(json->out, key);
    fputs(": ", json->out);
}

void sph_json_open(SphJson *json, const char *key, char bracket) {
    begin_member(json, key);
    fputc(bracket, json->out);
    json->depth++;
    json->has_member = false;
}

void sph_json_close(SphJson *json, char bracket) {
    if (json->has_member && json->depth <= json->spread) fprintf(json->out, "\n%*s", 2 * json->depth - 2, "");
    fputc(bracket, json->out);
    json->depth--;
    json->has_member = true;
}

void sph_json_verbatim(SphJson *json, const char *key, const char *text) {
    begin_member(json, key);
    fputs(text ? text : "null", json->out);
}

void sph_json_text(SphJson *json, const char *key, const char *text) {
    sph_json_verbatim(json, key, text ? "" : NULL);
    if (text) put_string(json->out, text);
}

void sph_json_number(SphJson *json, const char *key, double value) {
    const SphName digits = sph_number(value);
    sph_json_verbatim(json, key, isfinite(value) ? digits.text : NULL);
}

void sph_json_bool(SphJson *json, const char *key, bool value) {
    sph_json_verbatim(json, key, value ? "true" : "false");
}

void sph_json_numbers(SphJson *json, const char *key, const double *values, int count) {
    sph_json_open(json, key, '[');
    for (int k = 0; k < count; k++) sph_json_number(json, NULL, values[k]);
    sph_json_close(json, ']');
}

void sph_json_tensor(SphJson *json, const char *key, const double *values, int rank, int size) {
    if (rank == 0)
        sph_json_number(json, key, values[0]);
    else
        sph_json_numbers(json, key, values, size);
}
