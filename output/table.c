#include "output/table.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

PRINTF_LIKE(2, 0)
static const char *keep(struct table *table, const char *format, va_list arguments) {
    const char *text = arena_vprintf(&table->arena, format, arguments);
    table->out_of_memory |= !text;
    return text;
}

static void add_cell(struct table *table, const char *text) {
    if (table->out_of_memory) {
        return;
    }
    table->cells = arena_grow(&table->arena, table->cells, table->cell_count, sizeof text);
    table->out_of_memory = !table->cells;
    if (table->cells) {
        struct table_column *column = &table->columns[table->cell_count % table->column_count];
        const size_t width = markup_width(text);
        column->width = width > column->width ? width : column->width;
        table->cells[table->cell_count++] = text;
    }
}

void table_title(struct table *table, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    table->title = keep(table, format, arguments);
    va_end(arguments);
}

void table_column(struct table *table, enum align align, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *header = keep(table, format, arguments);
    va_end(arguments);
    if (table->out_of_memory) {
        return;
    }
    table->columns =
        arena_grow(&table->arena, table->columns, table->column_count, sizeof *table->columns);
    table->out_of_memory = !table->columns;
    if (table->columns) {
        table->columns[table->column_count++].align = align;
        add_cell(table, header);
    }
}

void table_cell(struct table *table, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_cell(table, keep(table, format, arguments));
    va_end(arguments);
}

struct figure table_figure(double value, int digits) {
    struct figure figure = {"0"};
    if (value == 0) {
        return figure;
    }
    snprintf(figure.text, sizeof figure.text, "%.*e", digits - 1, value);
    const char *exponent = strchr(figure.text, 'e');
    const int power = exponent ? (int)strtol(exponent + 1, NULL, 10) : 0;
    if (power >= -4 && power < 12) {
        const int decimals = digits - 1 - power;
        snprintf(figure.text, sizeof figure.text, "%.*f", decimals > 0 ? decimals : 0, value);
    }
    return figure;
}

void table_number(struct table *table, enum format format, double value) {
    if (!isfinite(value)) {
        table_cell(table, "%s", "");
    } else if (format == FORMAT_CSV) {
        table_cell(table, "%s", number_exact(value).text);
    } else {
        table_cell(table, "%s", table_figure(value, 6).text);
    }
}

enum status table_finish(struct table *table, enum format format, FILE *out, struct error *error) {
    const enum status status = table_write(table, format, out, error);
    table_free(table);
    return status;
}

void table_free(struct table *table) {
    arena_free(&table->arena);
    *table = (struct table){0};
}
