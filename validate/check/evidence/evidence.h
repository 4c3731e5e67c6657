/* What the claims about one metric at one point amount to. */
#ifndef VALIDATE_CHECK_EVIDENCE_EVIDENCE_H
#define VALIDATE_CHECK_EVIDENCE_EVIDENCE_H

#include "validate/check/check.h"
#include "validate/check/expect.h"

/* The claims behind one finding. */
struct claim_group {
    const struct claim **claims;
    size_t count;
    size_t repeated; /* left out, as copies of others */
};

struct evidence {
    size_t count; /* of the independent runs that have the length, or else of the claims */
    double value, unit;
    bool stripped; /* it has one digit beside values with far more, and so was hardly cut off */
    bool either_way;
    double dropped; /* the part of `unit` that may only be zeros which were not printed */
    double padding; /* how much more it may be off, if a whole number's zeros are rounding */
    double lowest, highest;    /* of the claims, if they have one length; else both are `value` */
    struct claim_group unlike; /* the claims, if their lengths differ; else none */
    enum basis basis;          /* the best that the claims offer */

    double se, df;  /* their own */
    double most_se; /* that may have been rounded to `se` */
    double runs; /* behind `se` or a lone value; 0 if that was not said, and then `df` is for two a
                    claim */
    double tail; /* of the intervals that `se` was read from as normal ones, or 0 */
    bool some_empty; /* a replication lies on a bound of the metric, so it met no episode */

    double time;              /* of all the claims together, or 0 */
    struct run_length length; /* of one, on average */
    bool has_warmup;
    double warmup; /* in the unit of the length; if not `has_warmup`, the least that it may be */

    size_t rows;        /* the claims */
    double stated_runs; /* behind them all, where each says that it is a mean; else 0 */

    double likely_time; /* without a length: that which the errors at the point suggest */
    double likely_each; /* from all new: the fewest runs in one replication that they suggest */
};

static inline bool evidence_is_warmed(const struct evidence *evidence) {
    return evidence->has_warmup && evidence->warmup > 0;
}

struct evidence evidence_pool(const struct claim_group *group, const struct expectation *expected,
                              const struct time_scales *scales, double confidence);

/* A group's claims by their replications, warm-up and length, where they may overlap; otherwise all
 * in one part. */
struct design_parts {
    size_t count;
    struct claim_group *items; /* the first has the most data */
    bool irregular; /* the lengths follow no plan, and may have been measured after all */
};

/* False if memory ran out. */
bool evidence_split_designs(struct claim_group *group, struct time_scales scales,
                            struct arena *arena, struct design_parts *parts);

/* Fills in `likely_time`. `metrics` gives each one's position in `expected`. */
enum status evidence_imply_lengths(struct evidence *evidence, const size_t *metrics, size_t count,
                                   const struct expectations *expected,
                                   struct error *error) MUST_CHECK;

/* The unit of the last digit that a 0 and a 1 would have, if printed like the finest claim. */
struct finest_digits {
    double of[2];
};

struct finest_digits evidence_finest_digits(const struct claim_list *list);

/* The value of `dropped`. */
double evidence_dropped_zeros(const struct claim_group *group, struct finest_digits finest);

/* Leaves one of each replication that the groups of a point hold several times. */
enum status evidence_drop_copies(struct claim_group *groups, const size_t *metrics, size_t count,
                                 const struct model *model, const struct metric_set *set,
                                 struct error *error) MUST_CHECK;

/* `rest` gets all the claims, the furthest from their median last. It counts the largest majority
 * that is far tighter than all, or none. False when memory runs out. */
bool evidence_drop_strays(const struct claim_group *group, struct arena *arena,
                          struct claim_group *rest);

#endif
