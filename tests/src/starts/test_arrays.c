/* Initial states in HDF5 and .npy, as other programs write them. */
#include "src/starts/start_file.h"
#include "tests/support/array_files.h"

#include <string.h>
#include <unistd.h>

enum { NX = 6, NY = 5, NZ = 4, PLANE = NX * NY, BOX = PLANE * NZ };

static double field[3 * BOX], found[3 * BOX];
static warning_list warnings;

/* Whole numbers, which every type holds exactly. */
static void draw_field(uint64_t seed) {
    random_stream stream = random_start(seed, 0);
    for (size_t i = 0; i < XP_COUNT(field); i++)
        field[i] = floor(200 * random_uniform(&stream)) - 100;
}

#define FLOW_2D WORDS("model.name=ns2d", "model.points=6,5", "model.length=6,5", "time.end=1")
#define FLOW_3D WORDS("model.name=ns3d", "model.points=6,5,4", "model.length=6,5,4", "time.end=1")
#define SIX_SHELLS WORDS("model.name=goy", "model.shells=6", "time.end=1")

/* Into `found`, as [field][z][y][x]. */
static expint_status read_start(const char *const *keys, const char *path, const char *axes) {
    simulation *s = simulation_create(NULL, keys);
    const model_grid *grid = &s->model->grid;
    start_file *file = NULL;
    warnings.count = 0;
    expint_status status = start_file_open(
        s->model, path, (start_request){axes, NULL, 1, &warnings, false}, &file, &last_error);
    for (size_t z = 0; z < grid->points[2] && status == EXPINT_OK; z++) {
        status = start_file_read(file, 0, z, &last_error);
        for (size_t f = 0; f < grid->field_count && status == EXPINT_OK; f++)
            memcpy(found + (f * grid->points[2] + z) * grid->slab_size,
                   file->slab + f * expint_stride(grid->slab_size),
                   grid->slab_size * sizeof(double));
    }
    start_file_close(file);
    simulation_free(s);
    return status;
}

static void assert_survives(const char *const *keys, const char *path, const char *axes,
                            size_t count) {
    assert_ok(read_start(keys, path, axes));
    for (size_t i = 0; i < count; i++)
        assert_near(found[i], field[i], 0);
}

static void assert_refused(const char *const *keys, const char *path, const char *cause) {
    assert_int_equal(read_start(keys, path, NULL), EXPINT_BAD_INPUT);
    assert_contains(last_error.message, cause);
}

/* As [x][y][z][field]. */
static const double *turned(void) {
    static double values[3 * BOX];
    for (size_t i = 0; i < XP_COUNT(values); i++)
        values[((i % NX * NY + i / NX % NY) * NZ + i / PLANE % NZ) * 3 + i / BOX] = field[i];
    return values;
}

TEST(a_random_field_survives_npy_of_every_type_and_order) {
    uint64_t seed = 0;
    for (const char *const *descr =
             WORDS("<f8", ">f8", "<f4", ">f4", "<f16", "<i2", ">i4", "<i8", "|i1");
         *descr; descr++) {
        for (int fortran = 0; fortran < 2; fortran++) {
            NOW("%s, order %d", *descr, fortran);
            draw_field(++seed);
            assert_survives(FLOW_2D, put_npy("a.npy", *descr, fortran, H5_EXTENT(1, NY, NX), field),
                            NULL, PLANE);
            assert_survives(FLOW_3D,
                            put_npy("a.npy", *descr, fortran, H5_EXTENT(3, NZ, NY, NX), field),
                            NULL, XP_COUNT(field));
            assert_survives(FLOW_3D,
                            put_npy("a.npy", *descr, fortran, H5_EXTENT(NX, NY, NZ, 3), turned()),
                            "xyz", XP_COUNT(field));
            assert_survives(SIX_SHELLS, put_npy("a.npy", *descr, fortran, H5_EXTENT(2, 6), field),
                            NULL, 12);
        }
    }
    double pairs[12];
    for (size_t i = 0; i < 12; i++)
        pairs[i] = field[i % 2 * 6 + i / 2];
    for (const char *const *descr = WORDS("<c16", ">c8", "<c32"); *descr; descr++)
        assert_survives(SIX_SHELLS, put_npy("a.npy", *descr, false, H5_EXTENT(6), pairs), NULL, 12);
}

