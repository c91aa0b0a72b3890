/* OBJ and PLY files as programs write them, and as they break. */
#include <string.h>

#include "inputs/shapes.h"
#include "support/harness.h"

#define OBJ_VERTICES "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\n"
#define OBJ_FACES "f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n"
#define PLY_HEADER                                                                                           \
    "ply\nformat ascii 1.0\ncomment a cube\nelement vertex 8\nproperty float x\nproperty float y\n"          \
    "property float z\nelement face 6\nproperty list uchar int vertex_indices\nend_header\n"
#define PLY_VERTICES "0 0 0\n1 0 0\n1 1 0\n0 1 0\n0 0 1\n1 0 1\n1 1 1\n0 1 1\n"
#define PLY_FACES "4 0 3 2 1\n4 4 5 6 7\n4 0 1 5 4\n4 1 2 6 5\n4 2 3 7 6\n4 3 0 4 7\n"

static const char OBJ[] = OBJ_VERTICES OBJ_FACES, PLY[] = PLY_HEADER PLY_VERTICES PLY_FACES;

static SphMesh *from_text(const char *name, const char *text) {
    return parsed(name, text, strlen(text));
}

static const char *text_refusal(const char *name, const char *text) {
    return refusal(name, text, strlen(text));
}

static void every_spelling_of_obj_gives_the_cube(void **state) {
    (void)state;
    const char *const spellings[] = {
        OBJ,
        replaced(OBJ, "\n", "\r\n"),
        replaced(OBJ, "\n", " # f 1 2 3\r\r"),
        ("\xEF\xBB\xBF# made by a program\nmtllib a b.mtl\no Cube\n" OBJ_VERTICES
         "vn 0 0 1\nvt 0 0\ns off\nusemtl red\nl 1 2\n" OBJ_FACES),
        replaced(OBJ, "f 1 4 3 2", "f 1/1/1 4//2 3/3 2"),
        replaced(OBJ, "f 1 4 3 2", "f -8 -5 \\\n -6 -7"),
        replaced(OBJ, "f 1 4 3 2", "f 1 4 3\nf 1 3 2"),
        replaced(OBJ, "v 1 1 1", "v\t1.0e0 +1 1,0 0.5 0.5 0.5"),
    };
    for (size_t k = 0; k < sizeof spellings / sizeof *spellings; k++)
        expect_unit_cube(from_text("a.OBJ", spellings[k]));
}

static void broken_obj_is_refused_with_its_place(void **state) {
    (void)state;
    static const char *const faults[][3] = {
        {"f 5 6 7 8", "f 5 6 7 9", "a.obj:10:9: error: there is no vertex 9"},
        {"f 5 6 7 8", "f 0 6 7", "10:3: error: there is no vertex 0"},
        {"f 5 6 7 8", "f 5 6", "10:6: error: the line ends where a face's third vertex"},
        {"f 5 6 7 8", "f 5 6 7.5", "expected the number of a vertex"},
        {"v 1 0 0", "v 1 0", "2:6: error: the line ends where a coordinate"},
        {"v 1 0 0", "v 1 inf 0", "finite"},
        {"v 1 0 0", "cstype bspline", "export the model as polygons"},
        {"v 1 0 0", "vertex 1 0 0", "'vertex' starts no statement"},
        {OBJ_FACES, "", "no facets"},
    };
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++)
        assert_contains(text_refusal("a.obj", replaced(OBJ, faults[k][0], faults[k][1])), faults[k][2]);
}

/* A fan from the first corner would cover the notch. */
static void a_concave_face_keeps_its_outline(void **state) {
    (void)state;
    SphMesh *mesh = from_text(
        "a.obj",
        "v 1 0 0\nv 1 1 0\nv .8 1 0\nv .8 .2 0\nv .2 .2 0\nv .2 1 0\nv 0 1 0\nv 0 0 0\nf 1 2 3 4 5 6 7 8\n");
    assert_near(sph_mesh_level(mesh, (SphVector){{0.5, 0.6, -0.01}}, 1), 0.3, 1e-12);
    assert_near(sph_mesh_level(mesh, (SphVector){{0.1, 0.6, -0.01}}, 1), -0.01, 1e-12);
    sph_mesh_free(mesh);
}

