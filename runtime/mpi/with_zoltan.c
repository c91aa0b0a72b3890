/* Territories by Zoltan's recursive coordinate bisection. Only its cuts are used; it moves no particle. */
#include <float.h>
#include <math.h>
#include <zoltan.h>

#include "mpi/world.h"

typedef struct {
    int dim, count, rank;
    const double *const *point;
} Points;

/* An id is a rank and an index, so it fits whatever the total. */
enum { ID_WORDS = 2 };

static const char *const settings[][2] = {
    {"DEBUG_LEVEL", "0"},
    {"LB_METHOD", "RCB"},
    {"NUM_GID_ENTRIES", "2"},
    {"NUM_LID_ENTRIES", "0"},
    {"RETURN_LISTS", "NONE"},
    {"KEEP_CUTS", "1"},
    {"REMAP", "0"},
    /* A box takes a whole row of a lattice or none of it. AVERAGE_CUTS would make empty parts overlap. */
    {"RCB_RECTILINEAR_BLOCKS", "1"},
    /* Few or coincident points cannot be shared evenly, and that is no error. */
    {"CHECK_GEOM", "0"},
};

/* NOLINTBEGIN(readability-non-const-parameter): the types are Zoltan's */
static int count_points(void *points, int *error) {
    *error = ZOLTAN_OK;
    return ((const Points *)points)->count;
}

static int count_axes(void *points, int *error) {
    *error = ZOLTAN_OK;
    return ((const Points *)points)->dim;
}

static void name_points(void *data, int id_words, int local_words, ZOLTAN_ID_PTR ids, ZOLTAN_ID_PTR local_ids,
                        int weight_count, float *weights, int *error) {
    (void)id_words, (void)local_words, (void)local_ids, (void)weight_count, (void)weights;
    const Points *points = data;
    for (int k = 0; k < points->count; k++, ids += ID_WORDS) {
        ids[0] = (ZOLTAN_ID_TYPE)points->rank;
        ids[1] = (ZOLTAN_ID_TYPE)k;
    }
    *error = ZOLTAN_OK;
}

static void locate_points(void *data, int id_words, int local_words, int count, ZOLTAN_ID_PTR ids,
                          ZOLTAN_ID_PTR local_ids, int dim, double *coordinates, int *error) {
    (void)id_words, (void)local_words, (void)local_ids;
    const Points *points = data;
    for (int k = 0; k < count; k++, ids += ID_WORDS)
        for (int axis = 0; axis < dim; axis++) *coordinates++ = points->point[axis][ids[1]];
    *error = ZOLTAN_OK;
}
/* NOLINTEND(readability-non-const-parameter) */

static bool configure(struct Zoltan_Struct *zoltan, Points *points) {
    for (size_t k = 0; k < sizeof settings / sizeof *settings; k++)
        if (Zoltan_Set_Param(zoltan, settings[k][0], settings[k][1]) != ZOLTAN_OK) return false;
    return Zoltan_Set_Num_Obj_Fn(zoltan, count_points, points) == ZOLTAN_OK &&
           Zoltan_Set_Obj_List_Fn(zoltan, name_points, points) == ZOLTAN_OK &&
           Zoltan_Set_Num_Geom_Fn(zoltan, count_axes, points) == ZOLTAN_OK &&
           Zoltan_Set_Geom_Multi_Fn(zoltan, locate_points, points) == ZOLTAN_OK;
}

static bool cut(struct Zoltan_Struct *zoltan) {
    struct {
        int count, *ranks, *parts;
        ZOLTAN_ID_PTR ids, local_ids;
    } in = {0}, out = {0};
    int has_changed = 0, id_words = 0, local_words = 0;
    const int status = Zoltan_LB_Partition(zoltan, &has_changed, &id_words, &local_words, &in.count, &in.ids,
                                           &in.local_ids, &in.ranks, &in.parts, &out.count, &out.ids,
                                           &out.local_ids, &out.ranks, &out.parts);
    Zoltan_LB_Free_Part(&in.ids, &in.local_ids, &in.ranks, &in.parts);
    Zoltan_LB_Free_Part(&out.ids, &out.local_ids, &out.ranks, &out.parts);
    return status == ZOLTAN_OK || status == ZOLTAN_WARN;
}

/* Zoltan gives a point on a cut to the lower side, and a box holds its low side but not its high one. */
static double side_at(double edge) {
    return fabs(edge) == DBL_MAX ? copysign(INFINITY, edge) : nextafter(edge, INFINITY);
}

static bool read_box(struct Zoltan_Struct *zoltan, int rank, SphBox *box) {
    int dim = 0;
    double *low = box->low, *high = box->high;
    if (Zoltan_RCB_Box(zoltan, rank, &dim, low, low + 1, low + 2, high, high + 1, high + 2) != ZOLTAN_OK)
        return false;
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = side_at(low[axis]);
        high[axis] = side_at(high[axis]);
    }
    return true;
}

bool sph_mpi_partition(int dim, const double *const *point, int count, SphBox *boxes) {
    Points points = {dim, count, .point = point};
    int size = 0;
    float version = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &points.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    struct Zoltan_Struct *zoltan =
        Zoltan_Initialize(0, NULL, &version) == ZOLTAN_OK ? Zoltan_Create(MPI_COMM_WORLD) : NULL;
    /* A rank that fails inside Zoltan leaves the others waiting there. */
    if (!zoltan || !configure(zoltan, &points) || !cut(zoltan))
        sph_mpi_abort(
            &(SphError){SPH_FAILED, "Zoltan could not share out the particles; memory may be short"});
    bool has_boxes = true;
    for (int rank = 0; rank < size; rank++) has_boxes &= read_box(zoltan, rank, &boxes[rank]);
    Zoltan_Destroy(&zoltan);
    return has_boxes;
}
