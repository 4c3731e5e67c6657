/* The number at M/G/1, from the chain embedded at departures. With A the arrivals in one service,
 * as many steps go down from n as go up past it, which needs no subtraction:
 *
 *     p(n) P(A = 0) = p(0) P(A > n - 1) + sum over 0 < i < n of p(i) P(A > n - i). */
#include <math.h>

#include "mva/open/open.h"
#include "mva/quadrature.h"
#include "mva/value.h"
#include "mva/wide.h"

enum {
    MOST_CUSTOMERS = 2000
};

static const double SETTLED = 1e-11;

/* Adds to chances[k] a Poisson count of k, for k below `last`, and to chances[last] all the rest.
 */
static void add_poisson(double mean, double weight, double *chances, size_t last) {
    struct wide chance = wide_decay(mean);
    double fewer = 0;
    for (size_t k = 0; k < last && chance.fraction > 0; k++) {
        fewer += wide_value(chance);
        chances[k] += weight * wide_value(chance);
        chance = wide_scaled(chance, mean / (double)(k + 1));
    }
    double more = fewer < 0.5 ? 1 - fewer : 0;
    double term = wide_value(chance);
    for (size_t k = last; fewer >= 0.5 && term > 1e-20 * more; k++) {
        more += term;
        term *= mean / (double)(k + 1);
    }
    chances[last] += weight * more;
}

static double recur(const struct quadrature *rule, double rate, double load, size_t number) {
    double at_least[MOST_CUSTOMERS + 1] = {0};
    double p[MOST_CUSTOMERS + 1] = {1 - load};
    for (size_t i = 0; i < rule->count; i++) {
        add_poisson(rate * rule->points[i].time, rule->points[i].weight, at_least, number);
    }
    const double none = at_least[0];
    for (size_t k = number; k > 1; k--) {
        at_least[k - 1] += at_least[k];
    }
    for (size_t n = 1; n <= number; n++) {
        double up = p[0] * at_least[n];
        for (size_t i = 1; i < n; i++) {
            up += p[i] * at_least[n - i + 1];
        }
        p[n] = up / none;
    }
    return p[number];
}

struct value open_embedded_p_number(const struct distribution *service, double load,
                                    size_t number) {
    if (number > MOST_CUSTOMERS) {
        return value_absent("the recursion for M/G/1 stops at 2,000 customers");
    }
    struct value value = value_absent("the quadrature for M/G/1 did not settle");
    struct arena scratch = {0};
    double coarse = -1;
    for (int halvings = 3; value.state == VALUE_ABSENT && halvings <= 10; halvings++) {
        struct quadrature rule = {0};
        if (!quadrature_add(&rule, service, 1, ldexp(1, -halvings), &scratch)) {
            value = value_absent("out of memory");
            break;
        }
        const double fine = recur(&rule, load / distribution_mean(service), load, number);
        value = fabs(fine - coarse) <= SETTLED * fine ? value_share(fine) : value;
        coarse = fine;
    }
    arena_free(&scratch);
    return value;
}
