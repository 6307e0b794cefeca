#include "src/recording/checkpoint.h"

#include "expint/base/text.h"
#include "src/recording/items.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* An item that is added with a default needs no new format. One that changes its meaning does. */
enum { FORMAT_VERSION = 3 };

/* The file begins with a header, in the block that HDF5 leaves to its users: the format, and the
 * length and checksum of the rest. So HDF5 never has to parse a damaged file. */
static const char HEADER_START[] = "expturb checkpoint\nformat ";

static expint_status make_header(const char *path, long format, char header[H5_HEADER_BYTES],
                                 expint_error *error) {
    checksum body;
    memset(header, 0, H5_HEADER_BYTES);
    XP_TRY(checksum_file(path, H5_HEADER_BYTES, UINT64_MAX, &body, error));
    snprintf(header, H5_HEADER_BYTES, "%s%ld\nbytes %" PRIu64 "\nchecksum %016" PRIx64 "\n",
             HEADER_START, format, body.bytes, body.sum);
    return EXPINT_OK;
}

expint_status checkpoint_write_header(const char *path, const char *name, expint_error *error) {
    char header[H5_HEADER_BYTES];
    FILE *file =
        make_header(path, FORMAT_VERSION, header, error) == EXPINT_OK ? fopen(path, "r+be") : NULL;
    if (!file)
        return write_failed(name, error);
    const bool written = fwrite(header, sizeof header, 1, file) == 1;
    return fclose(file) == 0 && written ? EXPINT_OK : write_failed(name, error);
}

static expint_status verify_header(const char *path, expint_error *error) {
    char found[H5_HEADER_BYTES + 1] = "", expected[H5_HEADER_BYTES];
    FILE *file = is_regular_file(path) ? fopen(path, "rbe") : NULL;
    if (!file)
        return XP_REFUSE(error, "cannot read the checkpoint %s", path);
    const bool has_header = fread(found, H5_HEADER_BYTES, 1, file) == 1;
    fclose(file);
    if (strncmp(found, HEADER_START, strlen(HEADER_START)) != 0)
        return XP_REFUSE(error, "%s is not an expturb checkpoint, or its start is damaged", path);
    const long format = strtol(found + strlen(HEADER_START), NULL, 10);
    if (format > FORMAT_VERSION)
        return XP_REFUSE(
            error,
            "%s has checkpoint format %ld, and this version reads up to %d; use a later expturb",
            path, format, FORMAT_VERSION);
    XP_TRY(make_header(path, format, expected, error));
    if (!has_header || memcmp(found, expected, sizeof expected) != 0)
        return XP_REFUSE(
            error, "the checkpoint %s is truncated or corrupted: its length or checksum is wrong",
            path);
    return EXPINT_OK;
}

static size_t most_waiting_rows(const ensemble *e) {
    size_t most = 0;
    for (size_t i = 0; i < e->count; i++)
        most = e->members[i].waiting_rows > most ? e->members[i].waiting_rows : most;
    return most;
}

static void write_notices(h5_file *file, const warning_list *notices) {
    char lines[sizeof notices->texts + 1] = "";
    for (size_t i = 0, used = 0; i < notices->count; i++)
        used += (size_t)snprintf(lines + used, sizeof lines - used, "%s\n", notices->texts[i]);
    if (notices->count > 0)
        h5_put_text(file, "warnings", lines);
}

static void read_notices(h5_file *file, warning_list *notices) {
    char *lines = h5_has_attribute(file, "warnings") ? h5_get_text(file, "warnings") : NULL;
    for (char *cursor = lines, *line; cursor && (line = xp_text_line(&cursor));)
        add_warning(notices, "%s", line);
    free(lines);
}

static void write_part(h5_file *file, void *context) {
    const item_table *table = context;
    if (file->mode == H5_CREATE) {
        h5_put_identity(file, "expturb checkpoint", FORMAT_VERSION, table->notes->settings_text);
        if (table->notes->wisdom)
            h5_put_text(file, "wisdom", table->notes->wisdom);
        write_notices(file, &table->ensemble->notices);
    }
    for (const checkpoint_item *item = table->items; item < table->items + table->count; item++)
        item_write(file, table, item);
}

expint_status checkpoint_write(ensemble *e, checkpoint_notes *notes, const char *folder,
                               expint_error *error) {
    const file_path path = path_in(folder, "checkpoint.h5");
    const size_t waiting_rows = (size_t)comm_largest(e->world, (double)most_waiting_rows(e));
    item_table table = {.ensemble = e, .notes = notes};
    expint_status status = items_save_integrators(&table, error);
    if (status == EXPINT_OK)
        status = items_list(&table, waiting_rows, error);
    if ((status = comm_agree(e->world, status, error)) == EXPINT_OK)
        status = h5_write_in_turn(e->world, path.text, checkpoint_write_header, write_part, &table,
                                  error);
    xp_release(table.saved);
    return status;
}

expint_status checkpoint_inspect(communicator world, const char *path, checkpoint_notes *notes,
                                 expint_error *error) {
    XP_TRY(ON_FIRST_RANK(world, verify_header(path, error), error));
    h5_file file = h5_open(path, path, H5_READ, error);
    h5_check_format(&file, FORMAT_VERSION);
    notes->settings_text = h5_get_text(&file, "settings");
    notes->wisdom = h5_has_attribute(&file, "wisdom") ? h5_get_text(&file, "wisdom") : NULL;
    return comm_agree(world, h5_close(&file), error);
}

static expint_status read_items(h5_file *file, item_table *table, bool sizes_only) {
    XP_TRY(items_list(table, most_waiting_rows(table->ensemble), file->error));
    const bool is_of_c_model = table->format < 3 && table->ensemble->config.kind->was_built_in;
    for (checkpoint_item *item = table->items; item < table->items + table->count; item++)
        if (!sizes_only || item->absence == REQUIRED_SIZE)
            item->is_stored = is_of_c_model ? built_in_model_read(file, table, item)
                                            : item_read_as_stored(file, table, item);
    return file->status;
}

/* The number of blocks is the checkpoint's, since this version might have chosen another. */
static expint_status make_room(ensemble *e, const char *path, expint_error *error) {
    for (member *m = e->members; m < e->members + e->count; m++) {
        if (m->averaging.blocks != e->members[0].averaging.blocks)
            return XP_REFUSE(error, "the members in %s differ in 'averaging/blocks'", path);
        XP_TRY(averaging_allocate(&m->averaging, error));
        XP_TRY(member_reserve_rows(m, m->waiting_rows, error));
    }
    return EXPINT_OK;
}

static expint_status restore(h5_file *file, item_table *table) {
    h5_get_values(file, "format_version", H5_BITS, 1, &table->format);
    XP_TRY(file->status);
    XP_TRY(items_save_integrators(table, file->error));
    read_notices(file, &table->ensemble->notices);
    XP_TRY(read_items(file, table, true));
    XP_TRY(make_room(table->ensemble, file->name, file->error));
    XP_TRY(read_items(file, table, false));
    return items_settle(table, file->name, file->error);
}

expint_status checkpoint_restore(ensemble *e, checkpoint_notes *notes, const char *path,
                                 expint_error *error) {
    item_table table = {.ensemble = e, .notes = notes, .is_restoring = true};
    h5_file file = h5_open(path, path, H5_READ, error);
    file.status = restore(&file, &table);
    xp_release(table.saved);
    xp_release(table.scratch);
    return comm_agree(e->world, h5_close(&file), error);
}
