/* Takacs' formula for the M/G/1//N queue. With n = N - 1, and time in units of a machine's mean
 * time to failure, a busy period holds
 *
 *     B = t(0) + ... + t(n),   t(k) = C(n, k) g(1) ... g(k),   g(i) = 1 / E exp(-i S) - 1
 *
 * repairs on average, and every mean follows from B. */
#include <math.h>

#include "mva/fleet/fleet.h"
#include "mva/quadrature.h"

enum {
    MAX_STATE_MACHINES = 2000, /* p_down takes the square of this in steps */
    MAX_HALVINGS = 8,
    MAX_WORK = 100000000, /* terms times quadrature points */
};

struct transform {
    double quiet;  /* E exp(-i S) */
    double broken; /* 1 - quiet */
    double curved; /* E (exp(-i S) - 1 + i S) */
};

struct busy_period {
    double later;   /* B - 1 */
    double waiting; /* B times the mean wait */
};

/* exp(-z) - 1 + z, by its series where the subtraction would cancel. */
static double curvature(double z, double broken) {
    if (z > 0.1) {
        return z - broken;
    }
    double sum = 1;
    for (int k = 11; k > 2; k--) {
        sum = 1 - sum * z / k;
    }
    return sum * z * z / 2;
}

static struct transform transform_at(const struct quadrature *rule, double i) {
    struct transform sum = {0};
    for (size_t j = 0; j < rule->count; j++) {
        const double z = i * rule->points[j].time;
        const double broken = -expm1(-z);
        sum.quiet += rule->points[j].weight * (z < 1 ? 1 - broken : exp(-z));
        sum.broken += rule->points[j].weight * broken;
        sum.curved += rule->points[j].weight * curvature(z, broken);
    }
    return sum;
}

/* B W = 1 + (n rho - 1) B cancels when n rho < 1. Pairing n rho t(k) with t(k + 1) turns it into
 *
 *     sum of t(k) (k rho + (n - k) / (k + 1) d(k + 1)),   d(i) = i rho - g(i),
 *
 * where d comes from `curved` with all its digits. The sum stops when the repairer is saturated to
 * the last digit, or when the terms are negligible and cannot rise again: -log E exp(-i S) is
 * concave in i, which makes their ratios fall once N times its chord's slope is at most 2. */
static bool sum_busy_period(const struct quadrature *rule, size_t machines, double rho,
                            struct busy_period *period) {
    const double n = (double)(machines - 1);
    double term = 1;
    double paired = 0;
    *period = (struct busy_period){0};
    for (size_t k = 0; k + 1 < machines && period->later < 1e30; k++) {
        if (k * rule->count > MAX_WORK) {
            return false;
        }
        const double i = (double)(k + 1);
        const struct transform at = transform_at(rule, i);
        const double step = term * (n - (double)k) / i / fmax(at.quiet, 1e-100);
        term = step * at.broken;
        paired += step * (at.curved - i * rho * at.broken) + term * i * rho;
        period->later += term;
        if (term * n * n < 1e-18 * period->later && -log(at.quiet) * (n + 1) <= 2 * i) {
            break;
        }
    }
    period->waiting = n * rho < 1 ? paired : 1 + (n * rho - 1) * (1 + period->later);
    return true;
}

/* A cycle is an idle period of mean 1 / N and B repairs of mean rho. */
static void fill_means(const struct fleet_load *load, struct busy_period period,
                       struct fleet_answer *answer) {
    const double rho = load->crew.load;
    const double repairs = 1 + period.later;
    const double wait = period.waiting / repairs;
    answer->running = 1 / (1 / ((double)load->crew.machines * repairs) + rho);
    answer->down = answer->running * (wait + rho);
    answer->busy = answer->running * rho;
    answer->throughput = answer->running * load->failure_rate;
    answer->waiting_time = wait / load->failure_rate;
    answer->p_wait = value_known(period.later / repairs);
}

/* The repair time of a job is that of a module drawn by its share of the failures. */
static bool build_rule(const struct fleet_load *load, double step, struct quadrature *rule,
                       struct arena *arena) {
    for (size_t m = 0; m < load->fleet->module_count; m++) {
        const struct module *module = &load->fleet->modules[m];
        const double share = module_failure_rate(module) / load->failure_rate;
        if (!quadrature_add(rule, &module->repair, share, step, arena)) {
            return false;
        }
    }
    for (size_t j = 0; j < rule->count; j++) {
        rule->points[j].time *= load->failure_rate;
    }
    return true;
}

static bool agree(double a, double b) {
    return fabs(a - b) <= 1e-11 * fabs(b) + 1e-290;
}

static bool means_agree(const struct fleet_answer *a, const struct fleet_answer *b) {
    return agree(a->running, b->running) && agree(a->waiting_time, b->waiting_time) &&
           agree(a->p_wait.value, b->p_wait.value);
}

static bool states_agree(const double *a, const double *b, size_t machines) {
    for (size_t n = 0; a && n <= machines; n++) {
        if (!agree(a[n], b[n])) {
            return false;
        }
    }
    return a != NULL;
}

static enum status settle_means(const struct fleet_load *load, struct fleet_answer *answer,
                                struct arena *arena, struct error *error) {
    for (int halvings = 0; halvings <= MAX_HALVINGS; halvings++) {
        struct quadrature rule = {0};
        struct busy_period period;
        if (!build_rule(load, ldexp(0.1, -halvings), &rule, arena)) {
            return FAIL_MEMORY(error);
        }
        if (!sum_busy_period(&rule, load->crew.machines, load->crew.load, &period)) {
            break;
        }
        const struct fleet_answer coarser = *answer;
        fill_means(load, period, answer);
        if (halvings > 0 && means_agree(&coarser, answer)) {
            return STATUS_OK;
        }
    }
    return FAIL(error, STATUS_NUMERIC,
                "Takács' formula applies, but its quadrature did not settle to 11 digits");
}

static enum status settle_states(const struct fleet_load *load, struct fleet_answer *answer,
                                 struct arena *arena, struct error *error) {
    const size_t machines = load->crew.machines;
    const double *coarser = NULL;
    for (int halvings = 0; halvings <= MAX_HALVINGS; halvings++) {
        struct quadrature rule = {0};
        if (!build_rule(load, ldexp(0.1, -halvings), &rule, arena)) {
            return FAIL_MEMORY(error);
        }
        if (rule.count * machines > MAX_WORK) {
            break;
        }
        double *states = fleet_embedded_states(machines, &rule, arena);
        if (!states) {
            return FAIL_MEMORY(error);
        }
        if (states_agree(coarser, states, machines)) {
            answer->failed = states;
            return STATUS_OK;
        }
        coarser = states;
    }
    answer->no_states = "the quadrature did not settle to 11 digits";
    return STATUS_OK;
}

enum status fleet_takacs(const struct fleet_load *load, struct fleet_answer *answer,
                         struct arena *arena, struct error *error) {
    TRY(settle_means(load, answer, arena, error));
    answer->no_states = "with general repair times, p_down is given up to 2,000 machines";
    if (!load->wants_states || load->crew.machines > MAX_STATE_MACHINES) {
        return STATUS_OK;
    }
    return settle_states(load, answer, arena, error);
}
