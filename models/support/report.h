/* What a run found: numbers for its summary, tables for its files, and warnings. A failed
 * allocation is remembered, so that only the last user has to check. */
#ifndef MODELS_SUPPORT_REPORT_H
#define MODELS_SUPPORT_REPORT_H

#include "expint/base/machine.h"
#include "models/support/warnings.h"

enum { REPORT_ITEMS = 320, REPORT_NAME = 64, REPORT_TABLES = 16 };

typedef struct {
    char name[REPORT_NAME];
    double *values;
    size_t count;
    bool is_list;
} report_item;

typedef struct {
    const char *file;
    char *header; /* the names of the columns, with commas between */
    double *cells;
    size_t rows, columns, named; /* the last are those in the header so far */
    int digits;                  /* 0: as many as it takes to read the same number back */
} report_table;

typedef struct {
    report_item items[REPORT_ITEMS];
    report_table tables[REPORT_TABLES];
    warning_list warnings;
    size_t item_count, table_count;
    xp_arena memory;
    bool out_of_memory;
} report;

void report_number(report *r, const char *name, double value);
void report_list(report *r, const char *name, const double *values, size_t count);

/* A table of zeros with a column for each name in the header; null without memory. */
report_table *report_add_table(report *r, const char *file, const char *header, size_t rows);

/* The same, with room for that many further columns. */
report_table *report_add_wide_table(report *r, const char *file, const char *header, size_t rows,
                                    size_t further);

/* Names the next of those, and copies its values, which lie a pitch apart. Returns the name. */
const char *report_add_column(report_table *table, const double *values, size_t pitch,
                              const char *format, ...) XP_PRINTF(4, 5);

static inline double *report_row(const report_table *table, size_t row) {
    return table->cells + row * table->columns;
}

/* Zeroed doubles that last as long as the report; null without memory. */
double *report_scratch(report *r, size_t count);

const report_table *report_find_table(const report *r, const char *file);
void report_release(report *r);

#endif
