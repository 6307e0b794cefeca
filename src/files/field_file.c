#include "src/files/field_file.h"

#include "src/files/h5.h"

#include <string.h>

enum { FORMAT_VERSION = 1 };

static h5_extent field_shape(const model_grid *grid) {
    const size_t *n = grid->points;
    return grid->dimensions == 3 ? H5_EXTENT(n[2], n[1], n[0]) : H5_EXTENT(n[1], n[0]);
}

static h5_extent slab_shape(const model_grid *grid) {
    return grid->dimensions == 3 ? H5_EXTENT(1, grid->points[1], grid->points[0])
                                 : field_shape(grid);
}

static const char *describe_shape(h5_extent shape, char text[80]) {
    *text = '\0';
    for (int d = 0; d < shape.rank; d++)
        snprintf(text + strlen(text), 80 - strlen(text), "[%zu]", shape.at[d]);
    return shape.rank > 0 ? text : "missing";
}

static expint_status check_layout(h5_file *file, const model_grid *grid) {
    h5_check_format(file, FORMAT_VERSION);
    XP_TRY(file->status);
    for (size_t field = 0; field < grid->field_count; field++) {
        const h5_extent found = h5_shape(file, grid->fields[field]), wanted = field_shape(grid);
        char texts[2][80];
        if (!h5_same_extent(found, wanted))
            return XP_REFUSE(file->error,
                             "%s: the dataset '%s' is %s, but the model needs %s, with x last; "
                             "give a snapshot or final_state.h5 of this grid",
                             file->name, grid->fields[field], describe_shape(found, texts[0]),
                             describe_shape(wanted, texts[1]));
    }
    double length[3] = {0, 0, 0};
    if (h5_has_attribute(file, "length"))
        h5_get_values(file, "length", H5_REAL, (size_t)grid->dimensions, length);
    for (int d = 0; d < 3; d++)
        if (length[d] != 0 &&
            !(fabs(grid->spacing[d] * (double)grid->points[d] / length[d] - 1) < 1e-6))
            return XP_REFUSE(file->error,
                             "%s: the box has a side of %.10g, which differs from model.length",
                             file->name, length[d]);
    return file->status;
}

static expint_status read_slabs(h5_file *file, model *m, double *values) {
    const model_grid *grid = &m->grid;
    XP_TRY(check_layout(file, grid));
    for (size_t slab = grid->first_slab; slab < grid->first_slab + grid->slabs; slab++) {
        for (size_t field = 0; field < grid->field_count; field++) {
            double *plane = values + field * expint_stride(grid->slab_size);
            h5_read(file, grid->fields[field], H5_REAL, H5_EXTENT(slab), slab_shape(grid), plane);
            XP_TRY(file->status);
            for (size_t i = 0; i < grid->slab_size; i++)
                if (!isfinite(plane[i]))
                    return XP_REFUSE(
                        file->error,
                        "%s: '%s' is not finite at the point x = %zu, y = %zu, z = %zu", file->name,
                        grid->fields[field], i % grid->points[0], i / grid->points[0], slab);
        }
        m->ops->import_slab(m, slab, values);
    }
    return EXPINT_OK;
}

expint_status field_file_read(model *m, const char *path, double *y, expint_error *error) {
    double *values = xp_allocate(m->grid.field_count * expint_stride(m->grid.slab_size));
    h5_file file = h5_open(path, path, H5_READ, error);
    file.status =
        values ? read_slabs(&file, m, values) : XP_OUT_OF_MEMORY(error, "a slab of the grid");
    xp_release(values);
    XP_TRY(team_agree(m->team, h5_close(&file), error));
    m->ops->end_import(m, y);
    return EXPINT_OK;
}

typedef struct {
    model *model;
    double t;
    const char *settings_text;
} field_content;

