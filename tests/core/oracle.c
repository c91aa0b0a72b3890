#include "core/oracle.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/harness.h"

const char *const oracle_library = "V = 1/sum_j(W_ij)\n"
                                   "B = inv(-sum_j(outer(gradW_ij, r_ij)*V_j))\n"
                                   "operator grad_c(a) = sum_j(outer(a_j - a_i, B_i*gradW_ij)*V_j)\n"
                                   "operator div_c(a) = sum_j(dot(a_j - a_i, B_i*gradW_ij)*V_j)\n"
                                   "operator lap(a) = div_c(grad_c(a))\n";

static double spline(double q, int power) {
    return pow(fmax(3 - q, 0), power) - 6 * pow(fmax(2 - q, 0), power) + 15 * pow(fmax(1 - q, 0), power);
}

#define OF_Q(name, formula)                                                                                  \
    static double name(double q) {                                                                           \
        return (formula);                                                                                    \
    }
OF_Q(quintic0, spline(q, 5))
OF_Q(quintic1, -5 * spline(q, 4))
OF_Q(quintic2, 20 * spline(q, 3))
OF_Q(wendland0, pow(1 - q / 2, 4) * (1 + 2 * q))
OF_Q(wendland1, -5 * q * pow(1 - q / 2, 3))
OF_Q(wendland2, pow(1 - q / 2, 2) * (10 * q - 5))
OF_Q(gaussian0, exp(-(q *q)))
OF_Q(gaussian1, -2 * q * gaussian0(q))
OF_Q(gaussian2, (4 * q * q - 2) * gaussian0(q))
OF_Q(sign, (q > 0) - (q < 0))

const OracleKernel oracle_kernels[3] = {
    {"quintic_spline", 3, {1.0 / 120, 7 / (478 * M_PI), 1 / (120 * M_PI)}, {quintic0, quintic1, quintic2}},
    {"wendland_c2", 2, {0.75, 7 / (4 * M_PI), 21 / (16 * M_PI)}, {wendland0, wendland1, wendland2}},
    {"gaussian", 3, {M_2_SQRTPI / 2, M_1_PI, M_1_PI *M_2_SQRTPI / 2}, {gaussian0, gaussian1, gaussian2}},
};

typedef struct {
    const World *world;
    int i, j;
    Tensor offset;
    Number distance;
} Site;

typedef struct {
    const char *name;
    Tensor (*special)(Formula *formula, const Site *site);
    bool is_kept; /* for each particle, or nested sums would take too long */
    double (*of_one)(double);
    double (*of_two)(double, double);
    Number (*entrywise)(Number, Number);
    Tensor (*unary)(Tensor);
    Tensor (*binary)(Tensor, Tensor);
} Rule;

typedef struct Notes {
    const Rule *rule;
    int version[MOST_PARTICLES];
    Tensor *kept;
} Notes;

static Tensor value_at(Formula *formula, const Site *site);

Tensor oracle_value(const World *world, Formula *formula, int particle) {
    return value_at(formula, &(Site){world, .i = particle});
}

static Tensor literal(Formula *formula, const Site *site) {
    (void)site;
    return scalar(exact(formula->number));
}

static Tensor input(Formula *formula, const Site *site) {
    const Input *found = site->world->inputs;
    while (found->name && strcmp(found->name, formula->name) != 0) found++;
    if (!found->name) fail_msg("the oracle does not know '%s'", formula->name);
    Tensor value = zeros(found->rank, site->world->dim);
    for (int k = 0; k < value.size; k++) value.at[k] = exact(found->at[site->i][k]);
    return value;
}

static Tensor unit_matrix(Formula *formula, const Site *site) {
    (void)formula;
    return identity(site->world->dim);
}

static Tensor suffixed(Formula *formula, const Site *site) {
    const Tensor first =
        oracle_value(site->world, formula->operand[0], formula->name[1] == 'i' ? site->i : site->j);
    return formula->name[2] ? entrywise(minus, first, oracle_value(site->world, formula->operand[0], site->j))
                            : first;
}

static Tensor chosen(Formula *formula, const Site *site) {
    const Number condition = value_at(formula->operand[0], site).at[0];
    const Tensor yes = value_at(formula->operand[1], site), no = value_at(formula->operand[2], site);
    const Tensor shape = entrywise(times, yes, no), branch = condition.value != 0 ? yes : no;
    return entrywise(plus, entrywise(plus, zeros(shape.rank, shape.extent), branch),
                     scalar((Number){0, condition.error < 1e-3 ? 0 : INFINITY}));
}

