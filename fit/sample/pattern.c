#include "fit/sample/pattern.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "fit/sample/cell.h"
#include "fit/sample/header.h"

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

enum {
    MINUTE = 60,
    HOUR = 3600,
    DAY = 86400,
};

/* The next smaller unit, or 0. */
static int unit_below(int unit) {
    return unit == DAY ? HOUR : unit / MINUTE;
}

/* The seconds in a unit written as the start of its name or as one letter repeated, or 0. */
static int unit_named(const char *word, size_t length) {
    static const struct {
        const char *name;
        int seconds;
    } units[] = {{"days", DAY},    {"tage", DAY},       {"jours", DAY},      {"hours", HOUR},
                 {"hrs", HOUR},    {"minutes", MINUTE}, {"mins", MINUTE},    {"seconds", 1},
                 {"secs", 1},      {"sekunden", 1},     {"minuten", MINUTE}, {"std", HOUR},
                 {"stunden", HOUR}};
    size_t same = 1;
    while (same < length && tolower((unsigned char)word[same]) == tolower((unsigned char)*word)) {
        same++;
    }
    for (size_t i = 0; length > 0 && i < COUNT_OF(units); i++) {
        if (strncasecmp(word, units[i].name, same == length ? 1 : length) == 0) {
            return units[i].seconds;
        }
    }
    return 0;
}

static bool add_part(struct pattern *pattern, int unit) {
    if (unit == 0 || (pattern->parts > 0 && unit != unit_below(pattern->last))) {
        return false;
    }
    pattern->first = pattern->parts++ == 0 ? unit : pattern->first;
    pattern->last = unit;
    return true;
}

/* One word like HHMM or hmmss, in which each part but the first has two letters. */
static struct pattern packed_at(const char *word) {
    struct pattern pattern = {.joint = PATTERN_PACKED};
    while (isalpha((unsigned char)*word)) {
        const char cases[] = {(char)tolower((unsigned char)*word),
                              (char)toupper((unsigned char)*word), '\0'};
        const size_t length = strspn(word, cases);
        if ((pattern.parts > 0 && length != 2) || !add_part(&pattern, unit_named(word, length))) {
            return (struct pattern){0};
        }
        word += length;
    }
    return pattern;
}

/* Words like [h]:mm, hh24:mi, hrs.mins or hours and minutes. */
static struct pattern joined_at(const char *word) {
    struct pattern pattern = {0};
    char joint = '\0';
    while (add_part(&pattern, unit_named(word, strspn(word, LETTERS)))) {
        pattern.joint = pattern.parts == 2 && strchr(".,", joint) ? PATTERN_POINT : PATTERN_APART;
        word += strspn(word, LETTERS);
        word += strncmp(word, "24", 2) == 0 ? 2 : *word == ']';
        joint = *word;
        word += strncmp(word, " and ", 5) == 0 ? 5 : strspn(word, ":.,_ &/-");
    }
    pattern.unknown_part = joint == ':' && isalpha((unsigned char)*word);
    return pattern;
}

struct pattern pattern_in(const char *text) {
    struct pattern best = {0};
    for (const char *at = text; *at; at++) {
        const bool starts = at == text || !isalpha((unsigned char)at[-1]) ||
                            (isupper((unsigned char)*at) && islower((unsigned char)at[-1]));
        if (starts && isalpha((unsigned char)*at)) {
            const struct pattern packed = packed_at(at);
            const struct pattern own = packed.parts > 1 ? packed : joined_at(at);
            best = own.parts > 1 && own.parts > best.parts ? own : best;
        }
    }
    return best;
}

struct pattern pattern_of(const struct input_column *column) {
    const struct pattern pattern = pattern_in(column->header.text);
    return pattern.parts == 0 && column->unit ? pattern_in(column->unit) : pattern;
}

const char *pattern_unit(struct pattern pattern) {
    return pattern.first == MINUTE ? "minutes" : "hours";
}

/* Each part but the first has two digits. A spreadsheet writes 4.50 as 4.5. */
static bool unpack(struct pattern pattern, double *number) {
    const double scaled = pattern.joint == PATTERN_POINT ? 100 * *number : *number;
    double digits = round(scaled);
    bool fits = fabs(scaled - digits) < 1e-6;
    double seconds = 0;
    for (int unit = pattern.last; unit < pattern.first;) {
        const int above = unit == HOUR ? DAY : unit * MINUTE;
        fits &= fmod(digits, 100) * unit < above;
        seconds += fmod(digits, 100) * unit;
        digits = floor(digits / 100);
        unit = above;
    }
    if (fits) {
        *number = (seconds + digits * pattern.first) / (pattern.first == MINUTE ? MINUTE : HOUR);
    }
    return fits;
}

static enum status refuse_number(const struct input_table *input, size_t column, double number,
                                 struct error *error) {
    return FAIL(error, STATUS_BAD_INPUT,
                "%s: %.10g is not in the format of '%.60s'; correct it, or take the format out of "
                "the header if the times are plain numbers",
                input->name, number, input->columns[column].header.text);
}

enum status pattern_convert(const struct input_table *input, size_t column, double *number,
                            struct error *error) {
    const struct pattern pattern = pattern_of(&input->columns[column]);
    return pattern.joint == PATTERN_APART || unpack(pattern, number)
               ? STATUS_OK
               : refuse_number(input, column, *number, error);
}

enum status pattern_apply(const struct input_table *input, size_t column, bool named,
                          struct sample *sample, struct error *error) {
    const struct pattern pattern = pattern_of(&input->columns[column]);
    const char *header = input->columns[column].header.text;
    bool time_of_day = pattern.first == HOUR && !header_excludes_time_of_day(header, false);
    for (size_t i = 0; i < sample->count; i++) {
        if (!unpack(pattern, &sample->times[i])) {
            return refuse_number(input, column, sample->times[i], error);
        }
        time_of_day &= sample->times[i] <= 24;
    }
    if (time_of_day && !named) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s: '%.60s' may hold times of day; give --column %zu if they are durations",
                    input->name, header, column + 1);
    }
    sample->unit = pattern_unit(pattern);
    sample->by_format = true;
    return sample_remark(sample, error,
                         "The numbers are read in the clock format of '%.60s'. The unit is %s.",
                         header, sample->unit);
}
