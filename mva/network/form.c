/* Whether a network has product form (Baskett, Chandy, Muntz and Palacios). The theorem gives one
 * stationary distribution. It is the long run only if the network forgets how it started. */
#include <stdio.h>

#include "mva/assumptions.h"
#include "mva/network/network.h"

/* A priority station that serves one stage is first come, first served. */
static bool keeps_order(const struct centre *centre) {
    return !centre->delay && !shares_processor(centre->station);
}

static bool centre_conforms(const struct network *network, const struct centre *centre,
                            char *reason, size_t size) {
    const struct stage *first = &network->stages[centre->stages[0]];
    if (centre->station->discipline == STATION_PRIORITY && centre->stage_count > 1) {
        snprintf(reason, size, "no product form: station '%s' serves by priority",
                 centre->station->name);
        return false;
    }
    for (size_t i = 0; i < centre->stage_count; i++) {
        const struct stage *stage = &network->stages[centre->stages[i]];
        if (stage->time.kind != DIST_EXPONENTIAL) {
            snprintf(reason, size,
                     "no product form: stage '%s' has a %s time, not an exponential one, at the "
                     "first-come station '%s'",
                     stage->name, distribution_name(stage->time.kind), centre->station->name);
            return false;
        }
        if (!distribution_equal(&stage->time, &first->time)) {
            snprintf(reason, size,
                     "no product form: stages '%s' and '%s' have different means at the "
                     "first-come station '%s'",
                     first->name, stage->name, centre->station->name);
            return false;
        }
    }
    return true;
}

/* What the stages of one chain are like. */
struct chain_traits {
    bool any_fixed;     /* some time is deterministic */
    bool queues;        /* at some station that is no delay */
    bool shares_fixed;  /* a deterministic time at such a station */
    bool can_be_passed; /* for a random time where those of other stages can pass */
    bool forks;         /* chance decides which station comes next */
};

static bool forks(const struct network *network, const struct stage *stage) {
    const struct stage *seen = NULL;
    for (size_t i = 0; i < stage->route_count; i++) {
        const struct stage *next = &network->stages[stage->routes[i].to];
        if (next->time.kind != DIST_ZERO && seen && next->station != seen->station) {
            return true;
        }
        seen = next->time.kind != DIST_ZERO ? next : seen;
    }
    return false;
}

static struct chain_traits find_traits(const struct demands *demands, size_t chain) {
    struct chain_traits traits = {0};
    for (size_t s = 0; s < demands->network->stage_count; s++) {
        const struct stage *stage = &demands->network->stages[s];
        const struct centre *centre = &demands->centres[stage->station];
        if (stage->chain != chain) {
            continue;
        }
        traits.forks |= forks(demands->network, stage);
        if (stage->time.kind == DIST_ZERO) {
            continue;
        }
        const bool fixed = is_fixed_time(&stage->time);
        const bool single_file =
            keeps_order(centre) && centre->station->servers == 1 && centre->stage_count > 1;
        traits.any_fixed |= fixed;
        traits.queues |= !centre->delay;
        traits.shares_fixed |= fixed && !centre->delay;
        traits.can_be_passed |= !fixed && !single_file;
    }
    return traits;
}

/* Fixed times can keep customers in step, which changes the means wherever they share a server.
 * Two customers in single file whose routes can diverge may as well have stood in the other order.
 * So only those who follow the same stations for ever keep the order of the start, and it shows in
 * the distributions alone.
 *
 * In full, with all runs of deterministic delays of the same total length counted as one station:
 * 1. Product form gives every state a positive weight, so no state is transient, and two states
 *    with a common successor lie in one closed class.
 * 2. Two neighbours in a queue can stay neighbours until their routes diverge. Serving both then
 *    gives the same state, whichever stood first. So their order is forgotten.
 * 3. The others follow one cycle of stations for ever. Count those on the same cycle as one chain,
 *    and tell them apart only by their place on it. Every queue can now be put in any order, so
 *    this merged network has one closed class, and product form is its long run.
 * 4. When the first of a merged chain goes round once and joins the back, each of them moves up one
 *    place. That maps each closed class onto itself and keeps the weights. So all of them spend the
 *    same share of time at each place, which is how product form divides the merged means among
 *    the stages. */
static enum form chain_form(const struct demands *demands, size_t chain) {
    const struct chain_traits traits = find_traits(demands, chain);
    if (traits.can_be_passed) {
        return FORM_FULL;
    }
    if (traits.shares_fixed) {
        return FORM_UNSURE;
    }
    if (!traits.queues) {
        return demands->network->chains[chain].population == 1 ? FORM_FULL : FORM_MEANS;
    }
    return traits.forks && !traits.any_fixed ? FORM_FULL : FORM_MEANS;
}

enum form network_form(const struct demands *demands, char *reason, size_t size) {
    const struct network *network = demands->network;
    for (size_t k = 0; k < network->station_count; k++) {
        const struct centre *centre = &demands->centres[k];
        if (keeps_order(centre) && !centre_conforms(network, centre, reason, size)) {
            return FORM_NONE;
        }
    }
    enum form form = FORM_FULL;
    for (size_t r = 0; r < network->chain_count; r++) {
        const enum form own = chain_form(demands, r);
        if (own == FORM_UNSURE) {
            snprintf(reason, size,
                     "fixed times may keep the customers of chain '%s' in step, and product form "
                     "holds only if they drift apart",
                     network->chains[r].name);
            return own;
        }
        form = own < form ? own : form;
    }
    return form;
}
