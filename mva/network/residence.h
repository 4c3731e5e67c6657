/* The time that a visit takes, from what the customer finds on arrival. */
#ifndef MVA_NETWORK_RESIDENCE_H
#define MVA_NETWORK_RESIDENCE_H

#include "mva/network/network.h"

/* All arrays are by stage. */
struct arrival {
    const struct demands *demands;
    const double *residual; /* the mean rest of a service, at a random time within it */
    const double *present;  /* mean customers found */
    const double *busy;     /* mean servers found at work */
    double population;      /* of the customer's own chain */
    double throughput;      /* of that chain */
    const double *serving;  /* mean servers at work, at a random time */
};

struct visit {
    double response;
    double service; /* the time within it for which a server is held */
};

/* `own` is the mean number at the stage, and `away` the mean time that a customer of its chain
 * spends elsewhere between two visits to the station. */
struct visit residence_estimate(const struct arrival *arrival, size_t stage, double own,
                                double away);

#endif
