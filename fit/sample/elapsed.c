#include "fit/sample/elapsed.h"

#include <math.h>
#include <string.h>

#include "fit/sample/cell.h"
#include "fit/sample/header.h"
#include "fit/sample/pattern.h"
#include "formats/clock.h"

enum {
    MINUTE = 60,
    HOUR = 3600,
    WORKING_DAY = 8 * HOUR,
    DAY = 86400,
    DAY_OF_1900 = -25567, /* 1 January, counted from 1970 */
    DAY_OF_2099 = 47117,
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
    const struct pattern from = pattern_of(&reader->input->columns[choice->start]);
    const struct pattern to = pattern_of(&reader->input->columns[choice->column]);
    const bool plain = from.joint == PATTERN_APART;
    if (plain != (to.joint == PATTERN_APART) || (!plain && from.first != to.first)) {
        return refuse(reader, &reader->input->columns[choice->column].header,
                      "and the start's header spell different formats; give both the same");
    }
    for (size_t i = 0; i < reader->count; i++) {
        struct input_number start;
        struct input_number end;
        TRY(input_number(reader->input, choice->start, cell_at(reader, i, choice->start), &start,
                         reader->error));
        TRY(input_number(reader->input, choice->column, cell_at(reader, i, choice->column), &end,
                         reader->error));
        if (!plain) {
            TRY(pattern_convert(reader->input, choice->start, &start.value, reader->error));
            TRY(pattern_convert(reader->input, choice->column, &end.value, reader->error));
        }
        TRY(add_time(reader, i, end.value - start.value));
    }
    reader->sample->by_format = !plain;
    reader->sample->unit = plain ? NULL : pattern_unit(to);
    return plain
               ? STATUS_OK
               : sample_remark(reader->sample, reader->error, "The unit is %s.", pattern_unit(to));
}

/* What the header says of the cells, and the forms met so far. */
struct forms {
    struct pattern pattern;
    int unit; /* of the first of two parts, or 0 */
    const struct input_cell *two_parts, *three_parts;
    const struct input_cell *days;           /* like 1d 2h */
    bool others;                             /* than two parts */
    size_t clocks, with_hours, with_seconds; /* cells of three parts */
    double longest;
    double longest_rest; /* after whole days */
};

static struct forms forms_of(const struct input_column *column) {
    struct forms forms = {.pattern = pattern_of(column)};
    const int worded = header_clock_unit(column->header.text);
    forms.unit = forms.pattern.parts == 2      ? forms.pattern.first
                 : forms.pattern.parts > 2     ? 0 /* either end may be left off */
                 : worded == 0 && column->unit ? header_clock_unit(column->unit)
                                               : worded;
    return forms;
}

/* The scanner took the days of dd:hh or dd:hh:mm for hours, and the hours for minutes. */
static enum status read_days_first(const struct elapsed *reader, const struct input_cell *cell,
                                   const struct duration *duration, int parts, double *seconds) {
    const double rest = fmod(duration->seconds, HOUR) * MINUTE;
    *seconds = floor(duration->seconds / HOUR) * DAY + rest;
    return parts == (duration->form == DURATION_TWO_PARTS ? 2 : 3) && rest < DAY
               ? STATUS_OK
               : refuse(reader, cell, "is not in the header's format; correct one or the other");
}

static void note_form(const struct input_cell *cell, const struct duration *duration,
                      struct forms *forms) {
    const char *after = cell->text + strspn(cell->text, "0123456789");
    const bool two_parts = duration->form == DURATION_TWO_PARTS;
    forms->two_parts = two_parts && !forms->two_parts ? cell : forms->two_parts;
    forms->others |= !two_parts;
    forms->days = !forms->days && strncmp(after, "d ", 2) == 0 ? cell : forms->days;
    forms->longest = fmax(forms->longest, duration->seconds);
    forms->longest_rest = fmax(forms->longest_rest, fmod(duration->seconds, DAY));
    if (duration->form == DURATION_CLOCK) {
        forms->three_parts = forms->clocks++ == 0 ? cell : forms->three_parts;
        forms->with_hours += duration->seconds >= HOUR;
        forms->with_seconds += fmod(duration->seconds, MINUTE) > 0;
    }
}

static enum status read_duration(const struct elapsed *reader, const struct input_cell *cell,
                                 struct forms *forms, double *seconds) {
    struct duration duration;
    if (duration_scan(cell->text, &duration) != strlen(cell->text)) {
        return refuse(
            reader, cell,
            "is not a duration like 4:17:00 or 4h 17min; correct the cell or leave it empty");
    }
    const struct pattern *pattern = &forms->pattern;
    if (pattern->first == DAY && pattern->parts < 4 && duration.form != DURATION_SPELLED) {
        return read_days_first(reader, cell, &duration, pattern->parts, seconds);
    }
    note_form(cell, &duration, forms);
    const bool minutes = duration.form == DURATION_TWO_PARTS && forms->unit == MINUTE;
    *seconds = minutes ? duration.seconds / MINUTE : duration.seconds;
    return STATUS_OK;
}

