/* Judges someone else's numbers against a model. docs/methods/check.md gives the rules. */
#ifndef VALIDATE_CHECK_CHECK_H
#define VALIDATE_CHECK_CHECK_H

#include "model/read/source.h"
#include "solve/solver.h"
#include "validate/check/claim.h"
#include "validate/verdict.h"

struct check_options {
    /* `alpha` is shared by all values, and `run.confidence` is the level of the claims' intervals.
     * The seed, threads and limits serve our own runs. */
    struct solver_options solver;
    double tolerance; /* a pass must be able to detect this relative error; 0 for no demand */

    /* May be NULL. Called by one thread at a time, with the share of the points that are done. */
    void (*progress)(void *context, double share);
    void *context;
};

/* Where a finding's standard error comes from. */
enum basis {
    BASIS_NONE,
    BASIS_EXACT,
    BASIS_LENGTH,
    BASIS_OWN, /* the claim's standard error or interval */
    BASIS_REPLICATIONS,
};

const char *basis_name(enum basis basis);

/* One value, or the mean of its replications. What could not be had is NaN. */
struct finding {
    struct point point;
    const char *metric;
    bool share;
    size_t claim; /* the position of its first claim */
    size_t replications;
    double reported;
    double unit;
    double expected;
    enum solver solver; /* that gave `expected`, or SOLVER_COUNT */
    enum basis basis;
    double se; /* of the difference, so with our own error where `expected` is simulated */
    double z;
    double detectable; /* a difference beyond this would have failed */
    enum verdict verdict;
    bool minor; /* a correct run could give it but it is no evidence, so it decides nothing */
    const char *reason; /* a string literal; NULL unless inconclusive */
    char remedy[256];   /* then what would settle it */

    /* For the notes. */
    double narrowing; /* a correct run's error over the claimed one, when that is far too narrow */
    size_t repeated;  /* replications that were left out as copies */
    size_t left_out;  /* as strays, where the others fail by themselves */
    size_t designs;   /* that were judged apart, or 1 */
    bool has_stray;   /* one replication is not what a run of its length gives */
    double stray;
    bool startup;        /* a failure that a missing warm-up could explain */
    bool unwarmed;       /* it is a third off, and near only if the runs had no warm-up */
    bool assumes_length; /* one that runs under SHORTEST_RUN could, which gave no length */
};

/* A zeroed check is empty. It borrows points and names from the claims. */
struct check {
    size_t count;
    struct finding *findings; /* point by point, in the order of the claims */
    enum verdict verdict;
    size_t counts[VERDICT_FAIL + 1];
    size_t undecided; /* inconclusive findings that are not minor */
    size_t open;      /* labels of printed output whose values could not be judged */
    struct notes warnings;
    struct notes hints; /* from `check_diagnose` */
    struct arena arena;
};

/* `check_free` is due whatever this returns. When no claim has a length, an error, a replication or
 * exactness, that is bad input. */
enum status check_claims(const struct source *source, const struct claim_list *claims,
                         const struct check_options *options, struct check *check,
                         struct error *error) MUST_CHECK;

/* After a failure, adds hints at its cause: a nearby model that fits, a conservation law that the
 * values break, a parameter that changes nothing. Otherwise does nothing. */
enum status check_diagnose(const struct source *source, const struct claim_list *claims,
                           const struct check_options *options, struct check *check,
                           struct error *error) MUST_CHECK;

/* Judges a calculated value whose exact counterpart the caller has. Of `finding` it needs
 * `reported`, `unit`, `expected`, `solver` and `share`. */
void finding_weigh_exact(struct finding *finding);

/* Adds a judged finding to a check that is zeroed or was filled only by this function. */
enum status check_add(struct check *check, const struct finding *finding,
                      struct error *error) MUST_CHECK;

/* Like "availability at machines=2", and why it did not pass. */
void finding_name(const struct finding *finding, char *text, size_t size);
void finding_explain(const struct finding *finding, char *text, size_t size);

void check_free(struct check *check);

#endif
