/* The queue in front of a crew: a birth-death process in the number of failed machines. */
#ifndef MVA_FLEET_CREW_H
#define MVA_FLEET_CREW_H

#include "model/fleet.h"

struct crew {
    size_t machines;
    size_t pool;
    size_t repairers;
    double load; /* the failure rate of one running machine times the mean repair time */
};

struct crew_means {
    double running;
    double down;
    double busy;
    double idle;
    double waiting;
};

size_t crew_running(const struct crew *crew, size_t failed);

/* The product form: p[n] is the share of time with n = 0 .. machines + pool failed. */
void crew_distribution(const struct crew *crew, double *p);

/* Each mean is a sum of positive terms, so a tiny one keeps its digits. */
struct crew_means crew_average(const struct crew *crew, const double *p);

/* An approximation for repair times of `variability` (1 + cv^2) / 2, exact when that is 1. */
struct crew_means crew_estimate(const struct crew *crew, double variability);

/* What `crew_estimate` takes, for repair times with these first two moments. */
double crew_variability(const struct fleet *fleet, double mean, double square);

#endif