static void every_spelling_of_text_ply_gives_the_cube(void **state) {
    (void)state;
    const char *const spellings[] = {
        PLY,
        replaced(PLY, "\n", " \r\n"),
        replaced(replaced(PLY, "float", "float64"), "vertex_indices", "vertex_index"),
        text_of("%s%s" PLY_FACES,
                replaced(PLY_HEADER, "property float x", "property uchar red\nproperty float x"),
                "9 0 0 0\n9 1 0 0\n9 1 1 0\n9 0 1 0\n9 0 0 1\n9 1 0 1\n9 1 1 1\n9 0 1 1\n"),
        text_of("%s0 1\n",
                replaced(PLY, "end_header", "element edge 1\nproperty int a\nproperty int b\nend_header")),
    };
    for (size_t k = 0; k < sizeof spellings / sizeof *spellings; k++)
        expect_unit_cube(from_text("a.ply", spellings[k]));
}

typedef struct {
    unsigned char bytes[1000];
    size_t count;
    bool big_endian;
} Binary;

static void put(Binary *file, const void *value, size_t bytes) {
    for (size_t k = 0; k < bytes; k++)
        file->bytes[file->count++] = ((const unsigned char *)value)[file->big_endian ? bytes - 1 - k : k];
}

static Binary binary_cube(bool big_endian, int32_t first_corner) {
    static const int32_t faces[6][4] = {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4},
                                        {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}};
    const char *header =
        replaced(PLY_HEADER, "ascii", big_endian ? "binary_big_endian" : "binary_little_endian");
    header = replaced(replaced(header, "float y", "double y"), "float z", "short z");
    Binary file = {.count = strlen(header), .big_endian = big_endian};
    memcpy(file.bytes, header, file.count);
    for (int k = 0; k < 8; k++) {
        put(&file, &(float){k % 4 == 1 || k % 4 == 2}, 4);
        put(&file, &(double){k % 4 >= 2}, 8);
        put(&file, &(int16_t){k >= 4}, 2);
    }
    for (int k = 0; k < 24; k++) {
        if (k % 4 == 0) put(&file, "\4", 1);
        put(&file, k ? &faces[k / 4][k % 4] : &first_corner, 4);
    }
    return file;
}

static void binary_ply_is_read_in_either_byte_order(void **state) {
    (void)state;
    for (int big_endian = 0; big_endian < 2; big_endian++) {
        const Binary file = binary_cube(big_endian, 0), wrong = binary_cube(big_endian, -1);
        expect_unit_cube(parsed("a.ply", file.bytes, file.count));
        assert_contains(refusal("a.ply", file.bytes, file.count - 1), "face 6 of 6 is cut short");
        assert_contains(refusal("a.ply", wrong.bytes, wrong.count), "face 1 of 6 names a vertex");
    }
}

static void broken_ply_is_refused_with_its_place(void **state) {
    (void)state;
    static const char *const faults[][3] = {
        {"ply\n", "solid\n", "a.ply:1:1: error: this is not a PLY file"},
        {"float z", "float w", "x, y and z"},
        {"float z", "real z", "7:10: error: expected a type"},
        {"vertex 8", "vertex 7", "18:1: error: this face has fewer than three"},
        {"vertex 8", "vertex 9", "19:7: error: this vertex has more numbers"},
        {"face 6", "face 5", "goes on after all that its header announces"},
        {"face 6", "face 2000000000", "cut short"},
        {"4 4 5 6 7", "4 4 5 6 8", "20:9: error: this face names a vertex"},
        {"1 1 1\n", "1 nan 1\n", "17:3: error: this vertex needs finite coordinates"},
    };
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++)
        assert_contains(text_refusal("a.ply", replaced(PLY, faults[k][0], faults[k][1])), faults[k][2]);
    assert_contains(text_refusal("a.ply", replaced(PLY_HEADER PLY_VERTICES, "face 6", "face 0")),
                    "as a CSV file of particles");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_of_obj_gives_the_cube),
        cmocka_unit_test(broken_obj_is_refused_with_its_place),
        cmocka_unit_test(a_concave_face_keeps_its_outline),
        cmocka_unit_test(every_spelling_of_text_ply_gives_the_cube),
        cmocka_unit_test(binary_ply_is_read_in_either_byte_order),
        cmocka_unit_test(broken_ply_is_refused_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
