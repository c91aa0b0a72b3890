#include "tool/export/surface.h"

#include <math.h>
#include <stdlib.h>

#include "tool/export/heap.h"
#include "tool/export/sampler.h"
#include "tool/report/frames.h"

Region surface_bounds(const Job *job) {
    Region bounds = job->box;
    double longest = 0;
    for (int axis = 0; axis < job->scene.dim; axis++)
        longest = fmax(longest, bounds.high[axis] - bounds.low[axis]);
    for (int axis = 0; axis < job->scene.dim && !job->is_box_given; axis++) {
        const double margin =
            job->scene.periodic[axis] ? 0 : ceil(longest / job->mesh_spacing) * job->mesh_spacing;
        bounds.low[axis] -= margin;
        bounds.high[axis] += margin;
    }
    return bounds;
}

/* The part of the bounds that is near fluid. It moves by whole spacings, so that still water looks still. */
static Region occupied(const Job *job, const SphColumns *fluid) {
    Region region = surface_bounds(job);
    for (int axis = 0; axis < job->scene.dim; axis++) {
        if (job->scene.periodic[axis]) continue;
        const double start = region.low[axis], end = region.high[axis], step = job->mesh_spacing;
        double least = end, most = start;
        for (int64_t row = 0; row < fluid->rows; row++) {
            least = fmin(least, fluid->column[axis][row] - job->radius);
            most = fmax(most, fluid->column[axis][row] + job->radius);
        }
        region.low[axis] = fmax(start, start + floor((least - start) / step) * step);
        region.high[axis] = fmin(end, start + ceil((most - start) / step) * step);
    }
    return region;
}

/* The sides of the region cut the surface as a wall would. */
static double side_level(const Region *region, const Grid *grid, int dim, const double *point) {
    double level = -INFINITY;
    for (int axis = 0; axis < dim; axis++) {
        const double beyond = fmax(region->low[axis] - point[axis], point[axis] - region->high[axis]);
        level = fmax(level, beyond / grid->spacing[axis] / 2);
    }
    return level;
}

static Contour trace(const Job *job, Sampler *sampler, const Region *region, const Grid *grid) {
    const size_t size = grid_size(grid);
    float *level = heap_array(size, sizeof *level),
          *limit = job->is_closed ? NULL : heap_array(size, sizeof *limit);
    for (size_t node = 0; node < size; node++) {
        double point[3];
        grid_point(grid, node, point);
        const Levels levels = sampler_visit(sampler, point);
        const double solid = fmax(levels.wall, side_level(region, grid, job->scene.dim, point));
        level[node] = (float)(limit ? levels.fluid : fmin(levels.fluid, -solid));
        if (limit) limit[node] = (float)solid;
    }
    const Contour contour = contour_of(grid, job->scene.dim, level, limit);
    free(level);
    free(limit);
    return contour;
}

static SphStatus write_surface(Job *job, int frame, Sampler *sampler, const Contour *surface) {
    const size_t width = column_count(job->values);
    double *rows = heap_array(surface->vertex_count * width, sizeof *rows);
    for (size_t k = 0; k < surface->vertex_count; k++) {
        sampler_visit(sampler, surface->vertices[k].at);
        sampler_values(sampler, rows + k * width);
    }
    const Product product = {
        job->scene.dim, number_at(job_frame(job, frame), "time"), NULL, surface, job->values, rows};
    const SphStatus status = rack_add(&job->surfaces, job->frames.at[frame], &product);
    free(rows);
    return status;
}

SphStatus export_surface(Job *job, int frame, const Snapshot *snapshot) {
    const Region region = occupied(job, &snapshot->fluid);
    for (int axis = 0; axis < job->scene.dim; axis++)
        if (!(region.high[axis] > region.low[axis])) return SPH_OK;
    Grid grid;
    if (!grid_over(region, job->mesh_spacing, MOST_NODES, &grid)) return refuse_fine_grid(job->mesh_spacing);
    grid = grid_padded(grid, job->scene.dim);
    Sampler sampler = sampler_of(snapshot, &job->scene, grid_region(&grid), job->radius);
    Contour surface = trace(job, &sampler, &region, &grid);
    const SphStatus status = surface.facet_count ? write_surface(job, frame, &sampler, &surface) : SPH_OK;
    contour_free(&surface);
    sampler_free(&sampler);
    return status;
}
