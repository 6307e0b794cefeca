#include "models/support/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

double *report_scratch(report *r, size_t count) {
    double *block = xp_arena_take(&r->memory, count, sizeof *block);
    r->out_of_memory |= !block;
    return block;
}

static void add_item(report *r, const char *name, const double *values, size_t count,
                     bool is_list) {
    double *copy = r->item_count < REPORT_ITEMS ? report_scratch(r, count) : NULL;
    if (!copy) {
        r->out_of_memory = true;
        return;
    }
    report_item *item = &r->items[r->item_count++];
    *item = (report_item){
        .values = memcpy(copy, values, count * sizeof *copy), .count = count, .is_list = is_list};
    snprintf(item->name, sizeof item->name, "%s", name);
}

void report_number(report *r, const char *name, double value) {
    add_item(r, name, &value, 1, false);
}

void report_list(report *r, const char *name, const double *values, size_t count) {
    add_item(r, name, values, count, true);
}

report_table *report_add_wide_table(report *r, const char *file, const char *header, size_t rows,
                                    size_t further) {
    report_table table = {.file = file, .rows = rows, .named = 1};
    for (const char *c = header; *c; c++)
        table.named += *c == ',';
    table.columns = table.named + further;
    table.header = xp_arena_take(&r->memory, strlen(header) + 1 + further * REPORT_NAME, 1);
    table.cells = report_scratch(r, rows * table.columns);
    if (!table.header || !table.cells || r->table_count == REPORT_TABLES) {
        r->out_of_memory = true;
        return NULL;
    }
    memcpy(table.header, header, strlen(header) + 1);
    r->tables[r->table_count] = table;
    return &r->tables[r->table_count++];
}

report_table *report_add_table(report *r, const char *file, const char *header, size_t rows) {
    return report_add_wide_table(r, file, header, rows, 0);
}

const char *report_add_column(report_table *table, const double *values, size_t pitch,
                              const char *format, ...) {
    char *name = table->header + strlen(table->header);
    *name++ = ',';
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, REPORT_NAME - 1, format, arguments);
    va_end(arguments);
    for (size_t row = 0; row < table->rows; row++)
        report_row(table, row)[table->named] = values[row * pitch];
    table->named++;
    return name;
}

const report_table *report_find_table(const report *r, const char *file) {
    for (size_t i = 0; i < r->table_count; i++)
        if (strcmp(r->tables[i].file, file) == 0)
            return &r->tables[i];
    return NULL;
}

void report_release(report *r) {
    xp_arena_release(&r->memory);
    r->item_count = r->table_count = r->warnings.count = 0;
}
