/* The times of a log: reading them, and how finely they were written. */
#ifndef VALIDATE_AUDIT_LOG_TIMES_H
#define VALIDATE_AUDIT_LOG_TIMES_H

#include "formats/clock.h"
#include "formats/table/table.h"

enum time_form {
    TIMES_UNSEEN,
    TIMES_NUMBERS,
    TIMES_DURATIONS, /* these two are read as seconds */
    TIMES_STAMPS,
};

struct log_times {
    enum time_form form;
    int decimals, digits; /* the most after the point, and the most that are significant */
    bool beyond_single;   /* one of them is no single-precision number, however that was written */

    struct stamp first;       /* stamps count from its whole seconds */
    enum date_order order;    /* in which they have been read */
    bool order_known;         /* one of them could be read in no other */
    bool reordered;           /* the last stamp has changed `order` */
    double least[2], most[2]; /* by order */

    double grid;  /* all are multiples of this; 0 if nothing shows that */
    double fixed; /* the part of `times_unit` that does not grow with the time */
    double place; /* the largest power of ten that is no more than `fixed` */
    bool single;  /* the clock was kept in single precision, and the digits are finer than that */
    bool exact;   /* nothing was rounded */
    bool derived; /* starts were found by subtracting two rounded numbers */
};

/* An empty cell gives infinity. */
enum status times_parse(struct log_times *times, const char *text, struct input_marks marks,
                        double *time, struct error *error) MUST_CHECK;

/* What a stamp that was read day first is when read month first. */
double times_month_first(const struct log_times *times, double time);

/* The true time lies in an interval of this width around or beside the written one. */
double times_unit(const struct log_times *times, double time);

/* Two written times that differ by no more than this may be the same instant. */
double times_slack(const struct log_times *times, double time);

/* The largest step of a usual clock of which all values are multiples, each within its error, or
 * 0. `value` gives false past the last, and infinite values are passed over. */
double times_grid(bool (*value)(const void *context, size_t index, double *time, double *error),
                  const void *context);

#endif
