#include "formats/clock.h"

#include <string.h>
#include <strings.h>
#include <time.h>

#include "base/status.h"

#define DIGITS "0123456789"
#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define LETTERS CAPITALS "abcdefghijklmnopqrstuvwxyz"

enum {
    MINUTE = 60,
    HOUR = 3600,
    DAY = 86400,
    MOST_DIGITS = 9,
};

/* Each `take` moves `*at` past what it reads. */
static bool take(const char **at, const char *word) {
    const bool found = strncasecmp(*at, word, strlen(word)) == 0;
    *at += found ? strlen(word) : 0;
    return found;
}

static bool take_digits(const char **at, size_t count, int *value) {
    if (strspn(*at, DIGITS) < count) {
        return false;
    }
    for (*value = 0; count > 0; count--) {
        *value = 10 * *value + (*(*at)++ - '0');
    }
    return true;
}

static bool take_whole(const char **at, size_t least, size_t most, int *value) {
    const size_t count = strspn(*at, DIGITS);
    return count >= least && count <= most && take_digits(at, count, value);
}

static double take_fraction(const char **at, const char *marks) {
    const size_t count = **at && strchr(marks, **at) ? strspn(*at + 1, DIGITS) : 0;
    double fraction = 0;
    for (size_t i = count; i > 0; i--) {
        fraction = (fraction + ((*at)[i] - '0')) / 10;
    }
    *at += count > 0 ? count + 1 : 0;
    return fraction;
}

/* Like ":17". */
static bool take_sixtieths(const char **at, int *value) {
    const char *next = *at;
    int read = 0;
    if (!take(&next, ":") || !take_whole(&next, 2, 2, &read) || read >= 60) {
        return false;
    }
    *at = next;
    *value = read;
    return true;
}

static bool take_clock(const char **at, struct duration *duration) {
    const char *next = *at;
    int first = 0;
    int second = 0;
    int third = 0;
    if (!take_whole(&next, 1, MOST_DIGITS, &first) || !take_sixtieths(&next, &second)) {
        return false;
    }
    const bool three = take_sixtieths(&next, &third);
    const char *point = next;
    const double fraction = take_fraction(&next, three ? ".," : ".");
    if (!three && next > point) { /* only seconds have decimals */
        *duration = (struct duration){DURATION_SPELLED, (double)first * MINUTE + second + fraction};
    } else {
        *duration = (struct duration){three ? DURATION_CLOCK : DURATION_TWO_PARTS,
                                      (double)first * HOUR + second * MINUTE + third + fraction};
    }
    *at = next;
    return true;
}

/* Like "4h", " 17 min" or "1.5 days", in a unit below `*unit`, which becomes its own. */
static bool take_amount(const char **at, int *unit, double *seconds) {
    static const struct {
        const char *name;
        int seconds;
    } units[] = {{"days", DAY},    {"hours", HOUR}, {"hrs", HOUR}, {"minutes", MINUTE},
                 {"mins", MINUTE}, {"seconds", 1},  {"secs", 1}};
    const char *next = *at + (**at == ' ');
    int whole = 0;
    if (!take_whole(&next, 1, MOST_DIGITS, &whole)) {
        return false;
    }
    const double amount = whole + take_fraction(&next, ".");
    next += *next == ' ';
    const size_t length = strspn(next, LETTERS);
    for (size_t i = 0; length > 0 && i < COUNT_OF(units); i++) {
        if (units[i].seconds < *unit && strncasecmp(next, units[i].name, length) == 0) {
            *unit = units[i].seconds;
            *seconds += amount * *unit;
            *at = next + length;
            return true;
        }
    }
    return false;
}

