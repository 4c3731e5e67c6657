#include "validate/audit/chance/draws.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "validate/audit/log/labels.h"

enum {
    MEMO_AFTER = 50000, /* draws of one time */
    MEMO_SLOTS = 1 << 19,
    MEMO_DROPPED_BITS = 38, /* which leaves 14, or 6e-5 of a time */
    MOST_INTEGRALS = 2000,
};

/* A chance below the smallest double. */
#define ENDLESS_HAZARD 750.0

/* Of any alpha, this is too little to count. */
#define NEGLIGIBLE_CHANCE 1e-15

struct hazard_memo {
    size_t count;
    struct memo_slot {
        const struct distribution *time;
        uint64_t bits;
        double hazard;
    } * slots;
};

struct hazard_memo *hazard_memo_new(struct arena *arena, size_t rows) {
    struct hazard_memo *memo = arena_array(arena, 1, sizeof *memo);
    if (memo) {
        memo->count = rows > MEMO_AFTER ? MEMO_SLOTS : 0;
        memo->slots = arena_array(arena, memo->count, sizeof *memo->slots);
    }
    return memo && memo->slots ? memo : NULL;
}

static double hazard_at(const struct distribution *time, double length) {
    const struct tail_chances tails = distribution_tails(time, length);
    return tails.below < 0.5 ? -log1p(-tails.below) : fmin(-log(tails.above), ENDLESS_HAZARD);
}

/* A lower bound, or with `upper` an upper one. */
static double hazard_bound(const struct draws *draws, double length, bool upper) {
    if (length <= 0) {
        return 0;
    }
    if (draws->time->kind == DIST_EXPONENTIAL) {
        return fmin(length / draws->mean, ENDLESS_HAZARD);
    }
    if (draws->ended + draws->censored < MEMO_AFTER || draws->memo->count == 0 ||
        draws->variance == 0) {
        return hazard_at(draws->time, length);
    }
    uint64_t bits = 0;
    memcpy(&bits, &length, sizeof bits);
    bits = ((bits >> MEMO_DROPPED_BITS) + upper) << MEMO_DROPPED_BITS;
    const uint64_t place = (bits >> MEMO_DROPPED_BITS) + labels_scramble((uintptr_t)draws->time);
    struct memo_slot *slot = &draws->memo->slots[place % MEMO_SLOTS];
    if (slot->time != draws->time || slot->bits != bits) {
        memcpy(&length, &bits, sizeof length);
        *slot = (struct memo_slot){draws->time, bits, hazard_at(draws->time, length)};
    }
    return slot->hazard;
}

static double quantile(const struct distribution *time, double share) {
    double low = 0;
    double high = distribution_longest(time, (1 - share) / 2);
    for (int i = 0; i < 40; i++) {
        const double middle = (low + high) / 2;
        *(distribution_tails(time, middle).below < share ? &low : &high) = middle;
    }
    return high;
}

void draws_open(struct draws *draws) {
    draws->mean = distribution_mean(draws->time);
    draws->variance = distribution_variance(draws->time);
    for (size_t q = 1; q < QUARTERS; q++) {
        draws->quartiles[q - 1] = quantile(draws->time, (double)q / QUARTERS);
    }
    draws->step = 1.3 * quantile(draws->time, 0.99) / AUDIT_CURVE_POINTS;
}

uint8_t draws_quarter(const struct draws *draws, double length) {
    uint8_t quarter = 1;
    for (size_t q = 1; q < QUARTERS; q++) {
        quarter = (uint8_t)(quarter + (length * draws->scale > draws->quartiles[q - 1]));
    }
    return draws->variance > 0 ? quarter : 0;
}

/* The first two moments of X - mean, given X > length: the values at `length` plus the integrals of
 * P(X > t) and 2 (t - mean) P(X > t) beyond it, by Gauss's two-point rule on widening panels. */
static void moments_beyond(const struct draws *draws, double length, double moments[2]) {
    const double mean = draws->mean;
    if (draws->time->kind == DIST_EXPONENTIAL || draws->variance == 0) {
        moments[0] = draws->variance > 0 ? length : 0;
        moments[1] = moments[0] * moments[0] + draws->variance;
        return;
    }
    const double start = distribution_tails(draws->time, length).above;
    moments[0] = length - mean;
    moments[1] = moments[0] * moments[0];
    for (double t = length, left = start > 0; left > 1e-12;) {
        const double width =
            fmin(fmax(sqrt(draws->variance) / 8, fabs(t - mean) / 4), fmax(t / 2, mean / 64));
        for (int node = -1; node <= 1; node += 2) {
            const double at = t + width * (1 + node / sqrt(3)) / 2;
            left = distribution_tails(draws->time, at).above / start;
            moments[0] += width * left / 2;
            moments[1] += width * left * (at - mean);
        }
        t += width;
    }
}

