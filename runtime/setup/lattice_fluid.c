/* Fluid at the cell centres. The ranks count the fluid in runs of cells, so that each can then make an even
 * share of it, with the ids that a single rank would give. */
#include <stdlib.h>

#include "particles/store.h"
#include "setup/advice.h"
#include "setup/parts.h"

enum { RUNS_A_RANK = 64, SAMPLES = 20000 };

typedef struct {
    const SphGeometry *geometry;
    int64_t cells, run_length;
    int runs;
    int64_t *fluid_in; /* by run */
} Census;

static bool is_fluid(const SphGeometry *geometry, SphCell cell) {
    const SphVector point = sph_cell_sample(&geometry->scene.lattice, cell);
    return sph_fluid_region_holds(geometry, point) && sph_wall_holding(geometry, point) < 0;
}

/* From evenly scattered cells, so that an absurd size is refused at once. */
static double estimated_count(const SphGeometry *geometry) {
    int found = 0;
    for (int k = 0; k < SAMPLES; k++) {
        SphCell cell;
        for (int axis = 0; axis < 3; axis++)
            cell.at[axis] =
                (int64_t)(sph_scattered(k).at[axis] * (double)geometry->scene.lattice.count[axis]);
        found += is_fluid(geometry, cell);
    }
    return sph_lattice_size(&geometry->scene.lattice) * found / SAMPLES;
}

static SphStatus check_size(const SphGeometry *geometry) {
    if (sph_lattice_size(&geometry->scene.lattice) > 100.0 * SAMPLES)
        SPH_TRY(sph_check_room(geometry->scene.solver, estimated_count(geometry)));
    return sph_check_lattice_size(geometry);
}

static void warn_of_uneven_seams(const SphGeometry *geometry) {
    const SphLattice *lattice = &geometry->scene.lattice;
    for (int axis = 0; axis < lattice->dim; axis++) {
        const double cells = (lattice->high.at[axis] - lattice->low.at[axis]) / lattice->dx;
        if (lattice->periodic[axis] && fabs(cells - (double)lattice->count[axis]) > 1e-6)
            sph_warn(
                geometry->scene.solver,
                "the domain is %.8g times dx long in %c, which is periodic, so the lattice is uneven at the "
                "seam; make the length a whole number of dx",
                cells, "xyz"[axis]);
    }
}

static void step(const SphLattice *lattice, SphCell *cell) {
    sph_step_cell((SphCell){{0}}, (SphCell){{lattice->count[0], lattice->count[1], lattice->count[2]}}, cell);
}

static int64_t count_run(const Census *census, int run) {
    const SphLattice *lattice = &census->geometry->scene.lattice;
    const int64_t first = run * census->run_length;
    SphCell cell = sph_cell_numbered(lattice, first);
    int64_t count = 0;
    for (int64_t k = first; k < first + census->run_length && k < census->cells; k++, step(lattice, &cell))
        count += is_fluid(census->geometry, cell);
    return count;
}

static int64_t take_census(const Census *census) {
    const SphComm *comm = census->geometry->scene.solver->comm;
    for (int run = comm->rank; run < census->runs; run += comm->size) {
        sph_show_share(census->geometry->scene.progress, "Placing the fluid", (double)run / census->runs);
        census->fluid_in[run] = count_run(census, run);
    }
    sph_hide_progress(census->geometry->scene.progress);
    comm->sum(census->fluid_in, census->runs);
    int64_t total = 0;
    for (int run = 0; run < census->runs; run++) total += census->fluid_in[run];
    return total;
}

static SphStatus make_share(const Census *census, int64_t total) {
    SphSolver *solver = census->geometry->scene.solver;
    const SphLattice *lattice = &census->geometry->scene.lattice;
    const int64_t first = sph_share_start(solver->comm, solver->comm->rank, total);
    const int64_t end = sph_share_start(solver->comm, solver->comm->rank + 1, total);
    SPH_TRY(sph_check_room(solver, (double)total));
    if (first == end) return SPH_OK;
    int slot, run = 0;
    SPH_TRY(sph_add_particles(solver, (int)(end - first), &slot));
    int64_t id = 0;
    while (id + census->fluid_in[run] <= first) id += census->fluid_in[run++];
    for (SphCell cell = sph_cell_numbered(lattice, run * census->run_length); id < end;
         step(lattice, &cell)) {
        if (!is_fluid(census->geometry, cell) || id++ < first) continue;
        solver->particles.array[SPH_ID][slot] = (double)(id - 1);
        sph_store_vector(solver, SPH_POSITION, slot++, sph_cell_centre(lattice, cell));
    }
    return SPH_OK;
}

/* The file most likely to blame: one of the wrong size, the fluid's own, or a wall's that holds the middle.
 */
static SphAdvice advice_on_files(const SphGeometry *geometry) {
    const SphScene *scene = &geometry->scene;
    const SphBox domain = sph_lattice_bounds(&scene->lattice);
    const SphRegion *suspect = &geometry->fluid;
    for (int w = 0; w < scene->solver->model->wall_count && !sph_is_misfit(scene, suspect); w++) {
        const SphRegion *wall = &geometry->walls[w];
        if (sph_is_misfit(scene, wall) ||
            (!suspect->path && wall->path && sph_region_level(scene, wall, sph_box_middle(&domain), 1) <= 0))
            suspect = wall;
    }
    return sph_advice_on(scene, suspect);
}

static SphStatus refuse_empty(const SphGeometry *geometry) {
    const SphAdvice advice = advice_on_files(geometry);
    return sph_fail(&geometry->scene.solver->error, SPH_BAD_INPUT,
                    "the case has no particles: no centre of a cell of side dx = %g is in the domain, in the "
                    "fluid's region and outside the walls%s",
                    geometry->scene.lattice.dx,
                    *advice.text ? advice.text : "; check those, or use a smaller dx");
}

SphStatus sph_place_lattice_fluid(const SphGeometry *geometry, SphPlaced *placed) {
    SphSolver *solver = geometry->scene.solver;
    SPH_TRY(sph_agree(solver->comm, &solver->error, check_size(geometry)));
    Census census = {geometry, (int64_t)sph_lattice_size(&geometry->scene.lattice),
                     .runs = RUNS_A_RANK * solver->comm->size};
    if (census.cells == 0) return refuse_empty(geometry);
    warn_of_uneven_seams(geometry);
    census.run_length = (census.cells + census.runs - 1) / census.runs;
    census.fluid_in = calloc((size_t)census.runs, sizeof *census.fluid_in);
    if (!census.fluid_in) return sph_out_of_memory(solver);
    placed->fluid_count = placed->next_id = take_census(&census);
    SphStatus status = SPH_OK;
    if (placed->fluid_count)
        status = make_share(&census, placed->fluid_count);
    else if (!solver->model->opening_count)
        status = refuse_empty(geometry);
    free(census.fluid_in);
    return sph_agree(solver->comm, &solver->error, status);
}