TEST(half_precision_is_read) {
    const double bits[] = {0x3C00, 0x3555, 0x0001, 0x7BFF, 0xC000, 0},
                 values[] = {1, 0.333251953125, 0x1p-24, 65504, -2, 0};
    size_t size = 0;
    char *bytes = file_content(put_npy("a.npy", "<i2", false, H5_EXTENT(6), bits), &size);
    strstr(bytes + 10, "<i2")[1] = 'f';
    memcpy(field, values, sizeof values);
    assert_survives(SIX_SHELLS, put_bytes("a.npy", bytes, size), NULL, 6);
}

TEST(doubtful_npy_files_are_refused_with_the_cause) {
    assert_refused(FLOW_2D, put_npy("a.npy", "<f8", false, H5_EXTENT(NX, NY), field),
                   "set initial.axes = xy");
    assert_refused(FLOW_2D, put_npy("a.npy", "<f8", false, H5_EXTENT(2, NY, NX), field),
                   "may count times");
    assert_int_equal(truncate("a.npy", 200), 0);
    assert_refused(FLOW_2D, "a.npy", "cut short");
    assert_refused(FLOW_2D, put_npy("a.npy", "<U8", false, H5_EXTENT(NY, NX), field),
                   "has the type '<U8'");
    assert_refused(SIX_SHELLS, put_file("a.npz", "PK\3\4"), "numpy.save");
    field[NX + 2] = NAN;
    assert_refused(FLOW_2D, put_npy("a.npy", "<f4", false, H5_EXTENT(NY, NX), field),
                   "not finite at the point x = 2, y = 1");
}

static void put_labels(hid_t dataset, hsize_t count, const char *const *labels) {
    const hid_t type = H5Tcopy(H5T_C_S1), space = H5Screate_simple(1, &count, NULL);
    H5Tset_size(type, H5T_VARIABLE);
    const hid_t attribute =
        H5Acreate2(dataset, "DIMENSION_LABELS", type, space, H5P_DEFAULT, H5P_DEFAULT);
    assert_true(H5Awrite(attribute, type, labels) >= 0);
    H5Aclose(attribute);
}

TEST(a_random_field_survives_hdf5_of_every_type_and_layout) {
    const hid_t types[] = {H5T_IEEE_F64BE, H5T_IEEE_F32LE, H5T_STD_I16LE, H5T_STD_I8LE};
    for (size_t trial = 0; trial < 2 * XP_COUNT(types); trial++) {
        const bool is_turned = trial % 2;
        const hid_t file = create_h5("a.h5"), creation = H5Pcreate(H5P_DATASET_CREATE);
        H5Pset_chunk(creation, 4, (hsize_t[]){1, 3, 2, 3});
        H5Pset_deflate(creation, 1);
        draw_field(trial);
        for (size_t f = 0; f < 3; f++) {
            double rows[2 * BOX] = {0};
            for (size_t i = 0; i < BOX; i++)
                rows[BOX + i] = 7 - (is_turned ? turned()[3 * i + f] : field[f * BOX + i]);
            const hid_t dataset = put_dataset(
                file, WORDS("u", "v", "w")[f], types[trial / 2], H5T_NATIVE_DOUBLE,
                is_turned ? H5_EXTENT(2, NX, NY, NZ) : H5_EXTENT(2, NZ, NY, NX), creation, rows);
            put_attribute(dataset, "scale_factor", -1);
            put_attribute(dataset, "add_offset", 7);
            put_attribute(dataset, "_FillValue", -128);
            if (is_turned)
                put_labels(dataset, 4, WORDS("t", "x", "y", "z"));
            H5Dclose(dataset);
        }
        if (!is_turned)
            put_real_dataset(file, "time", H5_EXTENT(2), (double[]){0, 1});
        H5Fclose(file);
        NOW("trial %zu", trial);
        assert_survives(FLOW_3D, "a.h5", NULL, XP_COUNT(field));
    }
}

