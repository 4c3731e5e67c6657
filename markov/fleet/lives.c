#include "markov/fleet/lives.h"

#include <math.h>
#include <string.h>

size_t markov_lives_most_phases(const struct fleet *fleet) {
    size_t most = 1;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const size_t phases = phase_count(&fleet->modules[m].failure);
        most = phases > most ? phases : most;
    }
    return most;
}

/* A machine of one unit comes back from repair as new. */
bool markov_lives_order_pool(const struct fleet *fleet) {
    return fleet->pool > 0 && fleet->repairers > 0 && lives_have_phases(fleet) &&
           (fleet->module_count > 1 || fleet->modules[0].needed > 1);
}

static size_t at_full_speed(const struct module *module, size_t failed) {
    const size_t working = module->needed + module->spares - failed;
    return module->dormancy == 1 || working < module->needed ? working : module->needed;
}

static size_t warm_spares(const struct module *module, size_t failed) {
    const bool warm = module->dormancy > 0 && module->dormancy < 1;
    return warm && failed < module->spares ? module->spares - failed : 0;
}

double markov_multisets(double n, size_t k) {
    if (n == 0) {
        return k == 0;
    }
    const double larger = fmax(n - 1, (double)k);
    double ways = 1;
    for (size_t i = 1; (double)i <= fmin(n - 1, (double)k) && isfinite(ways); i++) {
        ways = ways * (larger + (double)i) / (double)i;
    }
    return ways;
}

double markov_life_arrangements(const struct module *module, size_t failed) {
    const double phases = (double)phase_count(&module->failure);
    return markov_multisets(phases, at_full_speed(module, failed)) *
           pow(phases, (double)warm_spares(module, failed));
}

/* A mixture of exponentials is a row of them too, the shortest first (Cumani, 1982). A time of mean
 * m is one of mean s < m, followed with the chance 1 - s / m by another of mean m. So after the
 * phase of the shortest branch, what is left is a mixture of the others. */
static void put_in_a_row(const struct distribution *mixture, struct life_phase *phases) {
    double weights[DIST_MAX_TERMS];
    memcpy(weights, mixture->probs, sizeof weights);
    double before = 0;
    for (size_t p = 0; p < mixture->terms; p++) {
        double mean = INFINITY;
        for (size_t i = 0; i < mixture->terms; i++) {
            mean = mixture->means[i] > before ? fmin(mean, mixture->means[i]) : mean;
        }
        struct phase_exit exit = {0};
        for (size_t i = 0; i < mixture->terms; i++) {
            if (mixture->means[i] >= mean) {
                exit.ends += weights[i] * (mean / mixture->means[i]);
                weights[i] *= (mixture->means[i] - mean) / mixture->means[i];
                exit.goes_on += weights[i];
            }
        }
        const double total = exit.ends + exit.goes_on;
        phases[p] = total > 0
                        ? (struct life_phase){1 / mean, {exit.ends / total, exit.goes_on / total}}
                        : (struct life_phase){1, {1, 0}}; /* never reached */
        before = mean;
    }
}

bool markov_life_prepare(struct life *life, const struct module *module, size_t first,
                         struct arena *arena) {
    const struct distribution *dist = &module->failure;
    *life = (struct life){.module = module, .phase_count = phase_count(dist), .first = first};
    life->first_warm = first + life->phase_count - 1;
    life->end = life->first_warm + (life_has_phases(module) ? warm_spares(module, 0) : 0);
    life->phases = arena_array(arena, life->phase_count, sizeof *life->phases);
    if (!life->phases) {
        return false;
    }
    if (phase_entries(dist) > 1) {
        put_in_a_row(dist, life->phases);
        return true;
    }
    for (size_t p = 0; p < life->phase_count; p++) {
        life->phases[p] = (struct life_phase){phase_rate(dist, p), phase_exit(dist, p)};
    }
    return true;
}

struct cohort markov_life_cohort(const struct life *life, const uint32_t *record, size_t failed,
                                 size_t index) {
    if (index >= life->phase_count) {
        const size_t spare = index - life->phase_count;
        return (struct cohort){index, record[life->first_warm + spare],
                               spare < warm_spares(life->module, failed), life->module->dormancy};
    }
    if (index > 0) {
        return (struct cohort){index, index, record[life->first + index - 1], 1};
    }
    size_t units = at_full_speed(life->module, failed);
    for (size_t at = life->first; at < life->first_warm; at++) {
        units -= record[at];
    }
    return (struct cohort){0, 0, units, 1};
}

static void join(const struct life *life, uint32_t *record, size_t phase) {
    if (phase > 0) {
        record[life->first + phase - 1]++;
    }
}

static void leave(const struct life *life, uint32_t *record, size_t phase) {
    if (phase > 0) {
        record[life->first + phase - 1]--;
    }
}

/* Takes a warm spare out of the list, and returns its phase. */
static size_t take_spare(const struct life *life, uint32_t *record, size_t spare) {
    const size_t at = life->first_warm + spare;
    const size_t phase = record[at];
    memmove(record + at, record + at + 1, (life->end - at - 1) * sizeof *record);
    record[life->end - 1] = 0;
    return phase;
}

void markov_life_advance(const struct life *life, uint32_t *record, struct cohort cohort) {
    if (cohort.index >= life->phase_count) {
        record[life->first_warm + cohort.index - life->phase_count]++;
        return;
    }
    leave(life, record, cohort.phase);
    join(life, record, cohort.phase + 1);
}

void markov_life_end(const struct life *life, uint32_t *record, struct cohort cohort) {
    if (cohort.index >= life->phase_count) {
        take_spare(life, record, cohort.index - life->phase_count);
        return;
    }
    leave(life, record, cohort.phase);
    if (life->first_warm < life->end) {
        join(life, record, take_spare(life, record, 0));
    }
}