/* A draw that was cut short enters with what the model expects of it, which by Jensen's inequality
 * keeps the supermartingale. Its error is taken as that of a whole draw. */
static void add_to_mean(struct draws *draws, const struct draw *draw, double length, double error) {
    double moments[2] = {length - draws->mean, (length - draws->mean) * (length - draws->mean)};
    if (!draw->ended) {
        const bool closed_form = draws->time->kind == DIST_EXPONENTIAL || draws->variance == 0;
        draws->mean_given_up |= !closed_form && draws->censored > MOST_INTEGRALS;
        if (draws->mean_given_up) {
            return;
        }
        moments_beyond(draws, length, moments);
    }
    const double y = moments[0];
    const double variance = draws->variance + (moments[1] - y * y) / 2;
    const double open = draw->anchored || !draw->ended ? error : 0;
    sum_add(&draws->bounded, y - error, y + error, variance);
    sum_add(&draws->averaged, y - open, y + open, variance + 1.5 * error * error);
    draws->total += y;
    draws->squares += y * y;
    draws->error += error;
}

static void keep(struct draws *draws, const struct draw *draw, double length, double error) {
    if (length < draws->step * AUDIT_CURVE_POINTS) {
        const size_t bin = (size_t)(length / draws->step);
        draws->histogram[draw->ended][bin < AUDIT_CURVE_POINTS ? bin : AUDIT_CURVE_POINTS - 1]++;
    }
    if (draw->ended && draws->kept_count < DRAWS_KEPT) {
        draws->kept[draws->kept_count++] = (struct draw){.length = length, .error = error};
    }
}

bool draws_add(struct draws *draws, const struct draw *draw, bool fair) {
    const double length = fmax(draw->length * draws->scale, 0);
    const double error = draw->error * draws->scale + EXACT_TOLERANCE * length + DBL_MIN;
    const struct reach reach = reach_of(hazard_bound(draws, length - error, false),
                                        hazard_bound(draws, length + error, true), draw->ended);
    const bool possible = reach.hazard[0] < ENDLESS_HAZARD && (!draw->ended || reach.hazard[1] > 0);
    if (!possible && draws->impossible++ == 0) {
        draws->first_impossible = *draw;
    }
    if (!fair) {
        return possible;
    }
    if (draw->ended || length > 0) {
        *(draw->ended ? &draws->ended : &draws->censored) += 1;
        run_count_add(&draws->runs, draw->run);
        add_to_mean(draws, draw, length, error);
        keep(draws, draw, length, error);
    } else {
        /* It may have run for as long as rounding can hide. */
        draws->bounded.high += error;
        draws->averaged.high += error;
    }
    if (draw->ended) {
        sequence_add(&draws->sequence, reach.hazard);
    }
    hazards_add(&draws->all, &reach);
    for (size_t link = 0; link < LINKS; link++) {
        if (draw->after[link] > 0) {
            hazards_add(&draws->linked[link][draw->after[link] - 1], &reach);
        }
    }
    return possible;
}

/* Let S be the survival function and m the mean. By Lorden's inequality, at most 2 + variance / m^2
 * draws are expected to begin in any time m. So whenever the watch began, the draw then under way
 * outlasts it by L with a chance of at most that many times S(L) + S(L + m) + ..., and this sum is
 * at most S(L) (1 + E[X - L | X > L] / m). */
void draws_add_survivor(struct draws *draws, const struct draw *watch) {
    const double length = watch->length * draws->scale;
    const double least = (1 - EXACT_TOLERANCE) * length - watch->error * draws->scale;
    if (least <= draws->mean || length <= draws->endless) {
        return;
    }
    double chance = distribution_tails(draws->time, least).above;
    if (chance > 0 && chance < NEGLIGIBLE_CHANCE) {
        double moments[2];
        moments_beyond(draws, least, moments);
        chance *= (2 + draws->variance / (draws->mean * draws->mean)) *
                  (2 + (moments[0] - least) / draws->mean);
    }
    draws->endless = chance < NEGLIGIBLE_CHANCE ? length : draws->endless;
}
