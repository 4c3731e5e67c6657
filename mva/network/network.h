/* What the network methods of mva share. */
#ifndef MVA_NETWORK_NETWORK_H
#define MVA_NETWORK_NETWORK_H

#include "model/results/bounds.h"
#include "model/results/result.h"
#include "mva/doubt.h"

/* A station as the analysis sees it. Stages that take no time never touch it. */
struct centre {
    const struct station *station;
    size_t stage_count;
    size_t *stages; /* those that take time */
    size_t reach;   /* the most customers that can be there at once */
    bool delay;     /* nobody ever waits or shares */
    size_t levels;  /* its speed is constant from this many customers on */
    double *demand; /* by chain: the sum of its stages' demands */
};

struct demands {
    const struct network *network;
    double *visits; /* by stage, for one visit to the chain's reference stage */
    double *time;   /* by stage: the mean time of one visit when alone at the station */
    double *demand; /* by stage: visits times time */
    struct centre *centres;
    double *delay; /* by chain: its demand at all delay centres */
};

struct network_answer {
    double *throughput; /* by chain, at its reference stage */
    double *number;     /* by stage */
    double *queued;     /* by stage: those of them beyond the station's servers */
    double *occupied;   /* by station with speeds: the share of time that it is not empty */

    /* After a convolution: counts[k * chain_count + r][n] is the chance of n customers of chain r
     * at queue k. The delay centres together are k = station_count; their rows are NULL unless
     * asked for. */
    double **counts;

    /* After a convolution that was asked for them, by n up to the queue's reach: totals[k] has the
     * chances of n customers of any chain at queue k, and found[k * chain_count + r] the chances
     * that an arrival of chain r finds n others. */
    double **totals, **found;
};

enum status demands_build(const struct network *network, struct demands *demands,
                          struct arena *arena, struct error *error) MUST_CHECK;

/* The work done with `present` > 0 customers at a queue, relative to that done with one. */
double centre_speed(const struct centre *centre, size_t present);

static inline bool centre_has_speeds(const struct centre *centre) {
    return centre->station->speed_count > 0 && centre->levels > 1;
}

/* The number of customers, up to `reach`, from which a station's speed is constant. */
size_t station_levels(const struct station *station, size_t reach);

/* A stage whose time is not exponential and can be cut off by `preempt: restart`, or NULL. Its
 * demand is then more than its mean. */
const struct stage *centre_restarted(const struct network *network, const struct centre *centre);

/* The greatest speed of a finite station with any number of customers, relative to that with one.
 */
double station_top_speed(const struct station *station);

/* Bounds on the time that one cycle of a chain with this population spends at finite stations. */
struct bounds_range network_residence(const struct demands *demands, size_t chain,
                                      double population);

/* In a square routing matrix, sends those who would enter k on to the lower nodes that they would
 * reach from there. Column k then gives the flow through k from the flows through those. */
void routing_bypass(double *routing, size_t size, size_t k);
double routing_inflow(const double *routing, size_t size, size_t k, const double *flows);

/* Fills `visits`, by stage. */
enum status network_visits(const struct network *network, double *visits, struct arena *arena,
                           struct error *error) MUST_CHECK;

enum form {
    FORM_NONE,
    FORM_UNSURE, /* it is one stationary distribution, but customers may never drift into it */
    FORM_MEANS,  /* the means hold, and the distributions may depend on the start */
    FORM_FULL,
};

/* Short of FORM_MEANS, `reason` says why. */
enum form network_form(const struct demands *demands, char *reason, size_t size);

/* The number of population vectors, which may be beyond any integer. */
double network_lattice_size(const struct network *network);

/* The distributions that are wanted beside the means. */
struct network_wants {
    bool queue_counts, delay_counts, found;
};

/* These two are exact under product form, and the first takes only queues of constant speed. When
 * the lattice is too large they return STATUS_LIMIT at once. */
enum status network_exact_mva(const struct demands *demands, struct network_answer *answer,
                              struct arena *arena, struct error *error) MUST_CHECK;
enum status network_convolve(const struct demands *demands, struct network_wants wants,
                             struct network_answer *answer, struct arena *arena,
                             struct error *error) MUST_CHECK;

/* The chance that k customers are `here`, if each is so independently and counts[n] is the chance
 * of n in all. */
double counts_thin(const double *counts, size_t population, size_t k, double here,
                   double elsewhere);

struct value network_p_number(const struct demands *demands, enum form form,
                              const struct network_answer *answer, const struct metric *metric);

struct linearizer_run {
    size_t limit;    /* on the sweeps of one fixed point; 0 for the default */
    bool settled;    /* false when one of them ran out of sweeps */
    bool linearized; /* false when the network is so large that Schweitzer's step has to do */
};

enum status network_linearize(const struct demands *demands, struct linearizer_run *iteration,
                              struct network_answer *answer, struct arena *arena,
                              struct error *error) MUST_CHECK;

/* Corrects the throughputs and numbers of an approximation, and `busy`, its servers by stage. */
enum status network_make_feasible(const struct demands *demands, struct network_answer *answer,
                                  double *busy, struct arena *arena,
                                  struct error *error) MUST_CHECK;

enum status network_answer_init(const struct network *network, struct network_answer *answer,
                                struct arena *arena, struct error *error) MUST_CHECK;

struct network_solution {
    struct demands demands;
    enum form form;
    struct network_answer answer;
    struct arena *arena;
};

/* Adds what the metric needs. */
void network_want(const struct demands *demands, const struct metric *metric,
                  struct network_wants *wants);

/* Takes a solution with its demands, form and arena, and sets the result's kind and method. */
enum status network_solve(struct network_solution *solution, struct network_wants wants,
                          struct result *result, struct error *error) MUST_CHECK;

/* What the approximation for this network may get wrong by a factor. */
enum doubt network_doubt(const struct demands *demands);

struct value network_value(const struct network_solution *solution, const struct metric *metric);

/* For a network without arrivals. */
enum status mva_solve_network(const struct network *network, const struct metric_set *metrics,
                              struct result *result, struct arena *arena,
                              struct error *error) MUST_CHECK;

#endif
