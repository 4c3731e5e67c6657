/* Builds a fleet's chain and solves its long run. */
#ifndef MARKOV_FLEET_CHAIN_H
#define MARKOV_FLEET_CHAIN_H

#include "markov/ctmc.h"
#include "markov/fleet/rules.h"

/* A fleet whose long run is solved, if it has one. It points into itself, so it must stay where it
 * is. */
struct fleet_chain {
    struct fleet_rules rules;
    struct ctmc ctmc;
};

/* `watched` is a repairer from 0, or a WATCH_ constant. `keep_modules` forces the form of state
 * that records each unit. */
enum status markov_fleet_rules(struct fleet_rules *rules, const struct fleet *fleet,
                               const struct metric_set *metrics, size_t watched, bool keep_modules,
                               struct error *error) MUST_CHECK;

/* `chain` is zeroed, and has to be freed whatever the status. `watched` is a repairer from 0, or a
 * WATCH_ constant. */
enum status markov_fleet_chain_solve(struct fleet_chain *chain, const struct fleet *fleet,
                                     const struct metric_set *metrics, size_t watched,
                                     const struct markov_options *options,
                                     struct error *error) MUST_CHECK;
void markov_fleet_chain_free(struct fleet_chain *chain);

/* `metrics` may be NULL. */
bool markov_fleet_asks_for(const struct metric_set *metrics, enum metric_kind kind);

/* A metric that costs too much or loses too many digits is left out, and the others stand. */
static inline enum status fleet_leave_out(enum status status, struct value *value) {
    if (status == STATUS_LIMIT) {
        value->note = "this would take too large a chain, or too many steps of it";
    } else if (status == STATUS_NUMERIC) {
        value->note = "the chain cannot give this to nine digits";
    }
    return status == STATUS_NO_MEMORY ? status : STATUS_OK;
}

#endif
