#include "front/keywords.h"

#include <string.h>

#include "front/diagnostic.h"
#include "front/parser.h"

static const Keyword keywords[] = {
    {"scheme", TOKEN_SCHEME, "'scheme my_scheme'", {TOKEN_EXTENDS}},
    {"case", TOKEN_CASE, "'case my_case'", {TOKEN_EXTENDS}},
    {"use", TOKEN_USE, "'use \"file.sph\"'", {0}},
    {"param", TOKEN_PARAM, "'param c0 = 10 [m/s]' or 'param g : vector = 0'", {0}},
    {"const", TOKEN_CONST, "'const c0 = 10 [m/s]'", {0}},
    {"default", TOKEN_DEFAULT, "'default nu = 0'", {0}},
    {"operator", TOKEN_OPERATOR, "'operator mean(a, b) = (a + b)/2'", {TOKEN_APPROXIMATES}},
    {"initial", TOKEN_INITIAL, "'initial p = 0'", {0}},
    {"field", TOKEN_FIELD, "'field p : scalar [Pa]' or 'field u : vector'", {TOKEN_CARRIED}},
    {"kernel",
     TOKEN_KERNEL,
     "'kernel quintic_spline' or 'kernel bell(q) = (1 - q^2)^3 support 1'",
     {TOKEN_SUPPORT, TOKEN_TRUNCATED}},
    {"integrate", TOKEN_INTEGRATE, "'integrate rk2'", {0}},
    {"timestep", TOKEN_TIMESTEP, "'timestep 0.25*h/c0'", {0}},
    {"shift",
     TOKEN_SHIFT,
     "'shift iterative every 10' or 'shift by s every 1'",
     {TOKEN_ITERATIVE, TOKEN_BY, TOKEN_EVERY, TOKEN_USING}},
    {"remesh", TOKEN_REMESH, "'remesh every 10'", {TOKEN_EVERY}},
    {"update", TOKEN_UPDATE, "'update rho = smoothed every 20'", {TOKEN_EVERY}},
    {"wall",
     TOKEN_WALL,
     "'wall floor where y < 0', 'wall hull from \"hull.stl\"' or 'wall p = 0'",
     {TOKEN_WHERE, TOKEN_FROM, TOKEN_FOR, TOKEN_HOLLOW, TOKEN_SLIP, TOKEN_VELOCITY, TOKEN_MOVES, TOKEN_SCALE,
      TOKEN_ROTATE, TOKEN_AT}},
    {"walls", TOKEN_WALLS, "'walls adami' or 'walls \"file.sph\"'", {0}},
    {"set", TOKEN_SET, "'set nu = 0.01'", {TOKEN_FOR}},
    {"domain", TOKEN_DOMAIN, "'domain (0, 0) to (1, 1) periodic x y'", {TOKEN_TO, TOKEN_PERIODIC}},
    {"fluid",
     TOKEN_FLUID,
     "'fluid lattice', 'fluid packed where y < 1' or 'fluid from \"file.csv\"'",
     {TOKEN_WHERE, TOKEN_FROM, TOKEN_SCALE, TOKEN_ROTATE, TOKEN_AT, TOKEN_USING}},
    {"exact", TOKEN_EXACT, "'exact p = sin(x - t)'", {0}},
    {"manufactured", TOKEN_MANUFACTURED, "'manufactured p = sin(x - t)'", {0}},
    {"until", TOKEN_UNTIL, "'until 0.5 [s]'", {0}},
    {"monitor", TOKEN_MONITOR, "'monitor kinetic_energy' or 'monitor peak = max_all(p)'", {0}},
    {"probe",
     TOKEN_PROBE,
     "'probe mid = p at (0.5, 0.5)' or 'probe cut = p from (0, 0) to (1, 1) points 20'",
     {TOKEN_AT, TOKEN_FROM, TOKEN_TO, TOKEN_POINTS, TOKEN_ON}},
    {"global", TOKEN_GLOBAL, "'global X : vector [m]'", {0}},
    {"solve",
     TOKEN_SOLVE,
     "'solve p from lap_cleary(p) = source tolerance 1e-8'",
     {TOKEN_FROM, TOKEN_TOLERANCE}},
    {"require", TOKEN_REQUIRE, "'require rho > 0 else \"the density is negative\"'", {0}},
    {"inlet",
     TOKEN_INLET,
     "'inlet left where x < 0 velocity (1, 0)'",
     {TOKEN_WHERE, TOKEN_VELOCITY, TOKEN_PROPERTY}},
    {"outlet",
     TOKEN_OUTLET,
     "'outlet right where x > L pressure 0'",
     {TOKEN_WHERE, TOKEN_VELOCITY, TOKEN_PROPERTY}},
    {"open", TOKEN_OPEN_RULE, "'open T = if left then 1 else open_value(T)'", {0}},
    {"openings", TOKEN_OPENINGS, "'openings \"file.sph\"'", {0}},
    {"body",
     TOKEN_BODY,
     "'body raft where box((1, 0.8), (2, 1.3)) density 500' or 'body hull from \"hull.stl\" mass 12'",
     {TOKEN_WHERE, TOKEN_FROM, TOKEN_HOLLOW, TOKEN_SLIP, TOKEN_VELOCITY, TOKEN_MOVES, TOKEN_SCALE,
      TOKEN_ROTATE, TOKEN_AT, TOKEN_PROPERTY, TOKEN_LOCKED, TOKEN_USING}},
    {"solid",
     TOKEN_SOLID,
     "'solid gate where box((0, 0), (0.1, 1)) using elastic'",
     {TOKEN_WHERE, TOKEN_FROM, TOKEN_HOLLOW, TOKEN_SLIP, TOKEN_VELOCITY, TOKEN_MOVES, TOKEN_SCALE,
      TOKEN_ROTATE, TOKEN_AT, TOKEN_USING}},
    {"clamp", TOKEN_CLAMP, "'clamp gate where y > 0.9'", {TOKEN_WHERE}},
    {"refine", TOKEN_REFINE, "'refine 4 where ball((1, 1), 0.5)'", {TOKEN_WHERE}},
    {"step", TOKEN_STEP, "'step { r := r + dt*u }'", {0}},
};

