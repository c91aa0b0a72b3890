#include "setup/shell.h"

#include "setup/parts.h"

/* In units of dx: a mirror point gives the normal, so it must differ from its particle. */
static const double LEAST_DEPTH = 1e-3;

static bool add_particle(const SphGeometry *geometry, SphWallParticle made, const SphFoot *foot,
                         SphGrowing *particles) {
    SphWallParticle *particle = sph_grow(particles);
    made.mirror = sph_along(made.position, 2 * fmax(foot->depth, LEAST_DEPTH * geometry->scene.lattice.dx),
                            foot->normal);
    if (particle) *particle = made;
    return particle != NULL;
}

int sph_index_in_tile(const SphTile *tile, SphCell first, SphCell cell) {
    int index = 0;
    for (int axis = 2; axis >= 0; axis--)
        index = index * tile->side[axis] + (int)(cell.at[axis] - first.at[axis]);
    return index;
}

static bool is_taken(const SphShell *shell, SphCell cell) {
    return shell->taken && shell->taken[sph_index_in_tile(shell->tile, shell->tile->first, cell)] > 0;
}

static bool fill_cell(const SphShell *shell, SphCell cell) {
    const SphGeometry *geometry = shell->tile->geometry;
    const int wall = sph_tile_content(shell->tile, cell)->wall;
    if (wall < 0 || geometry->walls[wall].cloud || is_taken(shell, cell)) return true;
    const SphVector centre = sph_cell_centre(&geometry->scene.lattice, cell);
    SphFoot foot;
    if (!sph_tile_foot(shell->tile, cell, centre, NULL, &foot)) {
        if (!geometry->scene.solver->model->walls[wall].deforms) return true;
        foot = (SphFoot){.normal = {{1}}, .depth = shell->tile->depth}; /* no fluid comes near it */
    }
    const SphWallParticle made = {centre, .sample = sph_cell_sample(&geometry->scene.lattice, cell),
                                  .wall = wall};
    return add_particle(geometry, made, &foot, shell->particles);
}

/* A file's wall is a few layers thick, with open space behind it too. Its back is the space beyond it along
 * an axis on which it encloses the fluid; or, away from the domain, on a side that faces away. */
static SphBox front_of(const SphShell *shell, const SphCloud *cloud) {
    const SphBox domain = sph_lattice_bounds(&cloud->lattice);
    SphBox box = sph_tree_bounds(&cloud->tree);
    for (int axis = 0; axis < 3; axis++) {
        bool has_low_back = box.low[axis]<domain.low[axis], has_high_back = box.high[axis]> domain.high[axis];
        if (shell->tile->is_confined)
            has_low_back = has_high_back =
                box.low[axis] < shell->fluid.low[axis] && box.high[axis] > shell->fluid.high[axis];
        if (!has_low_back || cloud->lattice.periodic[axis]) box.low[axis] = -INFINITY;
        if (!has_high_back || cloud->lattice.periodic[axis]) box.high[axis] = INFINITY;
    }
    return box;
}

static bool belongs_to_other(const SphGeometry *geometry, int wall, SphVector position) {
    const int holder = sph_wall_of_solid(geometry, geometry->solid_of[wall], position);
    return holder >= 0 && holder != wall;
}

typedef struct {
    const SphShell *shell;
    int wall;
    SphBox front;
    bool has_room;
} CloudVisit;

static void take_cloud_point(void *context, int index) {
    CloudVisit *visit = context;
    SphTile *tile = visit->shell->tile;
    const SphGeometry *geometry = tile->geometry;
    const SphCloud *cloud = geometry->walls[visit->wall].cloud;
    const SphCloudPoint *point = sph_cloud_point(cloud, index);
    const SphCell cell = sph_cell_holding(&cloud->lattice, point->position);
    for (int axis = 0; axis < 3; axis++)
        if (cell.at[axis] < tile->first.at[axis] || cell.at[axis] >= tile->end.at[axis]) return;
    if (index >= cloud->count || is_taken(visit->shell, cell) ||
        belongs_to_other(geometry, visit->wall, point->position))
        return;
    SphFoot foot = {.normal = point->normal, .depth = point->depth};
    const SphWallParticle made = {point->position, .sample = point->position, .wall = visit->wall};
    if (cloud->has_normals || sph_tile_foot(tile, cell, point->position, &visit->front, &foot))
        visit->has_room &= add_particle(geometry, made, &foot, visit->shell->particles);
}

