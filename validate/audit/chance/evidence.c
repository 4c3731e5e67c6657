#include "validate/audit/chance/evidence.h"

#include <math.h>

/* Each supermartingale has a stake, and the best one depends on the error and the length of the
 * log. Stakes of 8, 8 / sqrt 2, ... in both directions share the level evenly. The last suits an
 * error that just shows in 5e7 draws, and between two of them at most 3 % of the evidence is lost.
 */
#define LARGEST_STAKE 8.0
#define STAKES 28
#define NINE_IN_TEN 1.2816

static double nearest_stake(double best) {
    const double step = round(2 * log2(LARGEST_STAKE / best));
    return LARGEST_STAKE * exp2(-fmin(fmax(step, 0), STAKES - 1) / 2);
}

void sum_add(struct sum *sum, double low, double high, double variance) {
    sum->low += low;
    sum->high += high;
    sum->spread += ((-low > high ? low * low : high * high) + 2 * variance) / 3;
}

/* For all x, exp(x - x^2/6) <= 1 + x + x^2/3. With x = sY the right side has the mean
 * 1 + s^2 var Y / 3, so exp(s sum - s^2 spread / 2) is a supermartingale, whatever the tails. */
double sum_evidence(const struct sum *sum, double scale, double allowance) {
    const double shift = fmax(sum->low, -sum->high) - allowance;
    if (!(shift > 0)) {
        return -INFINITY;
    }
    const double stake = nearest_stake(scale * shift / sum->spread) / scale;
    return stake * shift - stake * stake * sum->spread / 2 - log(2 * STAKES);
}

double sum_detectable(const struct sum *sum, double allowance, double threshold) {
    const double z = sqrt(2 * (threshold + log(2 * STAKES))) + NINE_IN_TEN;
    return z * sqrt(sum->spread) + (sum->high - sum->low) / 2 + allowance;
}

/* -log(1 - p) for the quantiles p = 0, 1e-5, 0.001, 0.01, 0.03, 0.1, 0.2, ..., 0.9, 0.97, 0.99 and
 * 0.999. Any fixed edges would keep the level. */
static const double edges[HAZARD_BINS + 1] = {0,      1e-5,   0.001,  0.01005, 0.03046, 0.1054,
                                              0.2231, 0.3567, 0.5108, 0.6931,  0.9163,  1.204,
                                              1.609,  2.303,  3.507,  4.605,   6.908,   INFINITY};

double hazard_edge(size_t bin) {
    return edges[bin];
}

struct reach reach_of(double low, double high, bool ended) {
    struct reach reach = {{low, high}, {0, 0}, ended};
    for (size_t b = 1; b < HAZARD_BINS; b++) {
        reach.bin[0] += low >= edges[b];
        reach.bin[1] += high >= edges[b];
    }
    return reach;
}

void hazards_add(struct hazards *hazards, const struct reach *reach) {
    hazards->ended[reach->bin[0]][reach->bin[1]] += reach->ended;
    for (size_t side = 0; side < 2; side++) {
        hazards->count[side][reach->bin[side]]++;
        hazards->into[side][reach->bin[side]] += reach->hazard[side] - edges[reach->bin[side]];
    }
}

/* In cumulative hazard every draw ends at rate 1, until it is cut short. So with N ends in a range
 * of bins, and E the hazard that all draws have spent there, exp(sN - (e^s - 1)E) is a martingale.
 */
static double count_evidence(double seen, double expected, double direction) {
    if (!(direction * (seen - expected) > 0)) {
        return -INFINITY;
    }
    const double stake = direction * nearest_stake(fabs(log(seen / expected)));
    return stake * seen - expm1(stake) * expected - log(2 * STAKES);
}

static void find_exposures(const struct hazards *hazards, double exposures[2][HAZARD_BINS]) {
    for (size_t side = 0; side < 2; side++) {
        double beyond = 0;
        for (size_t b = HAZARD_BINS; b-- > 0;) {
            exposures[side][b] =
                hazards->into[side][b] + (beyond > 0 ? beyond * (edges[b + 1] - edges[b]) : 0);
            beyond += hazards->count[side][b];
        }
    }
}

/* Too many ends are judged by those that surely fell in the range and the most exposure, and too
 * few by all that may have and the least. The ranges share the level evenly. */
struct excess hazards_evidence(const struct hazards *hazards, double allowance) {
    double exposures[2][HAZARD_BINS];
    find_exposures(hazards, exposures);
    struct excess best = {.evidence = -INFINITY};
    for (size_t first = 0; first < HAZARD_BINS; first++) {
        double seen[2] = {0, 0};
        double expected[2] = {0, 0};
        for (size_t low = 0; low < first; low++) {
            for (size_t high = first; high < HAZARD_BINS; high++) {
                seen[0] += hazards->ended[low][high];
            }
        }
        for (size_t last = first; last < HAZARD_BINS; last++) {
            for (size_t b = first; b < HAZARD_BINS; b++) {
                seen[0] += hazards->ended[last][b];
                seen[1] += hazards->ended[b][last];
            }
            for (size_t side = 0; side < 2; side++) {
                const double direction = side ? 1 : -1;
                expected[side] += exposures[side][last];
                const double evidence =
                    count_evidence(seen[side] - direction * allowance, expected[side], direction);
                if (evidence > best.evidence) {
                    best = (struct excess){evidence, first, last, seen[side], expected[side]};
                }
            }
        }
    }
    best.evidence -= log(HAZARD_BINS * (HAZARD_BINS + 1) / 2.0);
    return best;
}