static const char *put_pairs(const char *first, const char *second) {
    const hid_t file = create_h5("a.h5"), type = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
    double pairs[12];
    for (size_t i = 0; i < 12; i++)
        pairs[i] = field[(i % 2 == (*first == 'i') ? 0 : 6) + i / 2];
    H5Tinsert(type, first, 0, H5T_NATIVE_DOUBLE);
    H5Tinsert(type, second, sizeof(double), H5T_NATIVE_DOUBLE);
    H5Dclose(put_dataset(file, "u", type, type, H5_EXTENT(6, 1), H5P_DEFAULT, pairs));
    H5Fclose(file);
    return "a.h5";
}

TEST(the_parts_of_a_complex_number_are_found_by_name) {
    draw_field(1);
    assert_survives(SIX_SHELLS, put_pairs("real", "imag"), NULL, 12);
    assert_survives(SIX_SHELLS, put_pairs("im", "Re"), NULL, 12);
    assert_refused(SIX_SHELLS, put_pairs("abs", "phase"), "has the members abs, phase");
    assert_refused(SIX_SHELLS, put_pairs("re", "real"), "has the members re, real");
}

TEST(coordinates_put_the_field_in_its_place) {
    double moved[PLANE];
    draw_field(2);
    for (size_t i = 0; i < PLANE; i++)
        moved[i] = field[(NY - 1 - i / NX) * NX + (i + 3) % NX];
    for (int stretch = 1; stretch <= 2; stretch++) {
        const hid_t file = create_h5("a.h5");
        put_real_dataset(file, "vorticity", H5_EXTENT(NY, NX), moved);
        put_real_dataset(file, "x", H5_EXTENT(NX), (double[]){-3, -2, -1, 0, 1, 2.0 * stretch});
        put_real_dataset(file, "y", H5_EXTENT(NY), (double[]){4, 3, 2, 1, 0});
        H5Fclose(file);
        if (stretch == 1)
            assert_survives(FLOW_2D, "a.h5", NULL, PLANE);
        else
            assert_refused(FLOW_2D, "a.h5", "x is 4, but point 6 of the model's 6 lies at 2");
    }
}

static const char *put_plane(const char *attribute, size_t count, const double *values) {
    const hid_t file = create_h5("a.h5"), space = H5Screate_simple(1, (hsize_t[]){count}, NULL),
                dataset = put_dataset(file, "vorticity", H5T_IEEE_F32LE, H5T_NATIVE_DOUBLE,
                                      H5_EXTENT(NY, NX), H5P_DEFAULT, field),
                made = H5Acreate2(dataset, attribute, H5T_NATIVE_DOUBLE, space, H5P_DEFAULT,
                                  H5P_DEFAULT);
    assert_true(H5Awrite(made, H5T_NATIVE_DOUBLE, values) >= 0);
    H5Aclose(made);
    H5Dclose(dataset);
    H5Fclose(file);
    return "a.h5";
}

TEST(the_conventions_of_netcdf_mark_gaps) {
    draw_field(5);
    assert_survives(FLOW_2D, put_plane("valid_range", 2, (double[]){-100, 100}), NULL, PLANE);
    assert_survives(FLOW_2D, put_plane("missing_value", 2, (double[]){-998, -999}), NULL, PLANE);
    field[7] = -999;
    assert_refused(FLOW_2D, put_plane("missing_value", 2, (double[]){-998, -999}), "has gaps");
    assert_refused(FLOW_2D, put_plane("valid_range", 2, (double[]){-100, 100}), "valid_range");
    assert_refused(FLOW_2D, put_plane("valid_min", 1, (double[]){-100}), "valid_min");
    assert_refused(FLOW_2D, put_plane("valid_max", 1, (double[]){0}), "valid_max");

    const hid_t file = create_h5("a.h5"),
                times = put_dataset(file, "time", H5T_IEEE_F64LE, H5T_NATIVE_DOUBLE, H5_EXTENT(3),
                                    H5P_DEFAULT, (double[]){2, 9e36, 9e36});
    put_attribute(times, "_FillValue", 9e36);
    H5Dclose(times);
    put_real_dataset(file, "vorticity", H5_EXTENT(3, NY, NX), field);
    H5Fclose(file);
    assert_survives(FLOW_2D, "a.h5", NULL, PLANE);
}