/* The images are numbered in base 3. False if there is no such image, or it is beyond the support. */
static bool meet(Site *site, int image) {
    const World *world = site->world;
    double squared = 0;
    for (int axis = 0; axis < world->dim; axis++, image /= 3) {
        const int periods = image % 3 - 1;
        if (periods && world->period[axis] == 0) return false;
        const double side = world->inputs[0].at[site->i][axis] - world->inputs[0].at[site->j][axis] +
                            periods * world->period[axis];
        site->offset.at[axis] = (Number){side, rounding * fabs(side)};
        squared += side * side;
    }
    site->distance = (Number){sqrt(squared), 2 * rounding * sqrt(squared)};
    return site->distance.value < world->kernel->support * world->h;
}

static Tensor neighbour_sum(Formula *formula, const Site *site) {
    const World *world = site->world;
    const int images = zeros(world->dim, 3).size;
    Site pair = {world, site->i, .offset = zeros(1, world->dim)};
    Tensor sum = scalar(exact(0));
    for (pair.j = 0; pair.j < world->count; pair.j++)
        for (int image = 0; image < images; image++)
            if (meet(&pair, image)) sum = entrywise(plus, sum, value_at(formula->operand[0], &pair));
    return sum;
}

static Number least(Number a, Number b) {
    return (Number){a.value < b.value ? a.value : b.value,
                    a.error > b.error || isnan(a.error) ? a.error : b.error};
}

static Number most(Number a, Number b) {
    return (Number){a.value > b.value ? a.value : b.value, least(a, b).error};
}

static Tensor reduction(Formula *formula, const Site *site) {
    if (site->i > 0) return oracle_value(site->world, formula, 0);
    const char kind = formula->name[1]; /* sum, mean, max or min */
    Tensor total = oracle_value(site->world, formula->operand[0], 0);
    for (int k = 1; k < site->world->count; k++)
        total = entrywise(kind == 'a'   ? most
                          : kind == 'i' ? least
                                        : plus,
                          total, oracle_value(site->world, formula->operand[0], k));
    return kind == 'e' ? entrywise(over, total, scalar(exact(site->world->count))) : total;
}

/* A derivative of W with respect to the distance. */
static Tensor radial(const World *world, int order, Number distance) {
    const double height = world->kernel->sigma[world->dim - 1] / pow(world->h, world->dim + order);
    const Number q = over(distance, exact(world->h));

    const Number shape = through(world->kernel->shape[order], q);
    return scalar(
        plus(times(exact(height), shape), (Number){0, rounding / pow(world->h, world->dim + order)}));
}

static Tensor kernel_at(Formula *formula, const Site *site) {
    const Number distance = through(fabs, value_at(formula->operand[0], site).at[0]);
    const bool is_inside = distance.value < site->world->kernel->support * site->world->h;
    return is_inside ? radial(site->world, 0, distance) : scalar((Number){0, distance.error});
}

static Tensor hessian(const Site *site, Tensor direction, Tensor inverse_distance) {
    const Tensor curvature = radial(site->world, 2, site->distance), unit = identity(site->world->dim);
    if (site->distance.value == 0) return product(curvature, unit);
    const Tensor along = outer(direction, direction);
    const Tensor bend = product(radial(site->world, 1, site->distance), inverse_distance);
    return entrywise(plus, product(curvature, along), product(bend, entrywise(minus, unit, along)));
}

static Tensor of_pair(Formula *formula, const Site *site) {
    const Tensor inverse_distance =
        scalar(site->distance.value > 0 ? over(exact(1), site->distance) : exact(0));
    const Tensor direction = product(site->offset, inverse_distance);
    switch (formula->name[0]) {
    case 'r': return site->offset;
    case 'd': return scalar(site->distance);
    case 'i': return inverse_distance;
    case 'e': return direction;
    case 'W': return radial(site->world, 0, site->distance);
    case 'g': return product(radial(site->world, 1, site->distance), direction);
    default: return hessian(site, direction, inverse_distance);
    }
}

#define OF_TWO(name, formula)                                                                                \
    static double name(double a, double b) {                                                                 \
        return (formula);                                                                                    \
    }
