#include "src/formats/csv.h"

#include "models/settings/settings.h"
#include "src/formats/output.h"

#include <math.h>
#include <string.h>

void csv_label(FILE *out, const char *text) {
    const char *quote = strpbrk(text, ",;\"#") ? "\"" : "";
    const char first = text[strspn(text, " \t\r\n")];
    fprintf(out, "%s%s", quote, first && strchr("=+-@", first) ? "'" : "");
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        fputc(*c < ' ' ? ' ' : *c == '"' ? '\'' : *c, out);
    fprintf(out, "%s,", quote);
}

void csv_numbers(FILE *out, const double *values, size_t count, int digits) {
    for (size_t i = 0; i < count; i++) {
        char text[NUMBER_TEXT];
        if (isnan(values[i]))
            fputs("nan", out);
        else if (digits > 0)
            fprintf(out, "%.*g", digits, values[i]);
        else
            fputs(format_number(values[i], text), out);
        fputc(i + 1 < count ? ',' : '\n', out);
    }
}

static void put_table(FILE *out, const void *content) {
    const report_table *table = content;
    fprintf(out, "%s\n", table->header);
    for (size_t row = 0; row < table->rows; row++)
        csv_numbers(out, report_row(table, row), table->columns, table->digits);
}

expint_status csv_write_table(const char *folder, const report_table *table, expint_error *error) {
    return write_file(folder, table->file, put_table, table, error);
}
