/* Which states of a tier merge. Each group is a tree along the strongest flows. */
#include <math.h>
#include <string.h>

#include "markov/linear/coarse_level.h"

#define NO_GROUP UINT32_MAX

/* A flow into a state is strong if it has this share of the largest. */
static const double STRONG = 0.5;

enum {
    MOST_DOUBLINGS = 8
};

/* Where a state would join a group, and how far from the group's first state that would put it. */
struct partner {
    size_t state;
    double depth;
};

/* The state that feeds j most among those less than `depth` deep, or j if none feeds it strongly.
 * A step counts for little if j's flow comes from earlier states, since one sweep then carries
 * any correction across it. */
static struct partner find_partner(const struct tier *tier, const double *x, double depth,
                                   size_t j) {
    const struct generator *q = tier->q;
    const double *depths = tier->spare;
    double strongest = 0;
    double best = 0;
    double total = 0;
    double later = 0;
    size_t partner = j;
    for (size_t e = q->first[j]; e < q->first[j + 1]; e++) {
        const size_t i = q->from[e];
        const double flow = x[i] * q->rate[e];
        const double usable = depths[i] < depth ? flow : 0;
        total += flow;
        later += i > j ? flow : 0;
        strongest = flow > strongest ? flow : strongest;
        partner = usable > best ? i : partner;
        best = usable > best ? usable : best;
    }
    if (partner == j || best < STRONG * strongest) {
        return (struct partner){j, 0};
    }
    return (struct partner){partner, depths[partner] + (3 * later < total ? 3 * later / total : 1)};
}

/* The relative error of a state follows that of the states which feed it, so it may join only one
 * of those. Nearly separate parts of a chain thus stay apart until each is a single state. */
static size_t find_groups(const struct tier *tier, const double *x, double depth) {
    uint32_t count = 0;
    memset(tier->group, 0xff, tier->q->size * sizeof *tier->group);
    memset(tier->spare, 0, tier->q->size * sizeof *tier->spare);
    for (size_t j = 0; j < tier->q->size; j++) {
        if (tier->group[j] == NO_GROUP) {
            const struct partner partner = find_partner(tier, x, depth, j);
            if (tier->group[partner.state] == NO_GROUP) {
                tier->group[partner.state] = count++;
            }
            tier->group[j] = tier->group[partner.state];
            tier->spare[j] = partner.depth;
        }
    }
    return count;
}

/* Shallow groups converge best, so they grow only until they halve the chain. The cheaper coarse
 * tiers start deeper, to keep their number down. */
size_t markov_tier_group(const struct tier *tier, const double *x) {
    size_t groups = tier->q->size;
    for (int doublings = tier->q == &tier->own;
         doublings < MOST_DOUBLINGS && 2 * groups > tier->q->size; doublings++) {
        groups = find_groups(tier, x, ldexp(1, doublings));
    }
    return groups;
}
