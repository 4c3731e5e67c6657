/* The rows of an event log. */
#ifndef VALIDATE_AUDIT_LOG_LOG_H
#define VALIDATE_AUDIT_LOG_LOG_H

#include "validate/audit/audit.h"
#include "validate/audit/log/labels.h"
#include "validate/audit/log/times.h"
#include "validate/audit/plan.h"

enum row_outcome {
    ROW_PREEMPTED,
    ROW_SERVED, /* or still there, if it has no end */
    ROW_ABANDONED,
    ROW_LOST,
};

/* In `from` and `to`, when the customer has no such row. */
enum {
    ROW_NOWHERE = UINT16_MAX
};

/* What has not happened is at infinity. Ten million of these must fit in well under 1 GB. */
struct row {
    double arrival, start, end, depart;
    uint64_t who; /* a customer's code, or a machine's index */
    uint32_t line, run;
    union {
        uint32_t unit; /* 0 if the log does not say */
        struct {
            uint16_t from, to; /* the customer's visits before and after this one */
        };
    };
    uint16_t stage;
    uint8_t outcome;
    bool goes_on : 1;                      /* in the next row, once they are in order of arrival */
    bool continues : 1;                    /* the visit of the row before */
    bool unclear_from : 1, unclear_to : 1; /* rounding hides the order of the customer's visits */
    bool unclear_work : 1;                 /* or which pieces of a repair belong together */
};

enum log_dialect {
    LOG_PLAIN,
    LOG_CIW,
    LOG_SIMMER,
};

struct log {
    const struct plan *plan;
    const struct audit_options *options;
    struct audit *audit; /* for notes */

    size_t count, room;
    struct row *rows;
    size_t parts;
    struct labels names, units, runs;
    struct log_times times;
    enum log_dialect dialect;
    bool has_names, has_departures;
    bool lists_lost, lists_serving, lists_waiting; /* it has such a row */
    double latest;                                 /* the size of the largest time */
    double longest_stay;                           /* of a customer in an open network */
};

/* Finds how finely the times are written. Due after the last `audit_add`. */
void log_finish(struct log *log);

/* Both put the runs apart, and the rows of one visit together and in order. */
void log_sort_by_customer(struct log *log);
void log_sort_by_arrival(struct log *log);

struct phrase {
    char text[200];
};

/* Like "customer 17" or "the pump of machine 2". */
struct phrase log_who(const struct log *log, const struct row *row);

/* A time as the log has it. */
struct phrase log_when(const struct log *log, double time);

/* simmer gives a visit's total service, and so not when one that was pre-empted began. */
static inline bool log_hides_starts(const struct log *log, const struct plan_station *station) {
    return log->dialect == LOG_SIMMER && station->preempt != PREEMPT_NONE;
}

void log_free(struct log *log);

#endif
