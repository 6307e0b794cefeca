#include "src/outputs/field_file.h"

h5_extent field_file_extent(h5_extent outer, int dimensions, const size_t xyz[3]) {
    for (int d = dimensions - 1; d >= 0; d--)
        outer.at[outer.rank++] = xyz[d];
    return outer;
}

void field_file_put_coordinates(h5_file *file, const model_grid *grid, int direction, size_t points,
                                double shift) {
    const size_t skip = grid->points[direction] / points;
    double *coordinates = xp_allocate(points);
    if (!coordinates) {
        file->status = XP_OUT_OF_MEMORY(file->error, "the coordinates");
        return;
    }
    for (size_t i = 0; i < points; i++)
        coordinates[i] = ((double)(i * skip) + shift) * grid->spacing[direction];
    h5_put_list(file, (char[]){"xyz"[direction], '\0'}, points, coordinates);
    xp_release(coordinates);
}

void field_file_put_sizes(h5_file *file, const model_grid *grid, uint64_t members) {
    double length[3];
    for (int d = 0; d < 3; d++)
        length[d] = grid->spacing[d] * (double)grid->points[d];
    if (grid->is_periodic)
        h5_put_values(file, "length", H5_REAL, (size_t)grid->dimensions, length);
    if (members > 0)
        h5_put_values(file, "members", H5_BITS, 1, &members);
}

static h5_extent in_order(const field_part *part, size_t member, const size_t xyz[3]) {
    return field_file_extent((h5_extent){part->members > 0, {member}}, part->model->grid.dimensions,
                             xyz);
}

static void define_fields(h5_file *file, const field_part *part) {
    const model_grid *grid = &part->model->grid;
    h5_put_identity(file, "expturb field", FIELD_FILE_FORMAT, part->settings_text);
    h5_put_values(file, "time", H5_REAL, 1, &part->t);
    field_file_put_sizes(file, grid, part->members);
    for (size_t field = 0; field < grid->field_count; field++)
        h5_define(file, grid->fields[field], H5_REAL, in_order(part, part->members, grid->points));
    for (int d = 0; part->placements && d < 3; d++)
        if (part->placements[d].is_staggered)
            field_file_put_coordinates(file, grid, d, grid->points[d], 0.5);
}

static void write_slabs(h5_file *file, void *context) {
    const field_part *part = context;
    const model_grid *grid = &part->model->grid;
    if (file->mode == H5_CREATE)
        define_fields(file, part);
    for (size_t i = 0; i < part->member_count * part->slabs && file->status == EXPINT_OK; i++) {
        const size_t member = part->first_member + i / part->slabs,
                     slab = part->first_slab + i % part->slabs;
        const double *values = part->give(part->context, member, slab, file->error);
        file->status = values ? EXPINT_OK : file->error->status;
        for (size_t field = 0; values && field < grid->field_count; field++)
            h5_write(file, grid->fields[field], H5_REAL,
                     in_order(part, member, (size_t[]){0, 0, slab}),
                     in_order(part, 1, (size_t[]){grid->points[0], grid->points[1], 1}),
                     values + field * expint_stride(grid->slab_size));
    }
}

expint_status field_file_write(communicator ranks, const char *path, field_part part,
                               expint_error *error) {
    return h5_write_in_turn(ranks, path, NULL, write_slabs, &part, error);
}

static const char *state_name(const state_list *list, size_t index, char name[32]) {
    snprintf(name, 32, "snapshot_%06zu.h5", index);
    return list->interval > 0 ? name : "final_state.h5";
}

/* It names only the program's own files, relative to itself, and fields, whose names are words. */
static void put_xdmf(FILE *out, const void *context) {
    const state_list *list = context;
    const model_grid *grid = &list->model->grid;
    char shape[64], name[32];
    snprintf(shape, sizeof shape, "%zu %zu %zu", grid->points[2], grid->points[1], grid->points[0]);
    fputs("<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n <Domain>\n"
          "  <Grid Name=\"flow\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
          out);
    for (size_t i = 0; i <= list->last; i++) {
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
                list->start + (double)i * list->interval, shape, grid->spacing[2], grid->spacing[1],
                grid->spacing[0]);
        for (size_t field = 0; field < grid->field_count; field++)
            fprintf(out,
                    "    <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Node\">\n"
                    "     <DataItem Dimensions=\"%s\" NumberType=\"Float\" Precision=\"8\" "
                    "Format=\"HDF\">%s:/%s</DataItem>\n"
                    "    </Attribute>\n",
                    grid->fields[field], shape, state_name(list, i, name), grid->fields[field]);
        fputs("   </Grid>\n", out);
    }
    fputs("  </Grid>\n </Domain>\n</Xdmf>\n", out);
}

static const double *give_exported(void *m, size_t member, size_t slab, expint_error *error) {
    (void)member, (void)error;
    return ((model *)m)->ops->export_slab(m, slab);
}

expint_status field_file_write_state(state_list list, const double *y, const char *settings_text,
                                     const char *folder, expint_error *error) {
    model *m = list.model;
    char name[32];
    const field_part part = {.model = m,
                             .settings_text = settings_text,
                             .t = list.start + (double)list.last * list.interval,
                             .member_count = 1,
                             .first_slab = m->grid.first_slab,
                             .slabs = m->grid.slabs,
                             .give = give_exported,
                             .context = m};
    m->ops->begin_export(m, y);
    XP_TRY(field_file_write(m->comm, path_in(folder, state_name(&list, list.last, name)).text, part,
                            error));
    const char *xdmf = list.interval > 0 ? "snapshots.xdmf" : "final_state.xdmf";
    return ON_FIRST_RANK(m->comm, write_file(folder, xdmf, put_xdmf, &list, error), error);
}
