/* The draws of one time of the model, as the replay rebuilds them. */
#ifndef VALIDATE_AUDIT_CHANCE_DRAWS_H
#define VALIDATE_AUDIT_CHANCE_DRAWS_H

#include "validate/audit/audit.h"
#include "validate/audit/chance/evidence.h"
#include "validate/audit/chance/sequence.h"

/* A draw is tested again among those that follow each quarter of another draw: the one before it
 * of the same time, and its partner, such as the gap before the same customer's arrival. */
enum link {
    LINK_PREVIOUS,
    LINK_PARTNER,
    LINKS,
};

enum {
    QUARTERS = 4, /* counted from 1, with 0 for none */
    DRAWS_KEPT = 64,
};

/* The true length is within `error` of `length`. Both are in the log's unit of time. */
struct draw {
    double length, error;
    bool ended;    /* false if it was cut short */
    bool anchored; /* its rounding need not average out, as when it began at time 0 */
    uint8_t after[LINKS];
    uint32_t line, run;
};

/* Counts the runs that have added to a test. */
struct run_count {
    size_t count;
    uint32_t last;
};

struct draws {
    const char *path;
    const char *partner; /* in words */
    const struct distribution *time;
    double scale; /* the model's units of time in one of the log's */
    double mean, variance, quartiles[QUARTERS - 1];
    uint8_t latest; /* the quarter for the next draw's LINK_PREVIOUS */

    size_t ended, censored;
    struct run_count runs;
    struct sum bounded,
        averaged; /* of draw - mean: whatever the rounding, and if it averages out */
    double total, squares, error; /* of the same, as written */
    bool mean_given_up;
    struct hazards all, linked[LINKS][QUARTERS];
    struct hazard_memo *memo;

    size_t impossible;
    struct draw first_impossible;
    double endless; /* the longest watch without any end of a draw, if the model rules that out */
    struct sequence sequence;
    size_t kept_count;
    struct draw kept[DRAWS_KEPT];
    double step, histogram[2][AUDIT_CURVE_POINTS]; /* of those cut short, and those that ended */
};

/* The memo, which all times may share, saves evaluating distributions in long logs. */
struct hazard_memo *hazard_memo_new(struct arena *arena, size_t rows) MUST_CHECK;

/* Needs the first four fields and `memo`, and the others zeroed. */
void draws_open(struct draws *draws);

uint8_t draws_quarter(const struct draws *draws, double length);

/* Returns false if the model cannot give such a draw at all. That is recorded even when it is not
 * `fair`, which means that the log may hold it because of its length. */
bool draws_add(struct draws *draws, const struct draw *draw, bool fair);

/* For a draw that began before the log, and did not end in the length of `watch`. */
void draws_add_survivor(struct draws *draws, const struct draw *watch);

static inline void run_count_add(struct run_count *runs, uint32_t run) {
    runs->count += runs->count == 0 || runs->last != run;
    runs->last = run;
}

/* Ville's inequality covers cutting one run where hindsight likes. Each further cut can favour the
 * draw at it, as when a run ends with its last event, and is allowed one draw's worth. */
static inline double run_allowance(const struct run_count *runs) {
    return runs->count > 1 ? (double)runs->count - 1 : 0;
}

#endif
