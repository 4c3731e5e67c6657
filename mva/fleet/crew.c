#include "mva/fleet/crew.h"

#include <float.h>
#include <math.h>
#include <string.h>

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

size_t crew_running(const struct crew *crew, size_t failed) {
    return smaller(crew->machines, crew->machines + crew->pool - failed);
}

/* p(n + 1) / p(n). It never rises with n, so p has one peak. */
static double ratio(const struct crew *crew, size_t n) {
    return crew->load * (double)crew_running(crew, n) / (double)smaller(n + 1, crew->repairers);
}

static size_t peak(const struct crew *crew) {
    size_t low = 0;
    size_t high = crew->machines + crew->pool;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (ratio(crew, middle) > 1) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* Going outwards from the peak, no weight exceeds 1, whatever the size. */
void crew_distribution(const struct crew *crew, double *p) {
    const size_t last = crew->machines + crew->pool;
    const size_t top = peak(crew);
    memset(p, 0, (last + 1) * sizeof *p);
    p[top] = 1;
    double total = 1;
    size_t low = top;
    size_t high = top;
    for (; high < last && p[high] >= DBL_MIN; high++) {
        total += p[high + 1] = p[high] * ratio(crew, high);
    }
    for (; low > 0 && p[low] >= DBL_MIN; low--) {
        total += p[low - 1] = p[low] / ratio(crew, low - 1);
    }
    for (size_t n = low; n <= high; n++) {
        p[n] = p[n] < DBL_MIN * total ? 0 : p[n] / total;
    }
}

static void add_state(const struct crew *crew, size_t n, double weight, struct crew_means *sums) {
    const size_t running = crew_running(crew, n);
    const size_t busy = smaller(n, crew->repairers);
    sums->running += weight * (double)running;
    sums->down += weight * (double)(crew->machines - running);
    sums->busy += weight * (double)busy;
    sums->idle += weight * (double)(crew->repairers - busy);
    sums->waiting += weight * (double)(n - busy);
}

struct crew_means crew_average(const struct crew *crew, const double *p) {
    struct crew_means means = {0};
    for (size_t n = 0; n <= crew->machines + crew->pool; n++) {
        add_state(crew, n, p[n], &means);
    }
    return means;
}

/* A geometric queue of ratio r has mean r / (1 - r). The ratio v r / (1 - r + v r) multiplies that
 * by v, as the Pollaczek-Khinchine formula asks, and its mirror image serves above saturation. The
 * step that fills the crew is scaled so that the chance of a full crew stays what it was. */
static double varied_ratio(const struct crew *crew, size_t n, double v) {
    const double r = ratio(crew, n);
    if (n + 1 < crew->repairers) {
        return r;
    }
    if (n + 1 == crew->repairers) {
        const double next = fmin(1, ratio(crew, n + 1));
        return r / (1 - next + v * next);
    }
    return r < 1 ? v * r / (1 - r + v * r) : (r - 1 + v) / v;
}

static struct crew_means varied_means(const struct crew *crew, double v) {
    const double negligible = 1e-30;
    const size_t top = peak(crew);
    struct crew_means sums = {0};
    add_state(crew, top, 1, &sums);
    double weight = 1;
    for (size_t n = top; n < crew->machines + crew->pool && weight > negligible * sums.down; n++) {
        weight *= varied_ratio(crew, n, v);
        weight = weight < DBL_MIN ? 0 : weight;
        add_state(crew, n + 1, weight, &sums);
    }
    weight = 1;
    for (size_t n = top; n > 0 && weight > negligible; n--) {
        weight /= varied_ratio(crew, n - 1, v);
        add_state(crew, n - 1, weight, &sums);
    }
    const double total = (sums.busy + sums.idle) / (double)crew->repairers;
    return (struct crew_means){sums.running / total, sums.down / total, sums.busy / total,
                               sums.idle / total, sums.waiting / total};
}

/* Flow balance says that a quantity equals `saturated`, its value if the crew never idled, plus
 * `slack`. The varied weights give it twice, and the smaller of `direct` and `slack` is the better
 * known. */
static double reconcile(double direct, double saturated, double slack) {
    const double both = direct + slack;
    return both > 0 ? fmax(fmax(0, saturated), direct * (saturated + 2 * slack) / both)
                    : fmax(0, saturated);
}

struct crew_means crew_estimate(const struct crew *crew, double variability) {
    const double machines = (double)crew->machines;
    const double repairers = (double)crew->repairers;
    struct crew_means means = varied_means(crew, variability);
    if (crew->pool == 0) {
        const double cycle = 1 + 1 / crew->load;
        means.waiting = reconcile(means.waiting, machines - repairers * cycle, means.idle * cycle);
        means.running = (machines - means.waiting) / (1 + crew->load);
        means.down = means.waiting + means.running * crew->load;
    } else {
        means.down =
            reconcile(means.down, machines - repairers / crew->load, means.idle / crew->load);
        means.running = machines - means.down;
    }
    /* Past the bound at which all failed machines queue together, or so far into overload that the
     * subtraction has lost its digits, the work of the crew decides. */
    const double fewest = machines / (1 + crew->load * fmax(1, machines / repairers));
    if (means.running < fmax(fewest * (1 - 1e-9), 1e-6 * machines)) {
        means.running = fmax(fewest, fmin(means.busy / crew->load, 1e-6 * machines));
        means.down = machines - means.running;
        means.waiting =
            crew->pool > 0 ? means.waiting : fmax(0, means.down - means.running * crew->load);
    }
    means.busy = means.running * crew->load;
    return means;
}

/* The variability of repair times matters less with several repairers than with one, and less in a
 * small fleet than in an open queue. The exponent damps it for both. */
double crew_variability(const struct fleet *fleet, double mean, double square) {
    const double v = square / mean / mean / 2;
    const double size = (double)(fleet->machines + fleet->pool);
    const double exponent = pow((double)fleet->repairers, -0.25) * (1 - 1 / (size + 1));
    return isfinite(v) ? pow(v, exponent) : 1;
}
