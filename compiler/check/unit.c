#include "check/unit.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "front/diagnostic.h"

const Unit ANY_UNIT = {.known = false}, NO_UNIT = {.known = true};
const Unit METRE = {true, {[UNIT_M] = 1}}, SECOND = {true, {[UNIT_S] = 1}};

typedef struct {
    Unit unit;
    double factor;
} Scaled;

/* The base units come first, in order, and then the derived ones that messages use. */
enum { SHOWN_UNITS = BASE_UNITS + 4, DEEPEST_BRACKET = 32 };
static const struct {
    const char *name;
    Scaled scaled;
} named_units[] = {
    {"kg", {{true, {1}}, 1}},
    {"m", {{true, {0, 1}}, 1}},
    {"s", {{true, {0, 0, 1}}, 1}},
    {"K", {{true, {[UNIT_K] = 1}}, 1}},
    {"A", {{true, {[UNIT_A] = 1}}, 1}},
    {"mol", {{true, {[UNIT_MOL] = 1}}, 1}},
    {"cd", {{true, {[UNIT_CD] = 1}}, 1}},
    {"Pa", {{true, {1, -1, -2}}, 1}},
    {"N", {{true, {1, 1, -2}}, 1}},
    {"W", {{true, {1, 2, -3}}, 1}},
    {"J", {{true, {1, 2, -2}}, 1}},
    {"Hz", {{true, {0, 0, -1}}, 1}},
    {"rad", {{true, {0}}, 1}},
    {"g", {{true, {1}}, 1e-3}},
    {"deg", {{true, {0}}, M_PI / 180}},
    {"bar", {{true, {1, -1, -2}}, 1e5}},
    {"min", {{true, {0, 0, 1}}, 60}},
    {"C", {{true, {[UNIT_S] = 1, [UNIT_A] = 1}}, 1}},
    {"V", {{true, {1, 2, -3, [UNIT_A] = -1}}, 1}},
    {"T", {{true, {1, 0, -2, [UNIT_A] = -1}}, 1}},
};

Unit unit_times(Unit a, Unit b, double exponent) {
    if (!a.known || !b.known) return ANY_UNIT;
    for (int k = 0; k < BASE_UNITS; k++) a.power[k] += (float)exponent * b.power[k];
    return a;
}

Unit unit_power(Unit a, double exponent) {
    return unit_times(NO_UNIT, a, exponent);
}

bool units_agree(Unit a, Unit b) {
    for (int k = 0; a.known && b.known && k < BASE_UNITS; k++)
        if (fabsf(a.power[k] - b.power[k]) > 1e-4F) return false;
    return true;
}

bool is_dimensionless(Unit unit) {
    return units_agree(unit, NO_UNIT);
}

static const char *side_text(Unit unit, int sign, int *count) {
    const char *text = "";
    for (int k = 0; k < BASE_UNITS; k++) {
        const double exponent = (double)unit.power[k] * sign;
        if (exponent < 1e-4) continue;
        text = format("%s%s%s%s", text, (*count)++ ? "*" : "", named_units[k].name,
                      fabs(exponent - 1) < 1e-4 ? "" : format("^%.4g", exponent));
    }
    return text;
}

const char *unit_text(Unit unit) {
    if (!unit.known) return "";
    for (int per_second = 0; per_second < 2; per_second++)
        for (int k = BASE_UNITS; k < SHOWN_UNITS; k++)
            if (units_agree(unit_times(unit, SECOND, per_second), named_units[k].scaled.unit))
                return format("%s%s", named_units[k].name, per_second ? "/s" : "");
    int above = 0, below = 0;
    const char *top = side_text(unit, 1, &above), *bottom = side_text(unit, -1, &below);
    if (!above) top = "1";
    return below == 0 ? top : below == 1 ? format("%s/%s", top, bottom) : format("%s/(%s)", top, bottom);
}

typedef struct {
    const char *at, *problem;
    int dim, depth;
} Reader;

static bool take(Reader *reader, char wanted) {
    while (isspace((unsigned char)*reader->at)) reader->at++;
    if (*reader->at != wanted || reader->problem) return false;
    reader->at += wanted != '\0';
    return true;
}

