/* The distribution of the M/G/1//N queue. Takacs gives it as an alternating sum, which loses every
 * digit beyond a few dozen machines. Level crossing at the starts of repairs has positive terms
 * only. For a repair that starts while m machines run, let
 *
 *     ended(m, k) = the chance that k of them have failed when it ends,
 *     spent(m, k) = the mean time for which exactly k of them have failed during it.
 *
 * Both are mixtures of binomial distributions, so row m - 1 follows from row m by leaving one
 * machine out.
 */
#include <float.h>
#include <math.h>

#include "mva/fleet/fleet.h"
#include "mva/quadrature.h"

/* The integral of (1 - exp(-t))^m from 0 to `time`: the sum of u^i / i over i > m, at the upper
 * end's u. The whole series sums to `time`, which serves where the tail converges slowly. */
static double time_all_failed(size_t m, double time) {
    const double u = -expm1(-time);
    double sum = 0;
    if ((double)m * exp(-time) < 0.5) {
        double power = u;
        for (size_t i = 1; i <= m; i++) {
            sum += power / (double)i;
            power *= u;
        }
        return time - sum;
    }
    double power = pow(u, (double)(m + 1));
    for (size_t i = m + 1; power > 1e-18 * sum && power >= DBL_MIN; i++) {
        sum += power / (double)i;
        power *= u;
    }
    return sum;
}

/* The state k < m is left at rate m - k, and is left exactly when more than k fail in all. */
static void first_rows(size_t m, const struct quadrature *rule, double *ended, double *spent,
                       double *binomial) {
    for (size_t j = 0; j < rule->count; j++) {
        const struct quadrature_point point = rule->points[j];
        const struct crew independent = {.machines = m, .repairers = m, .load = expm1(point.time)};
        crew_distribution(&independent, binomial);
        for (size_t k = 0; k <= m; k++) {
            ended[k] += point.weight * binomial[k];
        }
        spent[m] += point.weight * time_all_failed(m, point.time);
    }
    double more = 0;
    for (size_t k = m; k-- > 0;) {
        more += ended[k + 1];
        spent[k] = more / (double)(m - k);
    }
}

static void leave_one_out(double *row, size_t m) {
    for (size_t k = 0; k < m; k++) {
        row[k] = ((double)(m - k) * row[k] + (double)(k + 1) * row[k + 1]) / (double)m;
    }
}

static void scale(double *p, size_t machines, double factor) {
    for (size_t n = 0; n <= machines; n++) {
        p[n] *= factor;
        p[n] = p[n] < DBL_MIN ? 0 : p[n];
    }
}

static void normalize(double *p, size_t machines) {
    double total = 0;
    for (size_t n = 0; n <= machines; n++) {
        total += p[n];
    }
    scale(p, machines, 1 / total);
}

/* Repairs start with i > 1 down as often as the level i is crossed upwards:
 * starts = m (p(i) + starts spent(m, 0)), and 1 - m spent(m, 0) = ended(m, 0). Multiplying all that
 * came before by that chance, in place of dividing by it, cannot overflow. */
double *fleet_embedded_states(size_t machines, const struct quadrature *rule, struct arena *arena) {
    double *p = arena_array(arena, machines + 1, sizeof *p);
    double *rows = arena_array(arena, 3 * machines, sizeof *rows);
    if (!p || !rows) {
        return NULL;
    }
    double *ended = rows;
    double *spent = rows + machines;
    first_rows(machines - 1, rule, ended, spent, rows + 2 * machines);
    p[0] = 1 / (double)machines;
    for (size_t i = 1; i < machines; i++) {
        const size_t m = machines - i;
        const double starts = i == 1 ? 1 : (double)m * p[i];
        scale(p, machines, ended[0]);
        for (size_t k = 0; k <= m; k++) {
            p[i + k] += starts * spent[k];
        }
        normalize(p, machines);
        leave_one_out(ended, m);
        leave_one_out(spent, m);
    }
    return p;
}
