/* Visits that come at the rate r and stay for a time W keep r W customers present, by Little's law.
 * A run of length T misses at most all of them, or else their Poisson error sqrt(2 r T) W / T. It
 * also begins with none, and lacks the share exp(-t / W) at time t. While one is present, any other
 * value may be off by its own size. */
#include "sim/analysis/rare_visits.h"

#include <math.h>

#include "sim/analysis/warmup.h"

enum {
    STEPS = 256
};

static const double NEVER = 1e-100;     /* a chance, which keeps what is divided by it finite */
static const double LONGEST_GAP = 64;   /* in mean gaps; the chance of a longer one is 1e-28 */
static const double WARMUPS = 256 * 64; /* in a long run, whose replications each discard 1/64 */

bool visits_are_regular(const struct distribution *time) {
    return time->kind != DIST_EXPONENTIAL &&
           distribution_variance(time) < pow(distribution_mean(time), 2);
}

/* A visit loses its server to an overtaker who finds the others taken: Erlang's loss formula. */
static double interruption_rate(const struct visit_prospects *prospects) {
    const struct overtakers *overtakers = &prospects->overtakers;
    double taken = 1;
    for (size_t n = 1; n < prospects->servers && taken > NEVER; n++) {
        taken = overtakers->load * taken / ((double)n + overtakers->load * taken);
    }
    return overtakers->rate * taken;
}

/* The chance that a service is shorter than the time to the next interruption. In mean gaps, that
 * time is exponential. If they are regular it is uniform at the worst, since no stationary stream
 * comes within t with a chance above t. */
static double chance_to_finish(const struct visit_prospects *prospects, double rate) {
    const bool regular = prospects->overtakers.regular;
    const double step = (regular ? 1 : LONGEST_GAP) / STEPS;
    double chance = 0;
    for (size_t i = 0; i < STEPS; i++) {
        const double from = step * (double)i;
        const double time = (from + step / 2) / rate * prospects->speed;
        chance += (regular ? step : exp(-from) * -expm1(-step)) *
                  distribution_tails(prospects->time, time).below;
    }
    return fmax(chance, NEVER);
}

/* Each try that fails takes at most the mean gap, and about a service. */
static double wasted_work(const struct visit_prospects *prospects, double service) {
    const double rate = prospects->preempt == PREEMPT_RESTART ? interruption_rate(prospects) : 0;
    return rate > NEVER
               ? fmin(service, 1 / rate) * fmax(0, 1 / chance_to_finish(prospects, rate) - 1)
               : 0;
}

/* As in Cobham's formula, the work ahead is cleared only by the servers that new overtakers leave
 * free. So is the visit's own, if it can be pre-empted. */
void visits_bound(const struct visit_prospects *prospects, struct visits *visits) {
    const double free = fmax(prospects->free, NEVER);
    const double service = distribution_mean(prospects->time) / prospects->speed;
    const double served = prospects->preempt == PREEMPT_NONE ? 1 : fmin(1, free);
    visits->work = wasted_work(prospects, service);
    visits->stay = prospects->ahead / free + service * (1 / served - 1) + visits->work / served;
}

struct lengths {
    double run, replication, warmup; /* in model time */
};

static struct lengths lengths_of(const struct outcome *outcome) {
    const double time = outcome_total(outcome, SUM_TIME);
    return (struct lengths){time, time / (double)outcome->design.replications,
                            time * (double)outcome->design.warmup / (double)outcome->design.events};
}

/* A class that fills its room sooner than its visits end has reached its level by then. */
static double relaxation_time(const struct visits *visits) {
    return fmin(visits->stay, visits->room / visits->rate);
}

static double relative_error(const struct visits *visits, const struct lengths *lengths) {
    const double time = relaxation_time(visits);
    const double start = exp(-lengths->warmup / time) * fmin(1, time / lengths->replication);
    return fmin(1, hypot(sqrt(2 / (visits->rate * lengths->run)), start));
}

/* If most visits did not end, those that are present in the long run need a warm-up too. */
static double growth_until_seen(const struct visits *visits, const struct outcome *outcome,
                                const struct lengths *lengths) {
    const double ended = outcome_total(outcome, visits->ended);
    if (ended >= fmax(1, outcome_total(outcome, visits->change))) {
        return VISITS_ENOUGH / ended;
    }
    const double time = relaxation_time(visits);
    return fmax(VISITS_ENOUGH / visits->rate, WARMUPS * time * fmin(1, visits->rate * time)) /
           lengths->run;
}

struct visit_errors visits_errors(const struct engine *engine, const struct outcome *outcome) {
    const struct lengths lengths = lengths_of(outcome);
    struct visit_errors errors = {0};
    double largest = 0;
    for (size_t i = 0; i < engine->class_count; i++) {
        const struct visits visits = engine->visits_of(engine, outcome, i);
        if (!(visits.rate > 0 && visits.stay > 0) ||
            outcome_total(outcome, visits.ended) >= VISITS_ENOUGH) {
            continue;
        }
        const double time = relaxation_time(&visits);
        const double present = visits.rate * time;
        const double error = present * relative_error(&visits, &lengths);
        errors.share = hypot(errors.share, error / fmax(1, present));
        errors.number = hypot(errors.number, error);
        errors.busy = hypot(errors.busy, error * fmin(1, visits.work / visits.stay));
        errors.stays = hypot(errors.stays, error * 2 * time);
        if (error > largest) {
            largest = error;
            errors.until_falling =
                fmax(1, fmax(2 / (visits.rate * lengths.run), time / lengths.replication));
            errors.until_seen = growth_until_seen(&visits, outcome, &lengths);
        }
    }
    return errors;
}

double visits_error_of(const struct visit_errors *errors, const struct estimand *estimand) {
    switch (estimand->visit_part) {
    case VISIT_PART_NONE:
        return 0;
    case VISIT_PART_STAY:
        return errors->number;
    case VISIT_PART_WORK:
        return errors->busy;
    case VISIT_PART_SQUARE:
        return errors->stays;
    }
    UNREACHABLE();
}

/* In the long run as many visits end as begin. If d more begin while n end, the mean number present
 * is low by the share d / n, and its relative error is at least about 1 / sqrt(n). */
static bool piles_up(const struct visits *visits, const struct outcome *outcome) {
    const double count = (double)outcome->design.replications;
    double total = 0;
    double squares = 0;
    for (size_t i = 0; i < outcome->design.replications; i++) {
        const double change = outcome_sum(outcome, i, 0, outcome->design.batches, visits->change);
        total += change;
        squares += change * change;
    }
    const double variance = fmax(0, squares - total * total / count) / (count - 1);
    return total > WARMUP_MOST_DRIFT * sqrt(count * variance) &&
           total > sqrt(outcome_total(outcome, visits->ended));
}

bool visits_pile_up(const struct engine *engine, const struct outcome *outcome) {
    for (size_t i = 0; i < engine->class_count; i++) {
        const struct visits visits = engine->visits_of(engine, outcome, i);
        if (visits.ended > 0 && piles_up(&visits, outcome)) {
            return true;
        }
    }
    return false;
}
