#include "io/json.h"

#include <math.h>
#include <string.h>

#include "io/value.h"

int sph_utf8_length(const char *text) {
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80) return 1;
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8) return 0;
    const int length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    unsigned code = bytes[0] & (0x7FU >> length);
    for (int k = 1; k < length; k++) {
        if ((bytes[k] & 0xC0) != 0x80) return 0;
        code = code << 6 | (bytes[k] & 0x3FU);
    }
    return code >= least[length] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) ? length : 0;
}

/* A byte that is not UTF-8 is taken as Latin-1. */
static void put_string(FILE *out, const char *text) {
    fputc('"', out);
    while (*text) {
        const int length = sph_utf8_length(text);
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

const char *sph_json_skip_string(const char *at) {
    if (*at++ != '"') return NULL;
    for (; *at && *at != '"'; at++)
        if (*at == '\\' && at[1]) at++;
    return *at ? at + 1 : NULL;
}

static const char *skip_space(const char *at) {
    return at + strspn(at, " \t\r\n");
}

const char *sph_json_find(const char *document, const char *key) {
    const size_t length = strlen(key);
    long depth = 0;
    for (const char *at = document; at && *at;) {
        if (*at != '"') {
            depth += (*at == '{' || *at == '[') - (*at == '}' || *at == ']');
            at++;
            continue;
        }
        const char *end = sph_json_skip_string(at);
        const bool matches = end && (size_t)(end - at) == length + 2 && strncmp(at + 1, key, length) == 0;
        if (depth == 1 && matches && *skip_space(end) == ':') return skip_space(skip_space(end) + 1);
        at = end;
    }
    return NULL;
}