TEST(bytes_are_unsigned_by_a_text_of_fixed_length) {
    double stored[PLANE];
    for (size_t i = 0; i < PLANE; i++)
        stored[i] = (field[i] = 200 + (double)i) - 256;
    const hid_t file = create_h5("a.h5"), type = H5Tcopy(H5T_C_S1),
                dataset = put_dataset(file, "vorticity", H5T_STD_I8LE, H5T_NATIVE_DOUBLE,
                                      H5_EXTENT(NY, NX), H5P_DEFAULT, stored);
    H5Tset_size(type, 5);
    const hid_t flag =
        H5Acreate2(dataset, "_Unsigned", type, H5Screate(H5S_SCALAR), H5P_DEFAULT, H5P_DEFAULT);
    assert_true(H5Awrite(flag, type, "true") >= 0);
    H5Aclose(flag);
    H5Dclose(dataset);
    H5Fclose(file);
    assert_survives(FLOW_2D, "a.h5", NULL, PLANE);
}

TEST(a_plane_may_have_any_two_of_the_directions) {
    double transposed[PLANE];
    draw_field(6);
    for (size_t i = 0; i < PLANE; i++)
        transposed[i] = field[i % NY * NX + i / NY];
    for (int i = 0; i < 4; i++) {
        const bool is_turned = i < 2;
        const hid_t file = create_h5("a.h5"),
                    dataset = put_dataset(file, "vorticity", H5T_IEEE_F64LE, H5T_NATIVE_DOUBLE,
                                          is_turned ? H5_EXTENT(NX, NY) : H5_EXTENT(NY, NX),
                                          H5P_DEFAULT, is_turned ? transposed : field);
        put_labels(dataset, 2,
                   WORDS(WORDS("x", "y", "z", "lat")[i], WORDS("z", "z", "x", "lon")[i]));
        H5Dclose(dataset);
        H5Fclose(file);
        assert_survives(FLOW_2D, "a.h5", NULL, PLANE);
        assert_int_equal(warnings.count, i == 3);
    }
}

static int chunks_read;

static size_t pass_through(unsigned flags, size_t count, const unsigned *values, size_t bytes,
                           size_t *size, void **buffer) {
    chunks_read += (flags & H5Z_FLAG_REVERSE) != 0;
    (void)count, (void)values, (void)size, (void)buffer;
    return bytes;
}

TEST(gaps_filters_and_missing_sources_are_named) {
    draw_field(3);
    hid_t file = create_h5("a.h5"), creation = H5Pcreate(H5P_DATASET_CREATE);
    hid_t dataset = put_dataset(file, "vorticity", H5T_IEEE_F32LE, H5T_NATIVE_DOUBLE,
                                H5_EXTENT(NY, NX), creation, field);
    put_attribute(dataset, "missing_value", field[9]);
    H5Dclose(dataset);
    H5Fclose(file);
    assert_refused(FLOW_2D, "a.h5", "has gaps");
    assert_refused(FLOW_3D, "a.h5", "'u' is missing; the file has vorticity");

    H5Zregister(
        &(H5Z_class2_t){H5Z_CLASS_T_VERS, 32999, 1, 1, "squeeze", NULL, NULL, pass_through});
    H5Pset_chunk(creation, 2, (hsize_t[]){NY, NX});
    H5Pset_filter(creation, 32999, 0, 0, NULL);
    file = create_h5("b.h5");
    H5Dclose(put_dataset(file, "vorticity", H5T_NATIVE_DOUBLE, H5T_NATIVE_DOUBLE, H5_EXTENT(NY, NX),
                         creation, field));
    H5Fclose(file);
    assert_true(H5Zunregister(32999) >= 0);
    assert_refused(FLOW_2D, "b.h5", "the filter 'squeeze'");
}

