#include "front/stray.h"

#include <ctype.h>
#include <string.h>

#include "front/diagnostic.h"
#include "front/encoding.h"
#include "support/arena.h"

#define NO_REASSIGNING "a name has one definition; write a change in time as a rate, 'da/dt = ...'"
#define NO_LINE_MARK "a line goes on by itself inside brackets or after an operator"
#define FLAT_POWER "a pasted power of ten has lost its exponent; write it as in 1.5e-3"

/* The first entry that the text starts with applies. */
static const struct {
    const char *sign, *cure;
} cures[] = {
    {"**", "write a power with '^', as in c0^2"},
    {"&&", "write 'and'"},
    {"&", "write 'and'"},
    {"||", "write 'or'; a vector's length is norm(a)"},
    {"|", "write abs(a) or norm(a) for a size, and 'or' between conditions"},
    {"<>", "write '!='"},
    {"~=", "write '!='"},
    {"/=", "write '!='"},
    {"!", "write 'not'; a comment starts with '#'"},
    {"~", "write 'not'"},
    {"=<", "write '<='"},
    {"=>", "write '>='"},
    {":=", "write '='; ':=' assigns to a whole name, within 'step { ... }'"},
    {"+=", NO_REASSIGNING ", to which 'da/dt += ...' adds"},
    {"-=", NO_REASSIGNING ", from which 'da/dt += -(...)' takes"},
    {"*=", NO_REASSIGNING},
    {";", "remove it: a statement ends with its line, and each takes a line of its own"},
    {"//", "a comment starts with '#'"},
    {"/*", "a comment starts with '#'"},
    {"%", "a comment starts with '#', and a remainder is mod(a, b)"},
    {"?", "write 'if c then a else b'"},
    {"@", "write '*' for a matrix product, or dot(a, b)"},
    {"{", "group with round brackets; a suffix needs none, as in W_ij"},
    {"}", "group with round brackets; a suffix needs none, as in W_ij"},
    {"]", "a unit stands between '[' and ']', as in 9.81 [m/s^2]"},
    {"'", "a file name takes double quotes; a transpose is transpose(A), and a rate is 'da/dt = ...'"},
    {"`", "remove it: a .sph file holds no Markdown"},
    {"$", "write formulas in plain text, as in rho0*c0^2"},
    {"\\", NO_LINE_MARK},
    {"...", NO_LINE_MARK},
    {".*", "write '*'"},
    {"./", "write '/'"},
    {".^", "write '^'"},
    {".", "write a component as u.x, and a scalar product as dot(a, b)"},
    {"∂", "write a rate as 'da/dt = ...', and a derivative in space as grad_c(a).x"},
    {"∇", "write grad_c(f), div_c(f) or lap(f); the kernel's gradient is gradW_ij"},
    {"∑", "write sum_j(...)"},
    {"Σ", "write sum_j(...)"},
    {"√", "write sqrt(...)"},
    {"⊗", "write outer(a, b)"},
    {"‖", "write norm(a)"},
    {"°", "write the unit [deg]"},
    {"×", FLAT_POWER},
    {"·", FLAT_POWER},
};

static const char *greek_name(uint32_t character) {
    static const char *const names[] = {"alpha",   "beta", "gamma", "delta",  "epsilon", "zeta", "eta",
                                        "theta",   "iota", "kappa", "lambda", "mu",      "nu",   "xi",
                                        "omicron", "pi",   "rho",   "sigma",  "sigma",   "tau",  "upsilon",
                                        "phi",     "chi",  "psi",   "omega"};
    if (character == 0xB5) return "mu";
    if (character == 0x3D5) return "phi";
    if (character == 0x3F5) return "epsilon";
    if (character == 0x2206) return "Delta";
    if (character >= 0x3B1 && character <= 0x3C9) return names[character - 0x3B1];
    if (character < 0x391 || character > 0x3A9) return NULL;
    const char *name = names[character - 0x391];
    return format("%c%s", toupper(name[0]), name + 1);
}

static void report_character(Span span) {
    const char *start = span.source->text + span.start, *end = start;
    const uint32_t character = next_character(&end, span.source->text + span.end);
    const int length = (int)(end - start);
    span.end = span.start + length;
    error_at(span, "the character '%.*s' (U+%04X) may stand only in a comment", length, start, character);
    if (greek_name(character))
        hint("names are ASCII: write '%s'", greek_name(character));
    else if (character < ' ' || (character >= 0x7F && character < 0xA0))
        hint("remove it: it is a control character, such as a terminal's colour codes start with");
    else
        hint("names are made of the letters A to Z and a to z, digits and '_'");
}

static bool report_known_sign(Span span, const char *text) {
    for (int k = 0; k < COUNT_OF(cures); k++) {
        const int length = (int)strlen(cures[k].sign);
        if (strncmp(text, cures[k].sign, (size_t)length)) continue;
        error_at((Span){span.source, span.start, span.start + length}, "unexpected '%s'", cures[k].sign);
        hint("%s", cures[k].cure);
        return true;
    }
    return false;
}

void report_stray(Span span) {
    char *text = arena_copy(span.source->text + span.start, (size_t)(span.end - span.start));
    if (text[0] == '"' || text[0] == '[') {
        error_at((Span){span.source, span.start, span.start + 1}, "this '%c' is never closed", text[0]);
        hint("add the missing '%c' on the same line", text[0] == '[' ? ']' : '"');
    } else if (text[0] == '\\' && text[1]) {
        error_at(span, "unexpected '%s'", text);
        hint("write formulas in plain text, not LaTeX, as in rho0*c0^2/2");
    } else if (isdigit((unsigned char)text[text[0] == '.'])) {
        error_at(span, "'%s' is not a number", text);
        text[strcspn(text, "dD")] = 'e';
        hint("write '%s'", text);
    } else if (!report_known_sign(span, text)) {
        report_character(span);
    }
}
