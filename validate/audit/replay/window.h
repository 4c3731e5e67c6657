/* The part of a run in which the log is known to hold everybody.
 *
 * A log may lack those who were there when a warm-up ended, and those who were still there at the
 * end. Their absence makes servers look idle and stations look empty, and favours short times. */
#ifndef VALIDATE_AUDIT_REPLAY_WINDOW_H
#define VALIDATE_AUDIT_REPLAY_WINDOW_H

#include "validate/audit/replay/breaches.h"
#include "validate/audit/replay/timeline.h"

struct window {
    double from, to;   /* nobody is missing from the station after the one and before the other */
    double draws_from; /* a visit that starts later is in the log whatever its length */
    double visits_to;  /* `to`, for a customer who has some row */

    /* By number of servers, when the log first and last has at least so many held. */
    size_t peak, room;
    double *first_held, *last_held;

    double longest;      /* a service that no draw in the log is likely to exceed */
    double longest_stay; /* in the log */
    bool has_open, has_loose_ends;
};

struct survey {
    const struct log *log;
    struct window *windows; /* by station */
    double *clear;          /* by queue: no visit that arrived earlier is missing at the end */
    double longest;         /* of all stations */

    /* Of the present run. */
    double first_arrival, first_departure, last_arrival, last_time;
    bool cold; /* it seems to start at time 0 */

    double scale;
    struct arena arena;
};

/* `risk` is the chance that some service outlasts the margins, and `scale` as in `struct draws`. */
enum status survey_open(struct survey *survey, const struct log *log, double scale, double risk,
                        struct error *error) MUST_CHECK;

/* Finds the windows of one run. Reports a closed chain with too many customers or too few. */
enum status survey_run(struct survey *survey, struct timeline *timeline, const struct row *first,
                       const struct row *end, struct breaches *breaches,
                       struct error *error) MUST_CHECK;

/* Of a breach that a missing customer at the station would explain. */
enum certainty survey_certainty(const struct survey *survey, size_t station, double time);

/* The same for an idle server, while the log has `held` that are not. */
enum certainty survey_idle_certainty(const struct survey *survey, size_t station, double time,
                                     size_t held);

#endif