TEST(the_copy_of_a_virtual_dataset_holds_its_values) {
    draw_field(4);
    hid_t file = create_h5("source.h5");
    put_real_dataset(file, "part", H5_EXTENT(NY, NX), field);
    H5Fclose(file);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE),
                space = H5Screate_simple(2, (hsize_t[]){NY, NX}, NULL);
    H5Pset_virtual(creation, space, "source.h5", "part", space);
    file = create_h5("a.h5");
    H5Dclose(put_dataset(file, "omega", H5T_NATIVE_DOUBLE, H5T_NATIVE_DOUBLE, H5_EXTENT(NY, NX),
                         creation, NULL));
    H5Fclose(file);
    put_case("[model]\nname = ns2d\npoints = 6,5\nlength = 6,5\n[initial]\nfile = a.h5\ndatasets = "
             "omega\n[time]\nend = 1e-3\n");
    assert_status(EXPTURB("run", "case.ini", "--out", "first"), 0);
    assert_int_equal(unlink("source.h5"), 0);
    assert_contains(assert_status(EXPTURB("run", "case.ini"), 2).err,
                    "its source 'part' in source.h5 is missing");
    assert_survives(FLOW_2D, "first/initial_state.h5", NULL, PLANE);
    assert_status(EXPTURB("run", "first/run.ini", "--out", "again"), 0);
    assert_same_results("first", "again");
}

TEST(meshes_tell_the_order_and_the_latest_time_is_taken) {
    double rows[3][NX][NY] = {{{0}}}, x[NX][NY];
    draw_field(5);
    for (size_t i = 0; i < PLANE; i++) {
        rows[1][i % NX][i / NX] = field[i / NX * NX + (i + 3) % NX];
        x[i % NX][i / NX] = (double)(i % NX) - 3;
    }
    const hid_t file = create_h5("a.h5");
    put_real_dataset(file, "vorticity", H5_EXTENT(3, NX, NY), rows[0][0]);
    put_real_dataset(file, "X", H5_EXTENT(NX, NY), x[0]);
    put_real_dataset(file, "Y", H5_EXTENT(1, NY), (double[]){0, 1, 2, 3, 4});
    put_real_dataset(file, "t", H5_EXTENT(3), (double[]){0, 0.5, 0});
    H5Fclose(file);
    assert_survives(FLOW_2D, "a.h5", NULL, PLANE);
}

/* Each chunk is larger than HDF5's cache. */
TEST(a_chunk_is_read_once_however_many_slabs_it_spans) {
    H5Zregister(
        &(H5Z_class2_t){H5Z_CLASS_T_VERS, 32999, 1, 1, "counter", NULL, NULL, pass_through});
    const hid_t file = create_h5("a.h5"), creation = H5Pcreate(H5P_DATASET_CREATE);
    double *zeros = xp_allocate(1 << 19);
    H5Pset_chunk(creation, 3, (hsize_t[]){64, 64, 64});
    H5Pset_filter(creation, 32999, 0, 0, NULL);
    for (const char *const *name = WORDS("u", "v", "w"); *name; name++)
        H5Dclose(put_dataset(file, *name, H5T_NATIVE_DOUBLE, H5T_NATIVE_DOUBLE,
                             H5_EXTENT(128, 64, 64), creation, zeros));
    H5Fclose(file);
    xp_release(zeros);
    simulation *s = simulation_create(NULL, WORDS("model.name=ns3d", "model.points=64,64,128",
                                                  "initial.file=a.h5", "time.end=1"));
    chunks_read = 0;
    simulation_start(s);
    assert_int_equal(chunks_read, 3 * 2);
    simulation_free(s);
}

RUN_TESTS(CASE(bytes_are_unsigned_by_a_text_of_fixed_length),
          CASE(the_conventions_of_netcdf_mark_gaps),
          CASE(a_plane_may_have_any_two_of_the_directions),
          CASE(a_random_field_survives_npy_of_every_type_and_order), CASE(half_precision_is_read),
          CASE(doubtful_npy_files_are_refused_with_the_cause),
          CASE(a_random_field_survives_hdf5_of_every_type_and_layout),
          CASE(the_parts_of_a_complex_number_are_found_by_name),
          CASE(coordinates_put_the_field_in_its_place),
          CASE(gaps_filters_and_missing_sources_are_named),
          CASE(the_copy_of_a_virtual_dataset_holds_its_values),
          CASE(meshes_tell_the_order_and_the_latest_time_is_taken),
          CASE(a_chunk_is_read_once_however_many_slabs_it_spans))
