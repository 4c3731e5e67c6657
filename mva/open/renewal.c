/* G/M/c, by Takács' solution of the chain embedded at arrivals. Let f(x) = E exp(-U x), where U is
 * the time between arrivals in units of 1 / (c mu), and let x* in (0, 1] solve 1 - f(x) = x. With
 * f_j = f(j / c) and C_j the product of f_i / (1 - f_i) up to j, an arrival finds n >= c customers
 * with chance A f(x*)^(n - c), where
 *
 *     1 / A = 1 / x* + sum over j = 1 .. c of C(c, j) / (C_j (1 - f_j)) (1 - s_j),
 *
 * and -s_j is the slope of f between x* and j / c. Every term is positive. */
#include <float.h>
#include <math.h>

#include "mva/open/open.h"
#include "mva/quadrature.h"
#include "mva/value.h"
#include "mva/wide.h"

static const double MOST_STEPS = 2e8;
static const double SETTLED = 1e-10;

/* An alternating sum that cancels more than this could fall short of nine digits. */
static const double MOST_CANCELLATION = 1e4;

/* A share `kept` of a renewal stream is one too, with f = kept g / (kept + (1 - kept) (1 - g)). */
struct stream {
    struct quadrature rule; /* of U before thinning */
    double kept, passed;
    double busy; /* the load of one server */
};

struct transform {
    double f, complement;
    double divisor;
};

static struct transform transform_at(const struct stream *stream, double x) {
    double g = 0;
    double complement = 0;
    for (size_t i = 0; i < stream->rule.count; i++) {
        const struct quadrature_point point = stream->rule.points[i];
        g += point.weight * exp(-point.time * x);
        complement -= point.weight * expm1(-point.time * x);
    }
    const double divisor = stream->kept + stream->passed * complement;
    return (struct transform){stream->kept * g / divisor, complement / divisor, divisor};
}

/* exp(-y) - 1 + y. */
static double second_order(double y) {
    double series = 1;
    for (int k = 14; y < 0.25 && k > 2; k--) {
        series = 1 - y / k * series;
    }
    return y < 0.25 ? y * y / 2 * series : expm1(-y) + y;
}

/* In heavy traffic both sides of 1 - f(x) = x are nearly x, so that term is taken out first. */
static bool is_below_root(const struct stream *stream, double x) {
    const struct transform at = transform_at(stream, x);
    if (stream->busy < 0.5) {
        return at.complement > x;
    }
    double rest = stream->passed * at.complement * at.divisor;
    for (size_t i = 0; i < stream->rule.count; i++) {
        rest += stream->rule.points[i].weight * second_order(stream->rule.points[i].time * x) / x;
    }
    return rest < stream->kept * (1 - stream->busy) / stream->busy;
}

static double find_root(const struct stream *stream) {
    double low = 1e-150;
    double high = 1;
    for (int step = 0; step < 64; step++) {
        const double middle = sqrt(low * high);
        *(is_below_root(stream, middle) ? &low : &high) = middle;
    }
    return high;
}

/* Of g, before thinning. */
static double steepness(const struct stream *stream, double x, double y) {
    const double gap = fabs(x - y);
    double sum = 0;
    for (size_t i = 0; i < stream->rule.count; i++) {
        const double u = stream->rule.points[i].time;
        sum += stream->rule.points[i].weight * exp(-u * fmin(x, y)) *
               (gap > 0 ? -expm1(-u * gap) / gap : u);
    }
    return sum;
}

struct solution {
    double root; /* x* */
    double ratio, p_wait, at_once;
};

/* Binomial moment r is A C_r times the sum of the terms from j = r + 1 on. `space` has room for 2 c
 * numbers. */
static struct solution solve(const struct stream *stream, size_t servers, struct wide *space,
                             double *moments) {
    const double root = find_root(stream);
    const struct transform at_root = transform_at(stream, root);
    struct wide *terms = space;
    struct wide *products = space + servers;
    struct wide product = wide_make(1, 0);
    struct wide binomial = wide_make(1, 0);
    for (size_t j = 1; j <= servers; j++) {
        const double x = (double)j / (double)servers;
        const struct transform at = transform_at(stream, x);
        const double slope =
            stream->kept * steepness(stream, root, x) / at.divisor / at_root.divisor;
        products[j - 1] = product;
        product = wide_scaled(product, fmax(DBL_MIN, at.f) / at.complement);
        binomial = wide_scaled(binomial, (double)(servers - j + 1) / (double)j);
        terms[j - 1] =
            wide_scaled(wide_over(binomial, product), fmax(0, 1 - slope) / at.complement);
    }
    for (size_t j = servers - 1; j > 0; j--) {
        terms[j - 1] = wide_plus(terms[j - 1], terms[j]);
    }
    const struct wide total = wide_plus(wide_make(1 / root, 0), terms[0]);
    for (size_t r = 0; r < servers; r++) {
        moments[r] = wide_value(wide_over(wide_times(products[r], terms[r]), total));
    }
    const double p_wait = wide_value(wide_over(wide_make(1 / root, 0), total));
    return (struct solution){root, at_root.f, p_wait < 1e-300 ? 0 : p_wait, moments[0]};
}