OF_TWO(modulus, a - b * floor(a / b))
OF_TWO(is_less, a < b)
OF_TWO(is_at_most, a <= b)
OF_TWO(is_more, a > b)
OF_TWO(is_at_least, a >= b)
OF_TWO(is_equal, a == b)
OF_TWO(is_unequal, a != b)

static Tensor negation(Tensor condition) {
    return entrywise(minus, scalar(exact(1)), condition);
}

#define LIBM(name)                                                                                           \
    { #name, .of_one = (name) }

/* clang-format off */
static const Rule rules[] = {
    {"number", .special = literal}, {"I", .special = unit_matrix}, {"if", .special = chosen},
    {"_i", .special = suffixed}, {"_j", .special = suffixed}, {"_ij", .special = suffixed},
    {"sum_j", neighbour_sum, .is_kept = true}, {"inv", .unary = inverse},
    {"sum_all", reduction, .is_kept = true}, {"mean_all", reduction, .is_kept = true},
    {"max_all", reduction, .is_kept = true}, {"min_all", reduction, .is_kept = true},
    {"r_ij", .special = of_pair}, {"e_ij", .special = of_pair}, {"dist_ij", .special = of_pair},
    {"inv_dist_ij", .special = of_pair}, {"W_ij", .special = of_pair}, {"gradW_ij", .special = of_pair},
    {"hessW_ij", .special = of_pair}, {"W_at", .special = kernel_at},
    {"+", .entrywise = plus}, {"-", .entrywise = minus}, {"*", .binary = product}, {"/", .entrywise = over},
    {"min", .entrywise = least}, {"max", .entrywise = most},
    {"and", .entrywise = least}, {"or", .entrywise = most}, {"not", .unary = negation},
    {"<", .of_two = is_less}, {"<=", .of_two = is_at_most}, {">", .of_two = is_more},
    {">=", .of_two = is_at_least}, {"==", .of_two = is_equal}, {"!=", .of_two = is_unequal},
    {"pow", .of_two = pow}, {"atan2", .of_two = atan2}, {"hypot", .of_two = hypot}, {"mod", .of_two = modulus},
    {"abs", .of_one = fabs}, LIBM(sign), LIBM(sqrt), LIBM(cbrt), LIBM(exp), LIBM(log), LIBM(log2), LIBM(log10),
    LIBM(sin), LIBM(cos), LIBM(tan), LIBM(asin), LIBM(acos), LIBM(atan), LIBM(sinh), LIBM(cosh), LIBM(tanh),
    LIBM(erf), LIBM(floor), LIBM(ceil), LIBM(round),
    {"dot", .binary = dot}, {"outer", .binary = outer}, {"cross", .binary = cross}, {"join", .binary = join},
    {"entry", .binary = entry}, {"solve", .binary = solve}, {"det", .unary = determinant},
    {"transpose", .unary = transpose}, {"trace", .unary = trace}, {"norm", .unary = norm},
    {NULL, .special = input},
};
/* clang-format on */

static Tensor applied(const Rule *rule, Formula *formula, const Site *site) {
    if (rule->special) return rule->special(formula, site);
    Tensor value = value_at(formula->operand[0], site);
    if (rule->of_one) return scalar(through(rule->of_one, value.at[0]));
    if (rule->unary) return rule->unary(value);
    for (int k = 1; k < formula->count; k++) {
        const Tensor next = value_at(formula->operand[k], site);
        value = rule->binary      ? rule->binary(value, next)
                : rule->entrywise ? entrywise(rule->entrywise, value, next)
                                  : scalar(through2(rule->of_two, value.at[0], next.at[0]));
    }
    return value;
}

static Notes *notes_on(const char *name) {
    Notes *notes = calloc(1, sizeof *notes);
    if (!notes) abort();
    for (notes->rule = rules; notes->rule->name && strcmp(notes->rule->name, name) != 0;) notes->rule++;
    if (notes->rule->is_kept && !(notes->kept = calloc(MOST_PARTICLES, sizeof *notes->kept))) abort();
    return notes;
}

static Tensor value_at(Formula *formula, const Site *site) {
    if (!formula->notes) formula->notes = notes_on(formula->name);
    Notes *notes = formula->notes;
    if (!notes->kept) return applied(notes->rule, formula, site);
    if (notes->version[site->i] != site->world->version)
        notes->kept[site->i] = applied(notes->rule, formula, site);
    notes->version[site->i] = site->world->version;
    return notes->kept[site->i];
}
