#include "validate/audit/log/times.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>
#include <time.h>

#include "base/text.h"

/* A simulator's clock is a sum of doubles. These allow for some 4,000 roundings in the length of a
 * time, and for one in the last of 15 printed digits when an instant is computed in two ways. */
#define ARITHMETIC_ERROR 1e-12
#define SAME_INSTANT 2e-14

enum {
    MOST_DIGITS = 19,
    CLOCK_DECIMALS = 9,
};

static const double powers[MOST_DIGITS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,
                                               1e7,  1e8,  1e9,  1e10, 1e11, 1e12, 1e13,
                                               1e14, 1e15, 1e16, 1e17, 1e18, 1e19};

static void note_digits(struct log_times *times, int decimals, int digits) {
    times->decimals = decimals > times->decimals ? decimals : times->decimals;
    times->digits = digits > times->digits ? digits : times->digits;
}

/* `digit` is the value of the last place that was written. */
static void note_precision(struct log_times *times, double time, double digit) {
    times->beyond_single = times->beyond_single || fabs(time) > FLT_MAX ||
                           fabs(time - (float)time) > digit / 2 + SAME_INSTANT * fabs(time);
}

/* Digits with perhaps a point, which is nearly every cell of a long log. Zeros that end the
 * decimals may only pad a shorter number, and so are not significant. */
static bool read_plain(struct log_times *times, const char *text, double *time) {
    uint64_t whole = 0;
    int digits = 0;
    int decimals = -1;
    int padding = 0;
    for (const char *c = text; *c; c++) {
        if (*c == '.' && decimals < 0 && c > text) {
            decimals = 0;
        } else if (*c >= '0' && *c <= '9' && digits < MOST_DIGITS && decimals < MOST_DIGITS) {
            whole = 10 * whole + (uint64_t)(*c - '0');
            digits += whole > 0;
            padding = *c == '0' && decimals >= 0 ? padding + 1 : 0;
            decimals += decimals >= 0;
        } else {
            return false;
        }
    }
    decimals = decimals < 0 ? 0 : decimals;
    *time = whole >> 53 ? (double)((long double)whole / powers[decimals])
                        : (double)whole / powers[decimals];
    note_digits(times, decimals, digits - padding);
    note_precision(times, *time, 1 / powers[decimals]);
    return true;
}

static bool is_empty(const char *text) {
    return !*text || input_is_missing(text) || text_same(text, "nan") || text_same(text, "none") ||
           text_same(text, "null") || text_same(text, "false");
}

static enum status take_form(struct log_times *times, enum time_form form, const char *text,
                             struct error *error) {
    static const char *const names[] = {"", "a number", "a duration", "a date stamp"};
    if (times->form != TIMES_UNSEEN && times->form != form) {
        return FAIL(error, STATUS_BAD_INPUT, "expected %s like the times before it, not '%.80s'",
                    names[times->form], text);
    }
    times->form = form;
    return STATUS_OK;
}

double times_month_first(const struct log_times *times, double time) {
    const time_t whole = (time_t)floor(time) + times->first.seconds;
    struct tm date;
    gmtime_r(&whole, &date);
    const int day = date.tm_mday;
    date.tm_mday = date.tm_mon + 1;
    date.tm_mon = day - 1;
    return time + (double)(timegm(&date) - whole);
}

/* 03/04/2024 is read day first until a stamp comes that can only be read month first. */
static enum status read_stamp(struct log_times *times, const char *text, double *time,
                              struct error *error) {
    const size_t length = strlen(text);
    struct stamp stamps[2];
    bool valid[2] = {false, false};
    for (enum date_order order = DATE_DAY_FIRST; order <= DATE_MONTH_FIRST; order++) {
        valid[order] = (!times->order_known || order == times->order) &&
                       stamp_scan(text, order, &stamps[order]) == length;
    }
    if (!valid[DATE_DAY_FIRST] && !valid[DATE_MONTH_FIRST]) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "expected a time, not '%.80s'; correct the cell or leave it empty", text);
    }
    times->reordered = !valid[times->order];
    times->order = times->reordered ? DATE_MONTH_FIRST : times->order;
    times->order_known |= !valid[DATE_DAY_FIRST] || !valid[DATE_MONTH_FIRST] ||
                          (strspn(text, "0123456789") == 4 && times->form == TIMES_UNSEEN);
    if (times->form == TIMES_UNSEEN) {
        times->first = stamps[times->order];
        times->first.fraction = 0;
        times->least[0] = times->least[1] = INFINITY;
        times->most[0] = times->most[1] = -INFINITY;
    }
    for (enum date_order order = DATE_DAY_FIRST; order <= DATE_MONTH_FIRST; order++) {
        double seconds = 0;
        if (valid[order] && !stamp_difference(&times->first, &stamps[order], &seconds)) {
            return FAIL(
                error, STATUS_BAD_INPUT,
                "'%.80s' is not on the clock of the first stamp; give all an offset, or none",
                text);
        }
        times->least[order] = fmin(times->least[order], seconds);
        times->most[order] = fmax(times->most[order], seconds);
        *time = order == times->order ? seconds : *time;
    }
    note_digits(times, CLOCK_DECIMALS, MOST_DIGITS);
    return take_form(times, TIMES_STAMPS, text, error);
}