static void write_slabs(h5_file *file, void *context) {
    const field_content *content = context;
    model *m = content->model;
    const model_grid *grid = &m->grid;
    if (file->mode == H5_CREATE) {
        double length[3];
        for (int d = 0; d < 3; d++)
            length[d] = grid->spacing[d] * (double)grid->points[d];
        h5_put_identity(file, "expturb field", FORMAT_VERSION, content->settings_text);
        h5_put_values(file, "time", H5_REAL, 1, &content->t);
        h5_put_values(file, "length", H5_REAL, (size_t)grid->dimensions, length);
        for (size_t field = 0; field < grid->field_count; field++)
            h5_define(file, grid->fields[field], H5_REAL, field_shape(grid));
    }
    for (size_t slab = grid->first_slab;
         slab < grid->first_slab + grid->slabs && file->status == EXPINT_OK; slab++) {
        const double *values = m->ops->export_slab(m, slab);
        for (size_t field = 0; field < grid->field_count; field++)
            h5_write(file, grid->fields[field], H5_REAL, H5_EXTENT(slab), slab_shape(grid),
                     values + field * expint_stride(grid->slab_size));
    }
}

typedef struct {
    const model_grid *grid;
    const char *only_file; /* null for the snapshots 0..last */
    size_t last;
    double time; /* of that file, or between snapshots */
} xdmf_content;

static const char *snapshot_name(size_t index, char name[32]) {
    snprintf(name, 32, "snapshot_%06zu.h5", index);
    return name;
}

/* It names only the program's own files, relative to itself, so no text of the user's enters. */
static void put_xdmf(FILE *out, const void *context) {
    const xdmf_content *content = context;
    const model_grid *grid = content->grid;
    char shape[64], name[32];
    snprintf(shape, sizeof shape, "%zu %zu %zu", grid->points[2], grid->points[1], grid->points[0]);
    fputs("<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n <Domain>\n"
          "  <Grid Name=\"flow\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
          out);
    for (size_t i = 0; i <= content->last; i++) {
        fprintf(out,
                "   <Grid Name=\"box\" GridType=\"Uniform\">\n"
                "    <Time Value=\"%.15g\"/>\n"
                "    <Topology TopologyType=\"3DCoRectMesh\" Dimensions=\"%s\"/>\n"
                "    <Geometry GeometryType=\"ORIGIN_DXDYDZ\">\n"
                "     <DataItem Dimensions=\"3\" NumberType=\"Float\" Precision=\"8\" "
                "Format=\"XML\">0 0 0</DataItem>\n"
                "     <DataItem Dimensions=\"3\" NumberType=\"Float\" Precision=\"8\" "
                "Format=\"XML\">%.17g %.17g %.17g</DataItem>\n"
                "    </Geometry>\n",
                content->only_file ? content->time : (double)i * content->time, shape,
                grid->spacing[2], grid->spacing[1], grid->spacing[0]);
        for (size_t field = 0; field < grid->field_count; field++)
            fprintf(out,
                    "    <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Node\">\n"
                    "     <DataItem Dimensions=\"%s\" NumberType=\"Float\" Precision=\"8\" "
                    "Format=\"HDF\">%s:/%s</DataItem>\n"
                    "    </Attribute>\n",
                    grid->fields[field], shape,
                    content->only_file ? content->only_file : snapshot_name(i, name),
                    grid->fields[field]);
        fputs("   </Grid>\n", out);
    }
    fputs("  </Grid>\n </Domain>\n</Xdmf>\n", out);
}

static expint_status write_fields(field_content content, const double *y, const char *folder,
                                  const char *name, const char *xdmf_name, xdmf_content xdmf,
                                  expint_error *error) {
    model *m = content.model;
    const file_path path = path_in(folder, name);
    m->ops->begin_export(m, y);
    expint_status status =
        h5_write_in_turn(m->team, path.text, false, write_slabs, &content, error);
    if (m->team.rank == 0 && (status = publish(path.text, status, error)) == EXPINT_OK)
        status = write_file(folder, xdmf_name, put_xdmf, &xdmf, error);
    return team_agree(m->team, status, error);
}

expint_status field_file_write_final(model *m, double t, const double *y, const char *settings_text,
                                     const char *folder, expint_error *error) {
    const char *name = "final_state.h5";
    return write_fields((field_content){m, t, settings_text}, y, folder, name, "final_state.xdmf",
                        (xdmf_content){&m->grid, name, 0, t}, error);
}

expint_status field_file_write_snapshot(model *m, size_t index, double interval, const double *y,
                                        const char *settings_text, const char *folder,
                                        expint_error *error) {
    char name[32];
    return write_fields((field_content){m, (double)index * interval, settings_text}, y, folder,
                        snapshot_name(index, name), "snapshots.xdmf",
                        (xdmf_content){&m->grid, NULL, index, interval}, error);
}
