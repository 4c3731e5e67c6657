#include "fit/sample/elapsed.h"

#include <string.h>

#include "fit/sample/cell.h"
#include "fit/sample/header.h"
#include "formats/clock.h"

enum {
    MINUTE = 60,
    HOUR = 3600,
};

struct elapsed {
    const struct input_table *input;
    const struct choice *choice;
    const size_t *rows;
    size_t count;
    struct sample *sample;
    struct error *error;
};

static const struct input_cell *cell_at(const struct elapsed *reader, size_t i, size_t column) {
    return input_cell_at(reader->input, reader->rows[i], column);
}

static enum status refuse(const struct elapsed *reader, const struct input_cell *cell,
                          const char *fault) {
    return FAIL(reader->error, STATUS_BAD_INPUT, "%s:%zu: '%.60s' %s", reader->input->name,
                cell->line, cell->text, fault);
}

static enum status add_time(const struct elapsed *reader, size_t i, double time) {
    const struct input_cell *end = cell_at(reader, i, reader->choice->column);
    if (time < 0) {
        return refuse(reader, end,
                      "is before its start; correct the row, or give --column START..END");
    }
    if (time > SAMPLE_LARGEST || (time > 0 && time < SAMPLE_SMALLEST)) {
        return refuse(reader, end, "gives a time outside 1e-40 to 1e40");
    }
    reader->sample->times[reader->sample->count++] = time;
    return STATUS_OK;
}

static enum status take_numbers(const struct elapsed *reader) {
    const struct choice *choice = reader->choice;
    for (size_t i = 0; i < reader->count; i++) {
        struct input_number start;
        struct input_number end;
        TRY(input_number(reader->input, choice->start, cell_at(reader, i, choice->start), &start,
                         reader->error));
        TRY(input_number(reader->input, choice->column, cell_at(reader, i, choice->column), &end,
                         reader->error));
        TRY(add_time(reader, i, end.value - start.value));
    }
    return STATUS_OK;
}

/* The forms met so far. */
struct forms {
    const struct input_cell *two_parts;
    bool others;
};

/* `unit` is that of the first of two parts. */
static enum status read_duration(const struct elapsed *reader, const struct input_cell *cell,
                                 int unit, struct forms *forms, double *seconds) {
    struct duration duration;
    if (duration_scan(cell->text, &duration) != strlen(cell->text)) {
        return refuse(
            reader, cell,
            "is not a duration like 4:17:00 or 4h 17min; correct the cell or leave it empty");
    }
    const bool two_parts = duration.form == DURATION_TWO_PARTS;
    forms->two_parts = two_parts && !forms->two_parts ? cell : forms->two_parts;
    forms->others |= !two_parts;
    *seconds = two_parts && unit == MINUTE ? duration.seconds / MINUTE : duration.seconds;
    return STATUS_OK;
}

/* Read as h:mm in hours or as m:ss in minutes, 4:17 is the same figure. So the doubt touches only
 * the unit, unless other forms stand in the same column. */
static enum status take_durations(const struct elapsed *reader) {
    const struct choice *choice = reader->choice;
    const int unit = header_clock_unit(reader->input->columns[choice->column].header.text);
    struct forms forms = {0};
    for (size_t i = 0; i < reader->count; i++) {
        double start = 0;
        double end = 0;
        if (choice->span) {
            TRY(read_duration(reader, cell_at(reader, i, choice->start), unit, &forms, &start));
        }
        TRY(read_duration(reader, cell_at(reader, i, choice->column), unit, &forms, &end));
        TRY(add_time(reader, i, (end - start) / (unit == MINUTE ? MINUTE : HOUR)));
    }
    reader->sample->unit = unit == MINUTE ? "minutes" : "hours";
    if (forms.two_parts && forms.others && unit == 0) {
        return refuse(reader, forms.two_parts,
                      "could be h:mm or mm:ss; put one of the two in the column's header");
    }
    if (forms.two_parts && unit == 0) {
        return sample_remark(reader->sample, reader->error,
                             "'%s' is read as h:mm, so the unit is hours. If it is mm:ss, the "
                             "same figures are minutes.",
                             forms.two_parts->text);
    }
    return sample_remark(reader->sample, reader->error, "The unit is %s.", reader->sample->unit);
}

static enum status read_stamp(const struct elapsed *reader, const struct input_cell *cell,
                              enum date_order order, struct stamp *stamp) {
    return stamp_scan(cell->text, order, stamp) == strlen(cell->text)
               ? STATUS_OK
               : refuse(reader, cell,
                        "is not a date stamp like 2024-03-01 21:27, or like the others; correct "
                        "the cell or leave it empty");
}

static enum status read_span(const struct elapsed *reader, size_t i, enum date_order order,
                             double *seconds, bool *local) {
    struct stamp start;
    struct stamp end;
    const struct input_cell *cell = cell_at(reader, i, reader->choice->column);
    TRY(read_stamp(reader, cell_at(reader, i, reader->choice->start), order, &start));
    TRY(read_stamp(reader, cell, order, &end));
    *local |= !end.has_offset && !*end.zone;
    return stamp_difference(&start, &end, seconds)
               ? STATUS_OK
               : refuse(reader, cell,
                        "and its start differ in time zone; give both an offset like +01:00");
}

/* How many rows, from the first, can be read in this order of day and month. */
static size_t readable_rows(const struct elapsed *reader, enum date_order order) {
    size_t i = 0;
    double seconds = 0;
    bool local = false;
    while (i < reader->count && read_span(reader, i, order, &seconds, &local) == STATUS_OK) {
        i++;
    }
    return i;
}

static enum status take_stamps(const struct elapsed *reader) {
    const size_t day_first = readable_rows(reader, DATE_DAY_FIRST);
    const size_t month_first = readable_rows(reader, DATE_MONTH_FIRST);
    const enum date_order order = day_first >= month_first ? DATE_DAY_FIRST : DATE_MONTH_FIRST;
    bool local = false;
    for (size_t i = 0; i < reader->count; i++) {
        double seconds = 0;
        TRY(read_span(reader, i, order, &seconds, &local));
        double other = seconds;
        if (day_first == month_first) {
            TRY(read_span(reader, i, DATE_MONTH_FIRST, &other, &local));
        }
        if (other != seconds) {
            return refuse(reader, cell_at(reader, i, reader->choice->column),
                          "could have the day or the month first; write dates like 2024-03-01");
        }
        TRY(add_time(reader, i, seconds / HOUR));
    }
    reader->sample->unit = "hours";
    return sample_remark(reader->sample, reader->error, "The unit is hours.%s",
                         local ? " The stamps have no time zone, so a change to or from summer "
                                 "time is not allowed for."
                               : "");
}

enum status sample_take_elapsed(const struct input_table *input, const struct choice *choice,
                                const size_t *rows, size_t count, struct sample *sample,
                                struct error *error) {
    const struct elapsed reader = {input, choice, rows, count, sample, error};
    switch (choice->kind) {
    case CELL_WORDS:
    case CELL_NUMBER:
        return take_numbers(&reader);
    case CELL_DURATION:
        return take_durations(&reader);
    case CELL_STAMP:
        return take_stamps(&reader);
    }
    UNREACHABLE();
}
