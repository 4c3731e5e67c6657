#include "fit/sample/plain.h"

#include <math.h>
#include <string.h>

#include "fit/sample/cell.h"
#include "fit/sample/pattern.h"

#define DIGITS "0123456789"

/* Like 0417 and 1205: all of one width, padded with zeros, and never with 60 or more at the end. */
static bool looks_packed(const struct input_table *input, size_t column) {
    size_t width = 0;
    bool padded = false;
    for (size_t row = 0; row < input->row_count; row++) {
        const char *text = input_cell_at(input, row, column)->text;
        width = width > 0 ? width : strlen(text);
        if (*text && ((width != 4 && width != 6) || strspn(text, DIGITS) != width || text[width] ||
                      text[width - 2] >= '6')) {
            return false;
        }
        padded |= *text == '0';
    }
    return padded;
}

static double largest_below(const struct sample *sample, double bound) {
    double largest = 0;
    for (size_t i = 0; i < sample->count; i++) {
        largest = sample->times[i] < bound ? fmax(largest, sample->times[i]) : largest;
    }
    return largest;
}

/* Two decimals that never reach .60. Even exponential times of mean 1 stay below that with a chance
 * of only (1 - e^-0.6) / (1 - e^-1) = 0.71 each. The first and last whole units prove nothing, nor
 * do halves and quarters. */
static bool looks_like_sixtieths(const struct sample *sample) {
    const double top = floor(largest_below(sample, INFINITY));
    double telling = 0;
    for (size_t i = 0; i < sample->count; i++) {
        const double time = sample->times[i];
        const double hundredths = round(100 * fmod(time, 1));
        if (hundredths >= 60 || fabs(100 * fmod(time, 1) - hundredths) > 1e-6) {
            return false;
        }
        telling += time >= 1 && time < top && fmod(hundredths, 25) > 0;
    }
    return pow(0.71, telling) < SAMPLE_RARE;
}

/* Like 1.408 beside 856: every point has three digits after it, and the numbers without one are
 * all larger. */
static bool looks_grouped(const struct input_table *input, size_t column) {
    double largest_pointed = 0;
    double smallest_whole = INFINITY;
    for (size_t row = 0; row < input->row_count; row++) {
        const char *text = input_cell_at(input, row, column)->text;
        const char *rest = text + strspn(text, DIGITS);
        struct input_number number = {0};
        input_scan(text, (struct input_marks){.point = true}, &number);
        if (rest > text + 3 || (*rest && (*text == '0' || *rest != '.' || strlen(rest) != 4))) {
            return false;
        }
        if (*rest) {
            largest_pointed = fmax(largest_pointed, number.value);
        } else if (number.value > 0) {
            smallest_whole = fmin(smallest_whole, number.value);
        }
    }
    return largest_pointed > 0 && smallest_whole > largest_pointed && smallest_whole < 1000;
}

/* Databases write 999 or 9999.9 for an unknown value. It stands far above the times. */
static bool has_placeholder(const struct sample *sample) {
    const double largest = largest_below(sample, INFINITY);
    const double power = pow(10, round(log10(largest)));
    return power >= 1000 && largest >= power - 1 && largest < power &&
           largest > 2 * largest_below(sample, largest);
}

struct doubt {
    const char *sign, *remedy;
};

static struct doubt doubt_of(const struct input_table *input, size_t column,
                             const struct sample *sample) {
    const char *format = "head them with their format, like hh.mm for 4.17 or HHMM for 0417";
    if (pattern_of(&input->columns[column]).parts > 0) {
        return (struct doubt){"the header spells a clock format that the cells do not have",
                              "write them in that format"};
    }
    if (looks_packed(input, column)) {
        return (struct doubt){"the cells look like hours and minutes run together", format};
    }
    if (looks_like_sixtieths(sample)) {
        return (struct doubt){"the decimals never reach .60, like minutes or seconds", format};
    }
    if (looks_grouped(input, column)) {
        return (struct doubt){"the points seem to set off thousands", "take them out"};
    }
    if (has_placeholder(sample)) {
        return (struct doubt){"the largest, all nines, looks like a code for an unknown value",
                              "write NA instead"};
    }
    return (struct doubt){0};
}

enum status plain_check(const struct input_table *input, size_t column, bool named,
                        struct sample *sample, struct error *error) {
    if (pattern_of(&input->columns[column]).joint != PATTERN_APART) {
        return pattern_apply(input, column, named, sample, error);
    }
    const struct doubt doubt = doubt_of(input, column, sample);
    if (!doubt.sign) {
        return STATUS_OK;
    }
    return named ? sample_remark(sample, error, "The times are read as plain numbers, though %s.",
                                 doubt.sign)
                 : FAIL(error, STATUS_BAD_INPUT,
                        "%s: %s; %s, or give --column %zu if all are plain times", input->name,
                        doubt.sign, doubt.remedy, column + 1);
}
