#include "setup/bodies.h"

#include "geometry/measure.h"
#include "setup/advice.h"
#include "setup/parts.h"

/* In lengths of the domain's longest side: how far beyond it a body is looked for, and may reach. */
enum { SEARCHED = 1, FARTHEST = 3 };

typedef struct {
    const SphGeometry *geometry;
    const SphLattice *lattice;
    SphSolver *solver;
    int wall;
    const char *name;
} Body;

static double level_of(const void *context, SphVector point) {
    const Body *body = context;
    return sph_region_level(&body->geometry->scene, &body->geometry->walls[body->wall], point, 2);
}

static SphCellRange widened(const SphLattice *lattice, SphCellRange range, int64_t cells) {
    for (int axis = 0; axis < lattice->dim; axis++) {
        range.first.at[axis] -= cells;
        range.end.at[axis] += cells;
        if (lattice->periodic[axis] && range.first.at[axis] < 0) range.first.at[axis] = 0;
        if (lattice->periodic[axis] && range.end.at[axis] > lattice->count[axis])
            range.end.at[axis] = lattice->count[axis];
    }
    return range;
}

static SphCellRange cells_of(const SphLattice *lattice, const SphBox *box) {
    SphCellRange range = {sph_cell_holding(lattice, (SphVector){{box->low[0], box->low[1], box->low[2]}}),
                          sph_cell_holding(lattice, (SphVector){{box->high[0], box->high[1], box->high[2]}})};
    for (int axis = 0; axis < 3; axis++) range.end.at[axis]++;
    return range;
}

/* Of the centres that the body holds among some cells. The ranks take the layers in turn. */
static SphBox held_centres(const Body *body, SphCellRange range) {
    const SphComm *comm = body->solver->comm;
    const int last = body->lattice->dim - 1;
    SphBox box = sph_no_box();
    for (int64_t layer = range.first.at[last] + comm->rank; layer < range.end.at[last]; layer += comm->size) {
        SphCell first = range.first, end = range.end;
        end.at[last] = (first.at[last] = layer) + 1;
        SphCell cell = first;
        do {
            const SphVector sample = sph_cell_sample(body->lattice, cell);
            if (level_of(body, sample) <= 0) box = sph_box_with(box, sample);
        } while (sph_step_cell(first, end, &cell));
    }
    return sph_box_of_all_ranks(comm, box);
}

static bool is_within(SphCellRange inner, SphCellRange outer) {
    for (int axis = 0; axis < 3; axis++)
        if (inner.first.at[axis] < outer.first.at[axis] || inner.end.at[axis] > outer.end.at[axis])
            return false;
    return true;
}

static SphStatus refuse_endless(const Body *body) {
    const SphRegion *region = &body->geometry->walls[body->wall];
    return sph_fail(
        &body->solver->error, SPH_BAD_INPUT,
        "the body '%s' has no end, or reaches far beyond the domain; give it a closed shape%s", body->name,
        region->path ? sph_advice_on(&body->geometry->scene, region).text : ", such as a box or a ball");
}

/* A condition shows its extent only by trial: the search widens until the body is clear of its edge. */
static SphStatus find_cells(const Body *body, SphCellRange *cells) {
    const SphLattice *lattice = body->lattice;
    const SphRegion *region = &body->geometry->walls[body->wall];
    const SphCellRange domain = {.end = {{lattice->count[0], lattice->count[1], lattice->count[2]}}};
    int64_t longest = 1;
    for (int axis = 0; axis < 3; axis++)
        longest = lattice->count[axis] > longest ? lattice->count[axis] : longest;
    const SphCellRange allowed = widened(lattice, domain, FARTHEST * longest);
    if (region->path) {
        const SphBox bounds = sph_tree_bounds(region->mesh ? &region->mesh->tree : &region->cloud->tree);
        *cells = widened(lattice, cells_of(lattice, &bounds), 1);
        return is_within(*cells, allowed) && !region->hollow ? SPH_OK : refuse_endless(body);
    }
    SphCellRange searched = domain;
    SphBox held = held_centres(body, searched);
    if (held.low[0] > held.high[0])
        held = held_centres(body, searched = widened(lattice, domain, SEARCHED * longest));
    if (held.low[0] > held.high[0])
        return sph_fail(
            &body->solver->error, SPH_BAD_INPUT,
            "the body '%s' has no particles: it is thinner than dx = %g, or far from the domain; check its "
            "place and size, or use a smaller dx",
            body->name, lattice->dx);
    for (int64_t growth = 4;; growth *= 2) {
        *cells = widened(lattice, cells_of(lattice, &held), 2);
        if (is_within(*cells, searched)) return SPH_OK;
        if (!is_within(*cells, allowed)) return refuse_endless(body);
        searched = widened(lattice, *cells, growth);
        held = held_centres(body, searched);
    }
}

static SphMeasures measure(const Body *body, SphCellRange cells) {
    const SphLattice *lattice = body->lattice;
    const SphCloud *cloud = body->geometry->walls[body->wall].cloud;
    SphMeasures measures = {0};
    for (int k = 0; cloud && k < cloud->count; k++)
        sph_add_cube(&measures, lattice->dim, sph_cloud_point(cloud, k)->position, lattice->dx, 1);
    if (cloud) return measures;
    SphBox box = {{0}, {0}};
    for (int axis = 0; axis < lattice->dim; axis++) {
        box.low[axis] = lattice->low.at[axis] + (double)cells.first.at[axis] * lattice->dx;
        box.high[axis] = lattice->low.at[axis] + (double)cells.end.at[axis] * lattice->dx;
    }
    return sph_measure(&(SphLevelSet){level_of, body, lattice->dim, lattice->dx}, &box);
}

/* A body that fills a period evenly has a spread of a twelfth of its square. One in two pieces has far more.
 */
static SphStatus check_seams(const Body *body, SphCellRange cells, const SphMeasures *measures) {
    const SphLattice *lattice = body->lattice;
    for (int axis = 0; axis < lattice->dim; axis++) {
        const double period = lattice->high.at[axis] - lattice->low.at[axis];
        const bool is_at_both_sides = cells.first.at[axis] == 0 && cells.end.at[axis] == lattice->count[axis];
        if (lattice->periodic[axis] && is_at_both_sides &&
            measures->spread[axis].at[axis] > period * period / 9)
            return sph_fail(&body->solver->error, SPH_BAD_INPUT,
                            "the body '%s' starts across the periodic side along %c; move the domain so that "
                            "it is in one piece",
                            body->name, "xyz"[axis]);
    }
    return SPH_OK;
}

SphStatus sph_survey_body(const SphGeometry *geometry, int wall, SphCellRange *cells) {
    SphSolver *solver = geometry->scene.solver;
    const SphWall *stated = &solver->model->walls[wall];
    const Body body = {geometry, &geometry->scene.lattice, solver, wall, stated->name};
    SPH_TRY(find_cells(&body, cells));
    const SphMeasures measures = measure(&body, *cells);
    SPH_TRY(check_seams(&body, *cells, &measures));
    const int dim = solver->model->dim;
    double *values = solver->uniform + stated->measures;
    *values++ = measures.volume;
    for (int axis = 0; axis < dim; axis++) *values++ = measures.centroid.at[axis];
    for (int k = 0; k < dim * dim; k++) *values++ = measures.spread[k / dim].at[k % dim];
    return SPH_OK;
}
