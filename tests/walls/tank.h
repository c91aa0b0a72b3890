/* Plain-C references of four schemes in a unit box of walls: scalar loops over all pairs, and mirror points
 * by reflecting coordinates. They share no numerical code with the product. */
#ifndef SPHC_TESTS_TANK_H
#define SPHC_TESTS_TANK_H

#include <stdbool.h>

/* Of a quadratic in three dimensions. */
enum { TERMS = 10 };

typedef enum { L_IPST_C, DELTA_SPH, DELTA_PLUS, RIEMANN } Scheme;
typedef enum { MARRONE, ADAMI, QUADRATIC } Treatment;
/* The floor, y < 0, slips. The lid, y > 1, slides along x. The sides are the rest. */
typedef enum { FLUID, FLOOR, LID, SIDES } Kind;

typedef struct {
    double at[3];
} Vec;

typedef struct {
    Vec row[3];
} Mat;

typedef struct {
    Kind kind;
    Vec r, u;
    double rho;
    Vec rest, to_mirror, slip_u, velocity, acceleration; /* of a wall particle */
    double p, volume, fullness;
    Vec grad_rho, grad_p, hollow, drift;
    Mat grad_u, correction;
    double rho_rate;
    Vec u_rate, r_rate;
} Particle;

typedef struct {
    Scheme scheme;
    Treatment treatment;
    int dim;
    double dx, h, rho0, c0, nu, delta, alpha;
    Vec g;
    double lid_speed; /* times 1 + t */
    double sway;      /* all walls move by sway*sin(10 t) along x */
    double disorder;  /* the farthest that a particle starts from its cell's centre, in spacings */
    bool has_free_surface;
    int arrivals; /* pairs so far in which a particle was about to reach a surface */
    double time;
    int step, fluid_count, count;
    Particle *particles; /* the fluid, then the walls */
} Tank;

typedef struct {
    const Particle *b;
    Vec s, gradient; /* s is from b to the particle */
    double distance, w;
} Pair;

/* Appends the wall particles; `particles` must have room. */
void tank_add_walls(Tank *tank);
/* Fills the wall values and the rates. */
void tank_evaluate(Tank *tank);
void tank_step(Tank *tank, double dt);

/* tank_sums.c */
/* Moves on to the next neighbour of a, starting from a zeroed pair. */
bool next_pair(const Tank *tank, const Particle *a, Pair *pair);
double tank_kernel(const Tank *tank, double distance);
Vec tank_kernel_gradient(const Tank *tank, Vec separation);
/* Solves the n by n system whose right side is column n, by elimination. False if it is singular. */
bool solve_small(int n, double system[TERMS][TERMS + 1], double solution[TERMS]);
Mat inverse(int dim, Mat matrix);

/* tank_walls.c */
void tank_fill_walls(Tank *tank);

/* tank_free_surface.c: the rates of all schemes but l_ipst_c, once the density's gradient is known. */
void tank_free_surface_rates(Tank *tank);

static inline bool has_wendland_kernel(const Tank *tank) {
    return tank->scheme == DELTA_SPH || tank->scheme == RIEMANN;
}

static inline double tank_support(const Tank *tank) {
    return (has_wendland_kernel(tank) ? 2 : 3) * tank->h;
}

/* a + factor*b */
static inline Vec plus(Vec a, double factor, Vec b) {
    for (int k = 0; k < 3; k++) a.at[k] += factor * b.at[k];
    return a;
}

static inline Vec times(double factor, Vec a) {
    return plus((Vec){{0}}, factor, a);
}

static inline double dot(Vec a, Vec b) {
    return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

static inline Vec apply(Mat matrix, Vec a) {
    return (Vec){{dot(matrix.row[0], a), dot(matrix.row[1], a), dot(matrix.row[2], a)}};
}

static inline Mat plus_outer(Mat matrix, Vec a, Vec b) {
    for (int k = 0; k < 3; k++) matrix.row[k] = plus(matrix.row[k], a.at[k], b);
    return matrix;
}

#endif
