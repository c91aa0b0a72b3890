#include "setup/advice.h"

#include <stdio.h>

#include "setup/values.h"

/* Times the domain, and times dx. */
static const double FAR_TOO_LARGE = 15, FAR_TOO_SMALL = 1;

static double size_of(const SphBox *box, int dim) {
    SphVector sides = sph_box_sides(box);
    for (int axis = dim; axis < 3; axis++) sides.at[axis] = 0;
    return sph_length(sides);
}

static SphBox bounds_of(const SphRegion *region) {
    return region->mesh ? region->mesh->bounds : sph_tree_bounds(&region->cloud->tree);
}

/* The first of the usual units in which the file would be larger than a few spacings and fit the domain. */
static SphName cure_for_size(const SphLattice *lattice, double size, double scale) {
    static const struct {
        const char *name;
        double metres;
    } units[] = {{"millimetres", 1e-3}, {"metres", 1},         {"centimetres", 1e-2},
                 {"inches", 0.0254},    {"micrometres", 1e-6}, {"kilometres", 1e3}};
    const double domain = sph_distance(lattice->low, lattice->high);
    if (size > 2 * lattice->dx && size < 2 * domain) return sph_name("move it with `at`, or move the domain");
    for (size_t k = 0; k < sizeof units / sizeof *units; k++) {
        const double converted = size / scale * units[k].metres;
        if (converted > 2 * lattice->dx && converted < 2 * domain)
            return sph_name("if it is in %s, write `scale %g` after its name, and place it with `at`",
                            units[k].name, units[k].metres);
    }
    if (!(size > 0)) return sph_name("check its coordinates");
    return sph_name("`scale %.2g` after its name would make it as large as the domain",
                    scale * domain / size);
}

SphAdvice sph_advice_on_extent(const SphScene *scene, const char *path, const SphBox *bounds, double scale) {
    const int dim = scene->lattice.dim;
    const SphBox domain = sph_lattice_bounds(&scene->lattice);
    SphAdvice advice;
    snprintf(advice.text, sizeof advice.text, "%.400s measures %s, and the domain %s; %s", path,
             sph_box_text(bounds, dim).text, sph_box_text(&domain, dim).text,
             cure_for_size(&scene->lattice, size_of(bounds, dim), scale).text);
    return advice;
}

SphAdvice sph_advice_on(const SphScene *scene, const SphRegion *region) {
    SphAdvice advice = {""};
    if (!region->mesh && !region->cloud) return advice;
    const SphBox bounds = bounds_of(region);
    const char *side = "";
    if (region->mesh && !sph_is_misfit(scene, region) && !sph_is_beyond_domain(scene, region))
        side = region->hollow ? "; without `hollow` the solid is on its other side"
                              : "; `hollow` puts a wall's solid on its other side";
    snprintf(advice.text, sizeof advice.text, "; %.1300s%s",
             sph_advice_on_extent(scene, region->path, &bounds, region->scale).text, side);
    return advice;
}

bool sph_is_misfit(const SphScene *scene, const SphRegion *region) {
    if (!region->mesh && !region->cloud) return false;
    const SphLattice *lattice = &scene->lattice;
    const SphBox bounds = bounds_of(region);
    const double size = size_of(&bounds, lattice->dim);
    return size > FAR_TOO_LARGE * sph_distance(lattice->low, lattice->high) ||
           (size > 0 && size < FAR_TOO_SMALL * lattice->dx);
}

bool sph_is_beyond_domain(const SphScene *scene, const SphRegion *region) {
    if (!region->mesh && !region->cloud) return false;
    const SphBox bounds = bounds_of(region), domain = sph_lattice_bounds(&scene->lattice);
    for (int axis = 0; axis < scene->lattice.dim; axis++)
        if (bounds.low[axis] >= domain.high[axis] || bounds.high[axis] <= domain.low[axis]) return true;
    return false;
}

static void warn_of_guessed_side(const SphScene *scene, const SphRegion *region) {
    const SphClosure *closure = &region->mesh->closure;
    const SphVector solid = sph_along((SphVector){{0}}, region->hollow ? -1 : 1, closure->inward);
    if (closure->kind == SPH_OPEN_BODY)
        sph_warn(
            scene->solver,
            "%s is open at the top, and is taken as a solid body with a lid; if it is a tank, add `hollow`",
            region->path);
    if (closure->kind == SPH_SCREEN || (closure->kind == SPH_GROUND && region->hollow))
        sph_warn(scene->solver,
                 "%s is an open sheet, so either side could be solid; all that lies toward %s from it is "
                 "taken. For the "
                 "other side, %s `hollow`; for a plate, give it a thickness",
                 region->path, sph_point_text(solid, scene->lattice.dim).text,
                 region->hollow ? "leave out" : "add");
}

static void warn_of_cut_fluid(const SphScene *scene, const SphRegion *region) {
    const SphBox *bounds = &region->mesh->bounds, domain = sph_lattice_bounds(&scene->lattice);
    bool is_cut = false;
    for (int axis = 0; axis < scene->lattice.dim; axis++)
        is_cut |= !scene->lattice.periodic[axis] &&
                  fmax(domain.low[axis] - bounds->low[axis], bounds->high[axis] - domain.high[axis]) >
                      scene->lattice.dx;
    if (is_cut && region->mesh->closure.kind != SPH_GROUND)
        sph_warn(scene->solver, "only the part of the fluid's surface that is in the domain is filled: %s",
                 sph_advice_on_extent(scene, region->path, bounds, region->scale).text);
}

/* Each wall particle stands for a volume of dx^dim, so another spacing gives a wall too soft or too hard. */
static void warn_of_wall_spacing(const SphScene *scene, const SphRegion *region) {
    const SphSpacing found = sph_cloud_spacing(region->cloud);
    const double dx = scene->lattice.dx;
    if (found.filling >= 0.78 && found.filling <= 1.15 && !(found.is_regular && found.spacing > 1.08 * dx))
        return;
    sph_warn(scene->solver,
             "the wall particles in %s are %.3g apart, and fill %.0f%% of the space around them; they should "
             "lie dx = %g "
             "apart, in layers as deep as the kernel's support",
             region->path, found.spacing, 100 * found.filling, dx);
}

void sph_warn_of_region(const SphScene *scene, const SphRegion *region, bool is_wall) {
    if (sph_is_misfit(scene, region)) {
        const SphBox bounds = bounds_of(region);
        sph_warn(scene->solver, "%s", sph_advice_on_extent(scene, region->path, &bounds, region->scale).text);
    } else if (region->mesh) {
        (is_wall ? warn_of_guessed_side : warn_of_cut_fluid)(scene, region);
    }
    if (region->cloud) warn_of_wall_spacing(scene, region);
}
