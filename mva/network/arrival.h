/* What a customer finds at a product-form queue, and how long it then waits. The queue may hold
 * customers of closed chains, and a `load` of open ones: their arrival rates times their times. */
#ifndef MVA_NETWORK_ARRIVAL_H
#define MVA_NETWORK_ARRIVAL_H

#include "mva/network/network.h"

/* The chances that service starts at once, or after i + 1 steps. Step i takes an exponential time
 * of `rate` + i `reneging`, and the customer itself gives up at the rate `reneging`. */
struct wait_steps {
    double at_once;
    size_t count;
    double *chances;
    double rate, reneging;
};

/* The chance that service starts within `time`. */
double wait_steps_within(const struct wait_steps *steps, double time);

/* Times are in units of the customer's own mean time. Under `ps`, `waiting` is the time that
 * sharing adds. */
struct arrival_means {
    double service, waiting;
    double p_wait;
    struct wait_steps steps; /* for first come at a constant speed */
};

/* `closed` has the chances of finding 0 .. count - 1 customers of closed chains. */
bool arrival_average(const struct centre *centre, double load, const double *closed, size_t count,
                     struct arrival_means *means, struct arena *arena) MUST_CHECK;

/* The speed that the open load leaves to `present` > 0 customers of closed chains. */
double arrival_speed_left(const struct centre *centre, double load, size_t present);

/* The chance of exactly `number` at an open stage with load `own`, beside other open stages with
 * load `others`. */
double arrival_p_number(const struct centre *centre, double own, double others,
                        const double *closed, size_t count, size_t number);

#endif
