/* Evidence against the model, as the logarithm of an e-value.
 *
 * Each e-value is at most the value that a nonnegative supermartingale, which starts at 1, has at
 * some moment. By Ville's inequality that ever reaches 1/a with probability at most a, so the level
 * holds at any length of log and wherever the log is cut. What rounding leaves open is always
 * settled in the model's favour. */
#ifndef VALIDATE_AUDIT_CHANCE_EVIDENCE_H
#define VALIDATE_AUDIT_CHANCE_EVIDENCE_H

#include <stdbool.h>
#include <stddef.h>

/* Bounds on a sum of terms Y that each have mean 0, given all before them. */
struct sum {
    double low, high;
    double spread; /* at least the sum of (Y^2 + 2 var Y) / 3 */
};

/* A term that lies between `low` and `high`. */
void sum_add(struct sum *sum, double low, double high, double variance);

/* `scale` is about the size of one term, and the sum may be off by `allowance` without blame. */
double sum_evidence(const struct sum *sum, double scale, double allowance);

/* The shift of the sum that would reach `threshold` nine times in ten. */
double sum_detectable(const struct sum *sum, double allowance, double threshold);

enum {
    HAZARD_BINS = 17
};

/* How far a draw got, as bounds on its cumulative hazard -log P(longer). */
struct reach {
    double hazard[2];
    size_t bin[2];
    bool ended; /* false if it was cut short there */
};

struct reach reach_of(double low, double high, bool ended);

/* The cumulative hazard at which a bin starts. */
double hazard_edge(size_t bin);

struct hazards {
    double ended[HAZARD_BINS][HAZARD_BINS]; /* by the bins of the two bounds */
    double count[2][HAZARD_BINS],
        into[2][HAZARD_BINS]; /* those that stop in a bin, and how far in */
};

void hazards_add(struct hazards *hazards, const struct reach *reach);

/* The range of bins in which the number of ends is furthest from what the model expects. */
struct excess {
    double evidence;
    size_t first, last;
    double seen, expected;
};

struct excess hazards_evidence(const struct hazards *hazards, double allowance);

#endif