static enum status refuse_doubtful_forms(const struct elapsed *reader, const struct forms *forms) {
    if (forms->two_parts && forms->others && forms->unit == 0) {
        return refuse(reader, forms->two_parts,
                      "could be h:mm or mm:ss; put one of the two in the column's header");
    }
    if (forms->clocks > 0 && forms->unit == MINUTE && forms->pattern.unknown_part) {
        return refuse(reader, forms->three_parts,
                      "may end in a fraction of a second; write that like 4:17.25");
    }
    if (forms->clocks > 0 && forms->unit == MINUTE && forms->with_seconds == 0 &&
        (2 * forms->with_hours > forms->clocks ||
         (forms->pattern.parts > 0 && !forms->two_parts))) {
        return refuse(reader, forms->three_parts,
                      "may be mm:ss to which a spreadsheet added ':00'; take that off, or put "
                      "h:mm:ss in the column's header");
    }
    const struct input_cell *header = &reader->input->columns[reader->choice->column].header;
    if ((forms->two_parts || forms->clocks > 0) && forms->pattern.parts == 0 && forms->unit == 0 &&
        header_names_days(header->text) && forms->longest < DAY) {
        return refuse(reader, header,
                      "names days, but no cell shows where they are; spell the format in it, like "
                      "dd:hh:mm or hh:mm:ss");
    }
    if (forms->days && forms->longest_rest < WORKING_DAY) {
        return refuse(reader, forms->days,
                      "may count working days, as no cell has 8 hours or more beside its days; "
                      "write them in hours, or as 'days' if they have 24");
    }
    return STATUS_OK;
}

/* Read as h:mm in hours or as m:ss in minutes, 4:17 is the same figure. So the doubt touches only
 * the unit, unless other forms stand in the same column. */
static enum status take_durations(const struct elapsed *reader) {
    const struct choice *choice = reader->choice;
    struct forms forms = forms_of(&reader->input->columns[choice->column]);
    for (size_t i = 0; i < reader->count; i++) {
        double start = 0;
        double end = 0;
        if (choice->span) {
            TRY(read_duration(reader, cell_at(reader, i, choice->start), &forms, &start));
        }
        TRY(read_duration(reader, cell_at(reader, i, choice->column), &forms, &end));
        TRY(add_time(reader, i, (end - start) / (forms.unit == MINUTE ? MINUTE : HOUR)));
    }
    TRY(refuse_doubtful_forms(reader, &forms));
    reader->sample->by_format = forms.pattern.parts > 0 || forms.unit == MINUTE;
    reader->sample->unit = forms.unit == MINUTE ? "minutes" : "hours";
    if (forms.two_parts && forms.unit == 0) {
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

/* Databases write a missing date as their first day, 1970-01-01 or one up to 1900-01-01, or as a
 * day from 2099 on. The other end is then decades away. */
static enum status refuse_placeholders(const struct elapsed *reader, size_t i,
                                       enum date_order order, double seconds) {
    const size_t columns[] = {reader->choice->start, reader->choice->column};
    for (size_t c = 0; fabs(seconds) > 20.0 * 365 * DAY && c < COUNT_OF(columns); c++) {
        struct stamp stamp;
        const struct input_cell *cell = cell_at(reader, i, columns[c]);
        TRY(read_stamp(reader, cell, order, &stamp));
        const double day = (double)stamp.seconds / DAY;
        if (fabs(day) < 1 || day < DAY_OF_1900 + 1 || day >= DAY_OF_2099) {
            return refuse(reader, cell, "looks like a code for no date; leave the cell empty");
        }
    }
    return STATUS_OK;
}

static bool has_times_of_day(const struct elapsed *reader, size_t column) {
    for (size_t i = 0; i < reader->count; i++) {
        if (strchr(cell_at(reader, i, column)->text, ':')) {
            return true;
        }
    }
    return false;
}

/* Both ends must be on one clock, and as fine as each other. */
static enum status compare_ends(const struct elapsed *reader, bool local) {
    const struct choice *choice = reader->choice;
    const struct input_cell *start = &reader->input->columns[choice->start].header;
    const struct input_cell *end = &reader->input->columns[choice->column].header;
    const bool timed = has_times_of_day(reader, choice->column);
    if (local && header_zones_differ(start->text, end->text)) {
        return refuse(reader, end,
                      "and the start's header differ in time zone; give the stamps an offset like "
                      "+01:00, or put UTC in both headers if both are");
    }
    if (timed != has_times_of_day(reader, choice->start)) {
        return refuse(
            reader, cell_at(reader, 0, timed ? choice->start : choice->column),
            "has no time of day, but the other end has; add it, as 00:00 if midnight is meant");
    }
    return timed ? STATUS_OK
                 : sample_remark(reader->sample, reader->error,
                                 "The dates have no time of day, so each time is a whole number of "
                                 "days, and may be out by up to 24 hours.");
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
        TRY(refuse_placeholders(reader, i, order, seconds));
        TRY(add_time(reader, i, seconds / HOUR));
    }
    TRY(compare_ends(reader, local));
    reader->sample->by_format = true;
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
