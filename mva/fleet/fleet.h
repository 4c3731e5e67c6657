/* What the fleet methods of mva share. */
#ifndef MVA_FLEET_FLEET_H
#define MVA_FLEET_FLEET_H

#include "mva/fleet/crew.h"
#include "mva/value.h"

/* A fleet seen as a stream of repair jobs. */
struct fleet_load {
    const struct fleet *fleet;
    struct crew crew;
    double failure_rate; /* of one running machine, its spares aside */
    double mean_repair;  /* over all jobs */
    bool poisson;        /* every failure time is exponential */
    bool has_spares;
    bool wants_states; /* some p_down.K is asked for */
};

struct fleet_answer {
    double running;
    double down;
    double busy;
    double throughput;
    double waiting_time;
    struct value p_wait;
    double *failed;        /* the share of time with 0 .. machines + pool failed, or NULL */
    const char *no_states; /* why it is NULL */
    double *found;         /* product form: the same as a failing machine sees the others */
};

/* Failures of the units that one running machine needs, per unit of time. */
static inline double module_failure_rate(const struct module *module) {
    return (double)module->needed / distribution_mean(&module->failure);
}

enum status fleet_product_form(const struct fleet_load *load, struct fleet_answer *answer,
                               struct arena *arena, struct error *error) MUST_CHECK;

/* With exponential repairs of one mean, in first-come order; `found` is that of the answer. */
double fleet_waiting_variance(const struct fleet_load *load, const double *found);
double fleet_wait_within(const struct fleet_load *load, const double *found, double time);

/* With exponential times throughout, or with exponential failures and no pool. */
double fleet_time_to_stop(const struct fleet_load *load);

/* STATUS_NUMERIC when the quadrature does not settle. */
enum status fleet_takacs(const struct fleet_load *load, struct fleet_answer *answer,
                         struct arena *arena, struct error *error) MUST_CHECK;

/* The share of time with 0 .. machines down under Takacs' conditions. The times of `rule` are in
 * units of a machine's mean time to failure. NULL when memory runs out. */
struct quadrature;
double *fleet_embedded_states(size_t machines, const struct quadrature *rule, struct arena *arena);

enum status fleet_approximate(const struct fleet_load *load, struct fleet_answer *answer,
                              struct arena *arena, struct error *error) MUST_CHECK;

/* Fills in the means of a fleet with spares. */
enum status fleet_approximate_spares(const struct fleet_load *load, struct fleet_answer *answer,
                                     struct arena *arena, struct error *error) MUST_CHECK;

enum status mva_solve_fleet(const struct fleet *fleet, const struct metric_set *metrics,
                            struct result *result, struct arena *arena,
                            struct error *error) MUST_CHECK;

#endif
