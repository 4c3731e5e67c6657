/* Which states of a grid merge. Each group is a tree along the strongest flows. */
#include <math.h>
#include <string.h>

#include "markov/grid.h"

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
static struct partner find_partner(const struct grid *grid, const double *x, double depth,
                                   size_t j) {
    const struct generator *q = grid->q;
    const double *depths = grid->spare;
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
static size_t find_groups(const struct grid *grid, const double *x, double depth) {
    uint32_t count = 0;
    memset(grid->group, 0xff, grid->q->size * sizeof *grid->group);
    memset(grid->spare, 0, grid->q->size * sizeof *grid->spare);
    for (size_t j = 0; j < grid->q->size; j++) {
        if (grid->group[j] == NO_GROUP) {
            const struct partner partner = find_partner(grid, x, depth, j);
            if (grid->group[partner.state] == NO_GROUP) {
                grid->group[partner.state] = count++;
            }
            grid->group[j] = grid->group[partner.state];
            grid->spare[j] = partner.depth;
        }
    }
    return count;
}

/* Shallow groups converge best, so they grow only until they halve the chain. The cheaper coarse
 * grids start deeper, to keep their number down. */
size_t markov_grid_group(const struct grid *grid, const double *x) {
    size_t groups = grid->q->size;
    for (int doublings = grid->q == &grid->own;
         doublings < MOST_DOUBLINGS && 2 * groups > grid->q->size; doublings++) {
        groups = find_groups(grid, x, ldexp(1, doublings));
    }
    return groups;
}
