/* The ages of a machine's working units, which follow the slots in its record.
 *
 * A life is a row of phases, and a new unit is in the first. For each module whose life has
 * several, the record counts the units at full speed in each later phase; the rest are in the
 * first. Hot spares are among those, as it does not matter which of them takes over. Cold spares
 * are new. Warm spares are listed by their phases, the longest waiting first. So a repair changes
 * none of these numbers, and all are 0 on a new machine. */
#ifndef MARKOV_FLEET_LIVES_H
#define MARKOV_FLEET_LIVES_H

#include "markov/fleet/rules.h"
#include "markov/phases.h"

struct life_phase {
    double rate;
    struct phase_exit exit;
};

struct life {
    const struct module *module;
    size_t phase_count;
    struct life_phase *phases;
    size_t first;      /* the place in the record that counts phase 1 */
    size_t first_warm; /* and that of the first warm spare */
    size_t end;
};

/* The working units that age alike: `index` is a phase at full speed, or `phase_count` plus the
 * number of a warm spare. */
struct cohort {
    size_t index, phase;
    size_t units;
    double speed;
};

static inline bool life_has_phases(const struct module *module) {
    return phase_count(&module->failure) > 1;
}

size_t markov_lives_most_phases(const struct fleet *fleet);

static inline bool lives_have_phases(const struct fleet *fleet) {
    return markov_lives_most_phases(fleet) > 1;
}

/* Whether machines on standby can differ, so that their order is part of the state. */
bool markov_lives_order_pool(const struct fleet *fleet);

/* The ways to put k alike things into n kinds. */
double markov_multisets(double n, size_t k);

/* The ways in which the ages of a module can stand, with so many of its units failed. */
double markov_life_arrangements(const struct module *module, size_t failed);

/* Lays out the ages from place `first` of the record. False if memory runs out. */
bool markov_life_prepare(struct life *life, const struct module *module, size_t first,
                         struct arena *arena);

/* Cohorts are numbered from 0 to below this. Some have no units. */
static inline size_t life_cohorts(const struct life *life) {
    return life->phase_count + (life->end - life->first_warm);
}

struct cohort markov_life_cohort(const struct life *life, const uint32_t *record, size_t failed,
                                 size_t index);

/* One unit of the cohort goes on to its next phase, or fails. */
void markov_life_advance(const struct life *life, uint32_t *record, struct cohort cohort);
void markov_life_end(const struct life *life, uint32_t *record, struct cohort cohort);

#endif