static bool agree(double a, double b) {
    return fabs(a - b) <= SETTLED * b;
}

static enum status refine(struct open_station *station, struct solution *solution,
                          struct arena *arena, struct error *error) {
    const size_t servers = station->centre.station->servers;
    const double mean = distribution_mean(&station->source->arrivals);
    const double kept = station->load / station->time * mean;
    struct wide *space = arena_array(arena, 2 * servers, sizeof *space);
    station->renewal.moments = arena_array(arena, servers, sizeof(double));
    *solution = (struct solution){0};
    for (int halvings = 3; halvings <= 10; halvings++) {
        struct stream stream = {{0}, kept, fmax(0, 1 - kept), station->load / (double)servers};
        if (!space || !station->renewal.moments ||
            !quadrature_add(&stream.rule, &station->source->arrivals, 1, ldexp(1, -halvings),
                            arena)) {
            return FAIL_MEMORY(error);
        }
        if ((double)stream.rule.count * (double)servers > MOST_STEPS) {
            break;
        }
        for (size_t i = 0; i < stream.rule.count; i++) {
            double *time = &stream.rule.points[i].time;
            *time = fmin(DBL_MAX, *time / station->time * (double)servers);
        }
        const struct solution coarse = *solution;
        *solution = solve(&stream, servers, space, station->renewal.moments);
        if (agree(coarse.root, solution->root) && agree(coarse.p_wait, solution->p_wait) &&
            agree(coarse.at_once, solution->at_once)) {
            return STATUS_OK;
        }
    }
    return FAIL(error, STATUS_NUMERIC, "the quadrature for G/M/c at station '%s' did not settle",
                station->centre.station->name);
}

enum status open_solve_renewal(struct open_network *open, struct open_station *station,
                               struct error *error) {
    struct solution solution;
    TRY(refine(station, &solution, open->arena, error));
    double *chance = arena_copy(open->arena, &solution.p_wait, 1, sizeof *chance);
    if (!chance) {
        return FAIL_MEMORY(error);
    }
    const double rate = open_top_speed(station) * solution.root;
    station->renewal.root = solution.ratio;
    for (size_t i = 0; i < station->centre.stage_count; i++) {
        struct open_stage *stage = &open->stages[station->centre.stages[i]];
        stage->service = stage->time;
        stage->waiting = stage->time * solution.p_wait / rate;
        stage->p_wait = value_share(solution.p_wait);
        stage->steps = (struct wait_steps){solution.at_once, 1, chance, rate, 0};
    }
    return STATUS_OK;
}

/* As many go up from n - 1 as come down from n, so p(n) min(n, c) is the load times the chance that
 * an arrival finds n - 1. Below c, that chance is an alternating sum of the binomial moments. */
struct value open_renewal_p_number(const struct open_network *open,
                                   const struct open_station *station, size_t number) {
    const size_t servers = station->centre.station->servers;
    const struct wait_steps *steps = &open->stages[station->centre.stages[0]].steps;
    const double busy = station->load / (double)servers;
    if (number > servers) {
        return value_share(busy * steps->chances[0] * steps->rate / (double)servers *
                           pow(station->renewal.root, (double)(number - 1 - servers)));
    }
    if (number == 0 && servers == 1) {
        return value_share(1 - busy);
    }
    double sum = number == 0 ? 1 - busy * steps->chances[0] : 0;
    double size = number == 0 ? 1 : 0;
    double factor = number == 0 ? -station->load : station->load / (double)number;
    for (size_t r = number > 0 ? number - 1 : 0; r < servers; r++) {
        sum += factor * station->renewal.moments[r];
        size += fabs(factor) * station->renewal.moments[r];
        factor *= -(double)(r + 1) / (double)(r + 2 - number);
    }
    return isfinite(size) && size <= MOST_CANCELLATION * sum
               ? value_share(sum)
               : value_absent(
                     "below the number of servers, the formula for G/M/c loses its digits");
}