/* ISO 8601's P1DT4H17M. Its months and years have no fixed length. */
static bool take_period(const char **at, double *seconds) {
    const char *next = *at + 1;
    int unit = DAY + 1;
    int days = 0;
    if (**at != 'P' ||
        (*next != 'T' && !(take_whole(&next, 1, MOST_DIGITS, &days) && take(&next, "D")))) {
        return false;
    }
    *seconds = (double)days * DAY;
    const bool timed = take(&next, "T");
    while (timed && take_amount(&next, &unit, seconds)) {
    }
    *at = next;
    return !timed || unit < DAY;
}

size_t duration_scan(const char *text, struct duration *duration) {
    const char *at = text;
    *duration = (struct duration){.form = DURATION_SPELLED};
    if (*text == 'P') {
        return take_period(&at, &duration->seconds) ? (size_t)(at - text) : 0;
    }
    if (*text == ' ' || take_clock(&at, duration)) {
        return (size_t)(at - text);
    }
    int unit = DAY + 1;
    while (take_amount(&at, &unit, &duration->seconds)) {
    }
    const char *rest = at + (*at == ',');
    struct duration clock;
    if (unit == DAY && take(&rest, " ") && take_clock(&rest, &clock)) {
        duration->seconds += clock.seconds;
        at = rest;
    }
    return (size_t)(at - text);
}

/* Three or more letters of one of the names; `*place` counts from 1. */
static bool take_name(const char **at, const char *const *names, int *place) {
    const size_t length = strspn(*at, LETTERS);
    for (int i = 0; length >= 3 && names[i]; i++) {
        if (strncasecmp(*at, names[i], length) == 0) {
            *at += length;
            *place = i + 1;
            return true;
        }
    }
    return false;
}

static bool take_month(const char **at, int *month) {
    static const char *const names[] = {"january",  "february", "march",  "april",     "may",
                                        "june",     "july",     "august", "september", "october",
                                        "november", "december", NULL};
    return take_name(at, names, month);
}

static void skip_weekday(const char **at) {
    static const char *const names[] = {"monday", "tuesday",  "wednesday", "thursday",
                                        "friday", "saturday", "sunday",    NULL};
    int day = 0;
    if (take_name(at, names, &day)) {
        *at += strspn(*at, ", ");
    }
}

/* Two digits stand for 1969 to 2068, as in POSIX. */
static bool take_year(const char **at, int *year) {
    if (take_whole(at, 2, 2, year)) {
        *year += *year < 69 ? 2000 : 1900;
        return true;
    }
    return take_whole(at, 4, 4, year);
}

struct date {
    int year, month, day;
};

static bool take_date(const char **at, enum date_order order, struct date *date) {
    skip_weekday(at);
    if (take_month(at, &date->month)) {
        return take(at, " ") && take_whole(at, 1, 2, &date->day) &&
               (take(at, ", ") || take(at, " ")) && take_whole(at, 4, 4, &date->year);
    }
    const bool year_first = take_whole(at, 4, 4, &date->year);
    if ((!year_first && !take_whole(at, 1, 2, &date->day)) || !**at || !strchr("-/. ", **at)) {
        return false;
    }
    const char mark[] = {*(*at)++, '\0'};
    const bool named = take_month(at, &date->month);
    if ((!named && (*mark == ' ' || !take_whole(at, 1, 2, &date->month))) || !take(at, mark)) {
        return false;
    }
    if (year_first) {
        return take_whole(at, 1, 2, &date->day);
    }
    if (!named && *mark != '.' && order == DATE_MONTH_FIRST) {
        *date = (struct date){.month = date->day, .day = date->month};
    }
    return take_year(at, &date->year);
}

/* Like "+01:00", "-0500" or "+01". */
static bool take_offset(const char **at, int *offset) {
    const char *next = *at + 1;
    int hours = 0;
    int minutes = 0;
    if ((**at != '+' && **at != '-') ||
        !(take_digits(&next, 2, &hours) || take_digits(&next, 1, &hours))) {
        return false;
    }
    if ((!take_sixtieths(&next, &minutes) && take_whole(&next, 2, 2, &minutes) && minutes >= 60) ||
        hours > 14) {
        return false;
    }
    *offset = (**at == '-' ? -1 : 1) * (hours * HOUR + minutes * MINUTE);
    *at = next;
    return true;
}

