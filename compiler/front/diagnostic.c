#include "front/diagnostic.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "front/encoding.h"
#include "support/arena.h"

enum { MAX_SHOWN = 20, MESSAGE_BYTES = 2000, BYTES_BEFORE = 70, LINE_BYTES = 140, TAB_WIDTH = 4 };

typedef struct {
    const char *label, *colour;
} Severity;
static const Severity ERROR = {"error", "1;31"}, WARNING = {"warning", "1;35"};
static const Severity NOTE = {"note", "1;36"}, HINT = {"hint", "1;32"};

/* The fingerprints of the messages of one severity that were shown. */
typedef struct {
    uint64_t seen[MAX_SHOWN];
    int count;
    bool overflowed;
} History;

static struct {
    FILE *stream;
    History errors, warnings;
    int error_count, count_before_muting;
    bool muted, last_was_shown;
} state;

static FILE *output(void) {
    return state.stream ? state.stream : stderr;
}

static void set_colour(const char *colour) {
    const char *terminal = getenv("TERM"), *refusal = getenv("NO_COLOR");
    if ((refusal && *refusal) || (terminal && !strcmp(terminal, "dumb"))) return;
    if (isatty(fileno(output()))) fprintf(output(), "\033[%sm", colour);
}

/* Those that move the cursor or turn the direction of writing. */
static bool is_control(uint32_t c) {
    return c < ' ' || (c >= 0x7F && c < 0xA0) || (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

/* Gives the number of columns written. */
static int put_text(const char *at, const char *end) {
    int width = 0;
    while (at < end) {
        const uint32_t character = next_character(&at, end);
        char bytes[5] = {0};
        encode_character(is_control(character) ? '?' : character, bytes);
        fputs(character == '\t' ? "    " : character == '\n' ? "\n" : bytes, output());
        width += character == '\t' ? TAB_WIDTH : 1;
    }
    return width;
}

static const char *character_start(const char *at) {
    while ((*at & 0xC0) == 0x80) at--;
    return at;
}

static const char *earlier(const char *a, const char *b) {
    return a < b ? a : b;
}

/* Both ends of a long message stay, since a long name or formula may stand in its middle. */
static void put_message(const char *text) {
    const char *end = text + strlen(text);
    if (end - text > MESSAGE_BYTES) {
        put_text(text, text + MESSAGE_BYTES / 8);
        fputs(" ... ", output());
        text = end - MESSAGE_BYTES / 8;
    }
    put_text(text, end);
    fputc('\n', output());
}

static void put_underline(int indent, int width, Severity severity) {
    fprintf(output(), "%*s", indent, "");
    set_colour(severity.colour);
    fputc('^', output());
    for (int k = 1; k < width; k++) fputc('~', output());
    set_colour("0");
    fputc('\n', output());
}

static void put_excerpt(Span span, Severity severity) {
    const char *text = span.source->text, *start = text + span.start;
    const char *line = text + span.source->line_starts[span_line(span) - 1],
               *line_end = strchrnul(start, '\n');
    const bool clips_start = line_end - line > LINE_BYTES && start - line > BYTES_BEFORE;
    const char *first = clips_start ? character_start(start - BYTES_BEFORE) : line;
    const char *last = line_end - first > LINE_BYTES ? character_start(first + LINE_BYTES) : line_end;
    const char *end = span.end > span.start ? earlier(text + span.end, last) : start;
    const int margin = fprintf(output(), "%5d ", span_line(span));
    fputs(clips_start ? "| ..." : "| ", output());
    const int indent = (clips_start ? 3 : 0) + put_text(first, start);
    const int width = put_text(start, end);
    put_text(end, last);
    fprintf(output(), "%s\n%*s| ", last < line_end ? "..." : "", margin, "");
    put_underline(indent, width, severity);
}

static void put_label(Severity severity) {
    set_colour(severity.colour);
    fprintf(output(), "%s:", severity.label);
    set_colour("0");
    fputc(' ', output());
}

static void show(Span span, Severity severity, const char *text) {
    const char *place =
        span.source ? format("%s:%d:%d: ", span.source->path, span_line(span), span_column(span)) : "sphc: ";
    set_colour("1");
    put_text(place, place + strlen(place));
    put_label(severity);
    put_message(text);
    if (span.source) put_excerpt(span, severity);
    fflush(output());
}

static uint64_t mix(uint64_t hash, const char *text) {
    while (*text) hash = (hash ^ (unsigned char)*text++) * 0x100000001B3U;
    return hash;
}

static bool admit(History *history, Span span, const char *text, Severity severity) {
    const uint64_t place = mix((uint64_t)span.start << 32, span.source ? span.source->path : "");
    const uint64_t fingerprint = mix(place, text);
    for (int k = 0; k < history->count; k++)
        if (history->seen[k] == fingerprint) return false;
    history->overflowed = history->count == MAX_SHOWN;
    if (history->overflowed)
        show((Span){0}, NOTE, format("only the first %d %ss are shown", MAX_SHOWN, severity.label));
    else
        history->seen[history->count++] = fingerprint;
    return !history->overflowed;
}

__attribute__((format(printf, 4, 0))) static void report(History *history, Severity severity, Span span,
                                                         const char *pattern, va_list arguments) {
    state.last_was_shown = false;
    if (state.muted || history->overflowed) return;
    const char *text = format_list(pattern, arguments);
    state.last_was_shown = admit(history, span, text, severity);
    if (state.last_was_shown) show(span, severity, text);
}

void error_at(Span span, const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    state.error_count++;
    report(&state.errors, ERROR, span, pattern, arguments);
    va_end(arguments);
}

void warning_at(Span span, const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    report(&state.warnings, WARNING, span, pattern, arguments);
    va_end(arguments);
}

void note_at(Span span, const char *pattern, ...) {
    if (!state.last_was_shown) return;
    va_list arguments;
    va_start(arguments, pattern);
    show(span, NOTE, format_list(pattern, arguments));
    va_end(arguments);
}

void hint(const char *pattern, ...) {
    if (!state.last_was_shown) return;
    va_list arguments;
    va_start(arguments, pattern);
    fputs("  ", output());
    put_label(HINT);
    put_message(format_list(pattern, arguments));
    fflush(output());
    va_end(arguments);
}

int error_count(void) {
    return state.error_count;
}

void diagnostics_mute(bool muted) {
    if (muted && !state.muted) state.count_before_muting = state.error_count;
    if (!muted && state.muted) state.error_count = state.count_before_muting;
    state.muted = muted;
    state.last_was_shown = false;
}

void diagnostics_reset(FILE *stream) {
    memset(&state, 0, sizeof state);
    state.stream = stream;
}
