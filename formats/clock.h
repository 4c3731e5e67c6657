/* Durations and date stamps, as people, spreadsheets, pandas and R write them. */
#ifndef FORMATS_CLOCK_H
#define FORMATS_CLOCK_H

#include <stdbool.h>
#include <stddef.h>

enum duration_form {
    DURATION_TWO_PARTS, /* 4:17, which is h:mm or m:ss */
    DURATION_CLOCK,     /* 4:17:00, which may also be a time of day */
    DURATION_SPELLED,   /* 0 days 04:17:00, 4h 17min, PT4H17M or 4:17.5 */
};

struct duration {
    enum duration_form form;
    double seconds; /* two parts are taken for h:mm */
};

/* These read from the start of a text, and return the length read, or 0. */
size_t duration_scan(const char *text, struct duration *duration);

/* Which comes first in 03/04/2024. It matters only where the year is last, no month is named, and
 * the parts are not set apart by points. */
enum date_order {
    DATE_DAY_FIRST,
    DATE_MONTH_FIRST,
};

struct stamp {
    long long seconds; /* since 1970: in UTC if `has_offset`, and otherwise on the local clock */
    double fraction;   /* of a second */
    bool has_time;     /* and not only a date */
    bool has_offset;
    char zone[8]; /* a name like IST, whose offset is not known; otherwise "" */
};

/* Like 2024-03-01T21:27:00.5+01:00, 1.3.2024 21:27, 3/1/24 9:27 PM or Fri, 01 Mar 2024 21:27 GMT.
 */
size_t stamp_scan(const char *text, enum date_order order, struct stamp *stamp);

/* False when the two are not known to be on the same clock. */
bool stamp_difference(const struct stamp *start, const struct stamp *end, double *seconds);

/* The length of the duration or stamp, in either order of dates, that starts here, or 0. */
size_t clock_length(const char *text);

#endif
