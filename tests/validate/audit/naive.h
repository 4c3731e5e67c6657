/* Slow and plain simulators that write a row a visit, into which one fault at a time can be
 * planted, and the ways in which real logs of them are untidy. */
#ifndef TESTS_VALIDATE_AUDIT_NAIVE_H
#define TESTS_VALIDATE_AUDIT_NAIVE_H

#include <gsl/gsl_rng.h>

#include "validate/audit/audit.h"

/* Those that no change of the model can plant. */
enum slip {
    SLIP_NONE,
    SLIP_NEWEST_FIRST,
    SLIP_TICKS,           /* every time is rounded up to 0.5 */
    SLIP_NUMBER_REUSED,   /* a service or repair is the gap or life before it, rescaled */
    SLIP_NUMBER_REPEATED, /* each service or repair is drawn for two in a row */
    SLIP_WRONG_VICTIM,    /* pre-emption takes the earliest */
    SLIP_NEWEST_UNBLOCKED,
    SLIP_KEEPS_SERVER,     /* the finished customer moves on before its server chooses */
    SLIP_ROUTE_BY_SERVICE, /* one number decides an exponential service and the route after it */
    SLIP_STOPPED_AGEING,
    SLIP_NEWEST_SPARE,
    SLIP_TIES_TO_OLDEST,
};

struct naive_row {
    double arrival, start, end, depart; /* infinite if it has not come */
    size_t who, stage, unit;
    const char *outcome;
};

struct naive {
    const struct model *model;
    enum slip slip;
    gsl_rng *rng;
    size_t visits; /* the run ends when so many services have */

    double now;
    double first_slip; /* when a slip first changed a choice that the model fixes, or infinity */
    size_t count;
    struct naive_row *rows;
    struct arena arena;
};

/* Needs the first four fields, and replaces the rows of an earlier run. */
void naive_run(struct naive *naive);

enum naive_start {
    START_COLD,
    START_BY_ARRIVAL,  /* the rows that arrive after a warm-up */
    START_BY_END,      /* those that end after it */
    START_BY_CUSTOMER, /* in an open network, the customers who come after it */
    NAIVE_STARTS,
};

enum naive_end {
    END_LISTED,      /* unfinished visits have their rows */
    END_BY_VISIT,    /* they are missing */
    END_BY_CUSTOMER, /* in an open network, so are those customers' other rows */
    NAIVE_ENDS,
};

struct untidiness {
    enum naive_start start;
    enum naive_end end;
    bool reset;  /* the clock starts again after the warm-up */
    double step; /* times are multiples of this, unless it is 0 */
    bool cut;    /* rounded down, and not to the nearest */
    int digits;  /* significant; 0 for all */
    bool stamps; /* the model's unit is an hour, and stamps have whole seconds */
    bool shuffled, no_losses, no_units;
};

/* The first run, number 1, also writes the header. */
void naive_write(struct naive *naive, const struct untidiness *untidiness, size_t run, FILE *out);

/* Simulates `runs` times, and audits the log against `model`. */
enum status naive_audit(struct naive *naive, const struct untidiness *untidiness, size_t runs,
                        const struct model *model, double alpha, struct audit *audit,
                        struct error *error) MUST_CHECK;

/* For the two simulators. */
double naive_draw(const struct naive *naive, const struct distribution *time);
size_t naive_add(struct naive *naive, struct naive_row row);
void naive_slipped(struct naive *naive);
void naive_network(struct naive *naive);
void naive_fleet(struct naive *naive);

#endif