/* Names with several meanings, like IST, BST and CST, are kept as names. */
static void take_zone(const char **at, struct stamp *stamp) {
    static const struct {
        const char *name;
        int hours;
    } zones[] = {{"Z", 0},    {"UTC", 0},  {"GMT", 0},  {"WET", 0},  {"WEST", 1},
                 {"CET", 1},  {"CEST", 2}, {"EET", 2},  {"EEST", 3}, {"EST", -5},
                 {"EDT", -4}, {"MST", -7}, {"MDT", -6}, {"PST", -8}, {"PDT", -7}};
    const char *next = *at + (**at == ' ');
    const size_t length = strspn(next, CAPITALS);
    int offset = 0;
    for (size_t i = 0; i < COUNT_OF(zones); i++) {
        if (strlen(zones[i].name) == length && strncmp(next, zones[i].name, length) == 0) {
            offset = zones[i].hours * HOUR;
            stamp->has_offset = true;
        }
    }
    const bool named = !stamp->has_offset && length >= 3 && length <= 5 && next[length - 1] == 'T';
    if (named) {
        memcpy(stamp->zone, next, length);
    }
    next += stamp->has_offset || named ? length : 0;
    stamp->has_offset = (!named && take_offset(&next, &offset)) || stamp->has_offset;
    stamp->seconds -= offset;
    *at = stamp->has_offset || named ? next : *at;
}

static void take_time_of_day(const char **at, struct stamp *stamp) {
    const char *next = *at;
    int hour = 0;
    int minute = 0;
    int second = 0;
    if (!(take(&next, "T") || take(&next, " ") || take(&next, ", ")) ||
        !take_whole(&next, 1, 2, &hour) || !take_sixtieths(&next, &minute)) {
        return;
    }
    const double fraction = take_sixtieths(&next, &second) ? take_fraction(&next, ".,") : 0;
    const bool morning = take(&next, " am") || take(&next, "am");
    const bool afternoon = !morning && (take(&next, " pm") || take(&next, "pm"));
    if (morning || afternoon ? hour < 1 || hour > 12
                             : hour * HOUR + minute * MINUTE + second > DAY) {
        return;
    }
    hour = morning || afternoon ? hour % 12 + 12 * afternoon : hour;
    stamp->seconds += hour * HOUR + minute * MINUTE + second;
    stamp->fraction = fraction;
    stamp->has_time = true;
    take_zone(&next, stamp);
    *at = next;
}

size_t stamp_scan(const char *text, enum date_order order, struct stamp *stamp) {
    const char *at = text;
    struct date date = {0};
    *stamp = (struct stamp){0};
    if (!take_date(&at, order, &date)) {
        return 0;
    }
    struct tm parts = {.tm_year = date.year - 1900, .tm_mon = date.month - 1, .tm_mday = date.day};
    stamp->seconds = timegm(&parts);
    if (parts.tm_mon != date.month - 1 || parts.tm_mday != date.day) { /* like 30 February */
        return 0;
    }
    take_time_of_day(&at, stamp);
    return (size_t)(at - text);
}

bool stamp_difference(const struct stamp *start, const struct stamp *end, double *seconds) {
    *seconds = (double)(end->seconds - start->seconds) + (end->fraction - start->fraction);
    return start->has_offset == end->has_offset && strcmp(start->zone, end->zone) == 0;
}

size_t clock_length(const char *text) {
    struct stamp stamp;
    struct duration duration;
    size_t length = stamp_scan(text, DATE_DAY_FIRST, &stamp);
    length = length > 0 ? length : stamp_scan(text, DATE_MONTH_FIRST, &stamp);
    return length > 0 ? length : duration_scan(text, &duration);
}
