/* With n customers of closed chains at a product-form queue, t in all have the weight
 *
 *     C(t, n) a^(t - n) / (speed(1) ... speed(t)),
 *
 * where a is the open load. From t = L on the speed is a constant s. With t = L + u, Vandermonde's
 * identity C(t, n) = sum of C(L, n - i) C(u, i) turns that endless tail into at most L + 1 terms,
 * and in term i, u + 1 is a sum of i + 1 geometric counts of mean s / (s - a). So nothing is cut
 * off or subtracted but s - a. With n = 0 this is Erlang's C formula, and with a = 0 it is t = n.
 */
#include "mva/network/arrival.h"

#include <math.h>

#include "mva/wide.h"

static double top_speed(const struct centre *centre) {
    return centre_speed(centre, centre->levels);
}

/* The weights for n are given as multiples of 1 / (scale(1) ... scale(n)). */
static double scale(const struct centre *centre, double load, size_t n) {
    return n <= centre->levels ? centre_speed(centre, n) : top_speed(centre) - load;
}

/* Walks through the terms for one n: first each t below L, then the tail by i. */
struct term {
    size_t n, t, i;
    struct wide weight;
};

static struct term enter_tail(const struct centre *centre, double load, struct term term) {
    if (term.t == centre->levels) {
        const double top = top_speed(centre);
        term.weight = wide_scaled(term.weight, top / (top - load));
    }
    return term;
}

static struct term first_term(const struct centre *centre, double load, size_t n) {
    const size_t t = n < centre->levels ? n : centre->levels;
    return enter_tail(centre, load, (struct term){n, t, n - t, wide_make(1, 0)});
}

/* Past the last term the weight is 0. */
static struct term next_term(const struct centre *centre, double load, struct term term) {
    if (term.t < centre->levels) {
        term.t++;
        term.weight = wide_scaled(term.weight, load * (double)term.t / (double)(term.t - term.n) /
                                                   centre_speed(centre, term.t));
        return enter_tail(centre, load, term);
    }
    const size_t rest = term.n - term.i++;
    term.weight = wide_scaled(term.weight, (double)rest / (double)(centre->levels - rest + 1) *
                                               load / (top_speed(centre) - load));
    return term;
}

static struct wide total_weight(const struct centre *centre, double load, size_t n) {
    struct wide total = {0};
    for (struct term term = first_term(centre, load, n); term.weight.fraction > 0;
         term = next_term(centre, load, term)) {
        total = wide_plus(total, term.weight);
    }
    return total;
}

double arrival_speed_left(const struct centre *centre, double load, size_t present) {
    if (present >= centre->levels) {
        return top_speed(centre) - load;
    }
    return centre_speed(centre, present) *
           wide_value(wide_over(total_weight(centre, load, present - 1),
                                total_weight(centre, load, present)));
}

/* One who finds t stays (t + 1) / speed(t + 1) on average. That is Little's law, as the weight of
 * t + 1 is that of t times the load over speed(t + 1). */
static void add_term(const struct centre *centre, double load, const struct term *term,
                     double chance, struct arrival_means *means) {
    const double servers = (double)centre->station->servers;
    const double speed = centre_speed(centre, term->t + 1);
    const bool tail = term->t == centre->levels;
    const double found = (double)term->t;
    const double joined = tail ? (double)(term->i + 1) * speed / (speed - load) : 1;
    means->service += chance * fmin(found + 1, servers) / speed;
    if (found < servers) {
        means->steps.at_once += chance;
        return;
    }
    means->p_wait += chance;
    means->waiting += chance * (found - servers + joined) / speed;
    means->steps.chances[term->i] += chance;
}

bool arrival_average(const struct centre *centre, double load, const double *closed, size_t count,
                     struct arrival_means *means, struct arena *arena) {
    *means = (struct arrival_means){.steps = {.count = count,
                                              .chances = arena_array(arena, count, sizeof(double)),
                                              .rate = top_speed(centre) - load}};
    for (size_t n = 0; means->steps.chances && n < count; n++) {
        if (closed[n] == 0) {
            continue;
        }
        const struct wide total = total_weight(centre, load, n);
        for (struct term term = first_term(centre, load, n); term.weight.fraction > 0;
             term = next_term(centre, load, term)) {
            add_term(centre, load, &term, closed[n] * wide_value(wide_over(term.weight, total)),
                     means);
        }
    }
    return means->steps.chances != NULL;
}

/* To the other open stages, the K customers of this one look like those of a closed chain. */
double arrival_p_number(const struct centre *centre, double own, double others,
                        const double *closed, size_t count, size_t number) {
    const double load = own + others;
    const size_t varying = number < centre->levels ? number : centre->levels;
    struct wide factor = wide_power(own / (top_speed(centre) - others), number - varying);
    for (size_t k = 1; k <= varying; k++) {
        factor = wide_scaled(factor, own / centre_speed(centre, k));
    }
    double sum = 0;
    for (size_t n = 0; n < count; n++) {
        const struct wide ratio =
            wide_over(total_weight(centre, others, n + number), total_weight(centre, load, n));
        sum += closed[n] * wide_value(wide_times(factor, ratio));
        factor = wide_scaled(factor, (double)(n + number + 1) / (double)(n + 1) *
                                         scale(centre, load, n + 1) /
                                         scale(centre, others, n + number + 1));
    }
    return sum;
}

/* With r the rate and g the reneging, a customer outlasts j steps with chance r / (r + j g), and
 * they then take times of rates r + g, ..., r + j g. Those are the first j births of a Yule
 * process, whose count at `time` is negative binomial, or Poisson for g = 0. */
double wait_steps_within(const struct wait_steps *steps, double time) {
    const double rate = steps->rate;
    const double reneging = steps->reneging;
    const double span = reneging > 0 ? -expm1(-reneging * time) / reneging : time;
    const double exponent = (rate + reneging) * time;
    struct wide births = wide_decay(exponent);
    double within = 0;
    double served = 0;
    double fewer = 0;
    size_t j = 0;
    for (; j < steps->count; j++) {
        fewer += wide_value(births);
        within += wide_value(births) * served;
        served += steps->chances[j] * rate / (rate + (double)(j + 1) * reneging);
        const double step = (rate + (double)(j + 1) * reneging) * span / (double)(j + 1);
        births = births.fraction > 0 ? wide_scaled(births, step) : births;
    }
    double more = fewer < 0.5 ? 1 - fewer : 0;
    for (double chance = wide_value(births); fewer >= 0.5 && chance > 1e-20 * more; j++) {
        more += chance;
        chance *= (rate + (double)(j + 1) * reneging) * span / (double)(j + 1);
    }
    return steps->at_once + within + more * served;
}