/* Within a step these come first. */
static const Keyword step_keywords[] = {
    {"advance", TOKEN_ADVANCE, "'advance', alone on its line", {0}},
    {"repeat",
     TOKEN_REPEAT,
     "'repeat 3 { ... }' or 'repeat until error < 1e-6 at most 50 { ... }'",
     {TOKEN_AT}},
    {"every", TOKEN_EVERY_BLOCK, "'every 5 { shift iterative }'", {0}},
    {"shift",
     TOKEN_SHIFT_NOW,
     "'shift by s' or 'every 5 { shift iterative }'",
     {TOKEN_ITERATIVE, TOKEN_BY, TOKEN_USING}},
    {"remesh", TOKEN_REMESH_NOW, "'every 5 { remesh }'", {0}},
};

static const struct {
    const char *word;
    int kind;
} clauses[] = {
    {"approximates", TOKEN_APPROXIMATES},
    {"support", TOKEN_SUPPORT},
    {"truncated", TOKEN_TRUNCATED},
    {"iterative", TOKEN_ITERATIVE},
    {"by", TOKEN_BY},
    {"every", TOKEN_EVERY},
    {"using", TOKEN_USING},
    {"where", TOKEN_WHERE},
    {"from", TOKEN_FROM},
    {"for", TOKEN_FOR},
    {"hollow", TOKEN_HOLLOW},
    {"slip", TOKEN_SLIP},
    {"velocity", TOKEN_VELOCITY},
    {"moves", TOKEN_MOVES},
    {"to", TOKEN_TO},
    {"periodic", TOKEN_PERIODIC},
    {"at", TOKEN_AT},
    {"points", TOKEN_POINTS},
    {"extends", TOKEN_EXTENDS},
    {"carried", TOKEN_CARRIED},
    {"tolerance", TOKEN_TOLERANCE},
    {"on", TOKEN_ON},
    {"scale", TOKEN_SCALE},
    {"rotate", TOKEN_ROTATE},
    {"locked", TOKEN_LOCKED},
    {"pressure", TOKEN_PROPERTY},
    {"level", TOKEN_PROPERTY},
    {"density", TOKEN_PROPERTY},
    {"mass", TOKEN_PROPERTY},
    {"centre", TOKEN_PROPERTY},
    {"inertia", TOKEN_PROPERTY},
    {"spin", TOKEN_PROPERTY},
    {"hinge", TOKEN_PROPERTY},
    {"axis", TOKEN_PROPERTY},
    {"force", TOKEN_PROPERTY},
    {"through", TOKEN_PROPERTY},
    {"torque", TOKEN_PROPERTY},
    {"restitution", TOKEN_PROPERTY},
    {"friction", TOKEN_PROPERTY},
};

/* What other languages call our statements. */
static const struct {
    const char *theirs, *ours;
} synonyms[] = {
    {"import", "use"},           {"include", "use"},       {"parameter", "param"}, {"constant", "const"},
    {"def", "operator"},         {"function", "operator"}, {"fn", "operator"},     {"init", "initial"},
    {"integrator", "integrate"}, {"dt", "timestep"},       {"time", "timestep"},   {"scalar", "field"},
    {"vector", "field"},         {"tensor", "field"},      {"boundary", "wall"},   {"box", "domain"},
    {"periodic", "domain"},      {"particles", "fluid"},   {"shifting", "shift"},
};

const Keyword *keyword_named(Token token) {
    for (int k = 0; k < COUNT_OF(keywords); k++)
        if (token_is(token, keywords[k].word)) return &keywords[k];
    return NULL;
}

const Keyword *step_keyword_named(Token token) {
    for (int k = 0; k < COUNT_OF(step_keywords); k++)
        if (token_is(token, step_keywords[k].word)) return &step_keywords[k];
    return keyword_named(token);
}

const Keyword *keyword_of(Token token) {
    const Keyword *const candidates[] = {keyword_named(token), step_keyword_named(token)};
    for (int k = 0; k < COUNT_OF(candidates); k++)
        if (candidates[k] && candidates[k]->kind == token.kind) return candidates[k];
    return NULL;
}

const Keyword *keyword_like(const char *typed) {
    for (int k = 0; k < COUNT_OF(synonyms); k++)
        if (!strcmp(typed, synonyms[k].theirs)) typed = synonyms[k].ours;
    const Keyword *best = NULL;
    for (int k = 0, least = 0; k < COUNT_OF(keywords); k++) {
        const int distance = spelling_distance(typed, keywords[k].word);
        if (distance < 0 || (best && distance >= least)) continue;
        best = &keywords[k];
        least = distance;
    }
    return best;
}

int clause_named(Token token) {
    for (int k = 0; k < COUNT_OF(clauses); k++)
        if (token_is(token, clauses[k].word)) return clauses[k].kind;
    return 0;
}

/* With no keyword, the statement is a definition. */
bool keyword_takes(const Keyword *keyword, int clause) {
    if (!keyword) return clause == TOKEN_APPROXIMATES;
    for (int k = 0; k < MAX_CLAUSES; k++)
        if (clause && keyword->clauses[k] == clause) return true;
    return false;
}