enum status times_parse(struct log_times *times, const char *text, struct input_marks marks,
                        double *time, struct error *error) {
    if (*text && !(marks.comma && !marks.point) && read_plain(times, text, time)) {
        return take_form(times, TIMES_NUMBERS, text, error);
    }
    *time = INFINITY;
    if (is_empty(text)) {
        return STATUS_OK;
    }
    if (times->form == TIMES_STAMPS) {
        return read_stamp(times, text, time, error);
    }
    struct input_number number;
    const enum input_form form = input_scan(text, marks, &number);
    if (form == INPUT_NUMBER && !number.percent && fabs(number.value) < 1e100) {
        *time = number.value;
        const double digits = *time != 0 ? log10(fabs(*time) / number.unit) + 1 : 0;
        note_digits(times, (int)lround(fmin(-log10(number.unit), 300)), (int)fmin(digits, 300));
        note_precision(times, *time, number.unit);
        return take_form(times, TIMES_NUMBERS, text, error);
    }
    if (form == INPUT_AMBIGUOUS) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "'%s' could have a decimal mark or a thousands separator; write decimals with "
                    "one mark throughout, best a point, and thousands with none",
                    text);
    }
    struct duration duration;
    if (duration_scan(text, &duration) == strlen(text)) {
        *time = duration.seconds;
        note_digits(times, CLOCK_DECIMALS, MOST_DIGITS);
        return take_form(times, TIMES_DURATIONS, text, error);
    }
    return read_stamp(times, text, time, error);
}

/* A column has a fixed number of decimals or of significant digits, and either may lose its last
 * zeros. So the most that were seen of each bound the unit from both sides.
 *
 * Single-precision numbers lie at most FLT_EPSILON of their size apart. The sum that gave one, and
 * its shortest spelling, may each be off by half of that in either direction. */
double times_unit(const struct log_times *times, double time) {
    const double size = fabs(time);
    double unit = times->fixed;
    if (!times->exact && times->digits < 15 && size >= times->place * powers[times->digits]) {
        unit = fmax(unit, pow(10, floor(log10(size)) + 1 - times->digits));
    }
    return unit + (times->single ? 2 * FLT_EPSILON : ARITHMETIC_ERROR) * size;
}

double times_slack(const struct log_times *times, double time) {
    return SAME_INSTANT * fabs(time) + (times->derived ? 1.5 * times_unit(times, time) : 0);
}

static uint64_t common_divisor(uint64_t a, uint64_t b) {
    while (b > 0) {
        const uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

double times_grid(bool (*value)(const void *context, size_t index, double *time, double *error),
                  const void *context) {
    /* Steps in one unit of time: decimals, and the minutes and seconds of hours and days. */
    static const double clocks[] = {1,   10,    60,  100, 1e3, 1440, 3600,
                                    1e4, 86400, 1e5, 1e6, 1e7, 1e8};
    for (size_t c = 0; c < COUNT_OF(clocks); c++) {
        uint64_t divisor = 0;
        double time = 0;
        double error = 0;
        bool fits = true;
        for (size_t i = 0; fits && value(context, i, &time, &error); i++) {
            const double steps = isfinite(time) ? fabs(time) * clocks[c] : 0;
            const double whole = floor(steps + 0.5);
            fits = steps < 1e13 && fabs(steps - whole) <= fmin(error * clocks[c], 0.1);
            divisor = fits && divisor != 1 ? common_divisor((uint64_t)whole, divisor) : divisor;
        }
        if (fits) {
            return (double)divisor / clocks[c];
        }
    }
    return 0;
}