static Scaled refuse(Reader *reader, const char *problem) {
    if (!reader->problem) reader->problem = problem;
    return (Scaled){NO_UNIT, 1};
}

static Scaled read_name(Reader *reader) {
    static const char prefixes[] = "numckMG";
    static const double factors[] = {1e-9, 1e-6, 1e-3, 1e-2, 1e3, 1e6, 1e9};
    const char *start = reader->at;
    while (isalpha((unsigned char)*reader->at)) reader->at++;
    if (start == reader->at) return refuse(reader, "a unit's name is missing");
    const char *name = arena_copy(start, (size_t)(reader->at - start)), *prefix = strchr(prefixes, name[0]);
    for (int skip = 0; skip <= (prefix != NULL); skip++)
        for (int k = 0; k < COUNT_OF(named_units); k++) {
            if (strcmp(name + skip, named_units[k].name) != 0) continue;
            const Scaled found = named_units[k].scaled;
            return (Scaled){found.unit, found.factor * (skip ? factors[prefix - prefixes] : 1)};
        }
    return refuse(reader, format("'%.40s' is not a known unit", name));
}

static double read_number(Reader *reader) {
    const double sign = take(reader, '-') ? -1 : 1;
    if (strncmp(reader->at, "dim", 3) == 0) {
        reader->at += 3;
        return sign * reader->dim;
    }
    char *end = NULL;
    const double value = strtod(reader->at, &end);
    if (end == reader->at || !(fabs(value) <= 100))
        refuse(reader, "an exponent must be a small number, or dim");
    reader->at = end;
    return sign * value;
}

static double read_exponent(Reader *reader) {
    if (!take(reader, '(')) return read_number(reader);
    double value = read_number(reader);
    if (take(reader, '/')) value /= read_number(reader);
    while (!reader->problem && !take(reader, ')')) {
        take(reader, '+');
        value += read_number(reader);
    }
    if (!isfinite(value)) refuse(reader, "an exponent must be finite");
    return value;
}

static Scaled read_product(Reader *reader);

static Scaled read_factor(Reader *reader) {
    Scaled base = {NO_UNIT, 1};
    if (take(reader, '(')) {
        if (++reader->depth > DEEPEST_BRACKET) return refuse(reader, "its brackets nest too deeply");
        base = read_product(reader);
        reader->depth--;
        if (!take(reader, ')')) refuse(reader, "a ')' is missing");
    } else if (!take(reader, '1')) {
        base = read_name(reader);
    }
    if (isdigit((unsigned char)*reader->at)) refuse(reader, "an exponent needs '^', as in m^2");
    const double exponent = take(reader, '^') ? read_exponent(reader) : 1;
    return (Scaled){unit_power(base.unit, exponent), pow(base.factor, exponent)};
}

static Scaled read_product(Reader *reader) {
    Scaled product = read_factor(reader);
    bool divided = false;
    while (!reader->problem && !take(reader, '\0') && *reader->at != ')') {
        const bool divides = take(reader, '/');
        if (!divides && !take(reader, '*') && divided)
            return refuse(reader, "a space after '/' is ambiguous; use brackets, as in kg/(m s)");
        const Scaled next = read_factor(reader);
        product.unit = unit_times(product.unit, next.unit, divides ? -1 : 1);
        product.factor *= divides ? 1 / next.factor : next.factor;
        divided = divides;
    }
    return product;
}

bool parse_unit(Name text, int dim, Unit *unit, double *factor) {
    Reader reader = {.at = strcmp(text.text, "-") == 0 ? "1" : text.text, .dim = dim};
    const Scaled read = read_product(&reader);
    if (!take(&reader, '\0')) refuse(&reader, "a '(' is missing");
    *unit = read.unit;
    *factor = read.factor;
    if (!reader.problem) return true;
    error_at(text.span, "cannot read this unit: %s", reader.problem);
    hint("units are made of m kg s K A mol cd N Pa J W Hz rad, as in [kg/m^3] or [Pa*s]");
    return false;
}