static bool fill_from_cloud(const SphShell *shell, int wall) {
    const SphTile *tile = shell->tile;
    const SphCloud *cloud = tile->geometry->walls[wall].cloud;
    if (!cloud || tile->geometry->solid_of[wall] != tile->solid || (cloud->has_normals && tile->is_confined))
        return true;
    const SphLattice *lattice = &cloud->lattice;
    const SphBox window = sph_box_union(sph_box_around(sph_cell_centre(lattice, tile->first), lattice->dx),
                                        sph_box_around(sph_cell_centre(lattice, tile->end), lattice->dx));
    CloudVisit visit = {shell, wall, front_of(shell, cloud), true};
    sph_tree_search(&cloud->tree, &(SphSearch){window, take_cloud_point, &visit});
    return visit.has_room;
}

static bool deforms(const SphGeometry *geometry, int solid) {
    return solid >= geometry->first_body &&
           geometry->scene.solver->model->walls[geometry->poses[solid].wall].deforms;
}

bool sph_fill_shell(const SphShell *shell) {
    SphTile *tile = shell->tile;
    SphCell cell = tile->first;
    bool has_room = true;
    if (deforms(tile->geometry, tile->solid) || sph_tile_has_opening(tile)) {
        do has_room = fill_cell(shell, cell);
        while (has_room && sph_step_cell(tile->first, tile->end, &cell));
    }
    for (int wall = 0; has_room && wall < tile->geometry->scene.solver->model->wall_count; wall++)
        has_room = fill_from_cloud(shell, wall);
    return has_room;
}

bool sph_take_oriented_cloud(const SphGeometry *geometry, int wall, SphGrowing *particles) {
    const SphCloud *cloud = geometry->walls[wall].cloud;
    const SphComm *comm = geometry->scene.solver->comm;
    if (!cloud || !cloud->has_normals) return true;
    const int end = (int)sph_share_start(comm, comm->rank + 1, cloud->count);
    for (int k = (int)sph_share_start(comm, comm->rank, cloud->count); k < end; k++) {
        const SphCloudPoint *point = sph_cloud_point(cloud, k);
        const SphWallParticle made = {point->position, .sample = point->position, .wall = wall};
        if (!belongs_to_other(geometry, wall, point->position) &&
            !add_particle(geometry, made, &(SphFoot){.normal = point->normal, .depth = point->depth},
                          particles))
            return false;
    }
    return true;
}

/* What deforms needs all its particles, so where it is set into a fixed wall, the wall gives way. */
bool sph_is_buried(const SphGeometry *geometry, const SphWallParticle *particle, double time) {
    const int solid = geometry->solid_of[particle->wall];
    for (int other = 0; solid == SPH_STILL && other < geometry->solid_count; other++)
        if (deforms(geometry, other) && sph_wall_of_solid(geometry, other, particle->sample) >= 0)
            return true;
    if (deforms(geometry, solid) && sph_wall_of_solid(geometry, SPH_STILL, particle->sample) >= 0)
        return false;
    return sph_wall_among(geometry, solid, time, sph_place_at(geometry, solid, time, particle->sample)) >= 0;
}

void sph_store_wall_particle(const SphGeometry *geometry, const SphWallParticle *particle, double time,
                             int slot, int64_t id) {
    SphSolver *solver = geometry->scene.solver;
    const int solid = geometry->solid_of[particle->wall];
    solver->particles.array[SPH_ID][slot] = (double)id;
    solver->particles.array[SPH_GROUP][slot] = 1 + particle->wall;
    if (solver->model->spacing)
        solver->particles.array[solver->model->spacing][slot] = geometry->scene.lattice.dx;
    sph_store_vector(solver, SPH_POSITION, slot, sph_place_at(geometry, solid, time, particle->position));
    sph_store_vector(solver, SPH_SITE, slot, sph_place_at(geometry, solid, time, particle->mirror));
    sph_store_vector(solver, SPH_REST, slot, sph_rest_of_start(&geometry->poses[solid], particle->position));
    sph_store_vector(solver, SPH_SITE_REST, slot,
                     sph_rest_of_start(&geometry->poses[solid], particle->mirror));
}
