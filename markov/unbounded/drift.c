/* Foster's criterion, with V = z M z for a positive semidefinite M. Here z(l) is the mean work that
 * the open customers present will still bring to station l, plus a bounded term, not negative, that
 * evens out the phases of the arrivals. So z(l) has the drift load(l) - drain(l), where the drain
 * is the speed at which l works for open customers, and
 *
 *     Q V = 2 z M (load - drain) + the rate of squared jumps of z, weighed by M.
 *
 * Take z apart into the work of each customer, and let every drain be at its worst, given only the
 * number at that customer's station. Then Q V is at most a constant plus a sum over stations of
 * F(the number there). Each F is bounded by a falling line, so Q V <= B - slope n, which beyond the
 * radius is below -(1 + n) slope / SPARE. By Dynkin's formula, SPARE V / slope then bounds the cost
 * of coming back. How M is chosen has no bearing on the proof.
 *
 * With losses or patience M is diagonal. A loss then only lowers V, and giving up with work t
 * changes z^2 by t^2 - 2 z t <= -z t, like a drain of t / 2. Blocking takes away the drain, and
 * `restart` adds work, so neither gets a proof. */
#include "markov/unbounded/drift.h"

#include <math.h>
#include <string.h>

#include "markov/linear/dense.h"
#include "markov/phases.h"
#include "markov/unbounded/workload.h"

enum {
    SPARE = 16,
    SLOPES = 12, /* tried, each 0.7 of the last */
    MOST_ROUNDS = 2000,
};

struct lyapunov {
    const struct network_rules *rules;
    const struct network *network;
    const struct workload *w;
    double *weights; /* M, among the unbounded stations */
    double *z;       /* room for a vector over them */
    double spread;   /* the most that drawing a phase adds to V on average */
};

static double *weight(const struct lyapunov *v, size_t i, size_t j) {
    return &v->weights[i + j * v->w->count];
}

/* z M z for the vector in `z`. */
static double weighed_square(const struct lyapunov *v) {
    double sum = 0;
    for (size_t i = 0; i < v->w->count; i++) {
        for (size_t j = 0; j < v->w->count; j++) {
            sum += v->z[i] * *weight(v, i, j) * v->z[j];
        }
    }
    return sum;
}

/* The most that `pull` (load - drain) can be at a station with n or more open customers. */
static double worst_drift(const struct lyapunov *v, size_t l, size_t n, double pull) {
    return pull * (v->w->stations[l].load -
                   (pull < 0 ? v->w->stations[l].ceiling : markov_workload_drain(v->w, l, n)));
}

/* The most that a customer adds to Q V, jumps aside, as one of n at its station. */
static double customer_drift(const struct lyapunov *v, size_t s, size_t phase, size_t n) {
    double sum = 0;
    for (size_t i = 0; i < v->w->count; i++) {
        double pull = 0;
        for (size_t j = 0; j < v->w->count; j++) {
            pull += *weight(v, i, j) * work(v->w, s, phase, v->w->unbounded[j]);
        }
        sum += worst_drift(v, v->w->unbounded[i],
                           v->w->unbounded[i] == v->network->stages[s].station ? n : 0, pull);
    }
    return 2 * sum;
}

/* The same for any customer of the station that is fresh, or that may have begun. */
static double worst(const struct lyapunov *v, size_t k, size_t n, bool begun) {
    const struct station_plan *plan = &v->rules->stations[k];
    double most = -INFINITY;
    for (size_t i = 0; i < plan->stage_count; i++) {
        const size_t s = plan->stages[i];
        if (!is_open(v->w, s)) {
            continue;
        }
        most = fmax(most, customer_drift(v, s, FRESH, n));
        for (size_t p = 0; begun && p < v->rules->stages[s].phases; p++) {
            most = fmax(most, customer_drift(v, s, p, n));
        }
    }
    return most;
}

/* The weight of a station under which each of its n customers lowers V at rate 2 or more, if M is
 * diagonal. */
static double needed_weight(const struct lyapunov *v, size_t k, size_t n) {
    const struct station_plan *plan = &v->rules->stations[k];
    const double margin = markov_workload_drain(v->w, k, n) - v->w->stations[k].load;
    double needed = margin > 0 ? 0 : INFINITY;
    for (size_t i = 0; i < plan->stage_count; i++) {
        const size_t s = plan->stages[i];
        double burden = 1;
        for (size_t j = 0; j < v->w->count; j++) {
            const size_t l = v->w->unbounded[j];
            burden +=
                l == k ? 0 : *weight(v, j, j) * v->w->stations[l].load * fresh_work(v->w, s, l);
        }
        needed =
            fmax(needed, is_open(v->w, s)
                             ? burden / (margin * markov_workload_own(v->w, s, !plan->queues, fmin))
                             : 0);
    }
    return needed;
}

/* The least such weights. They exist unless much work comes back to a busy station from another. */
static bool weigh_apart(const struct lyapunov *v, size_t n) {
    memset(v->weights, 0, v->w->count * v->w->count * sizeof *v->weights);
    bool raised = true;
    for (int round = 0; raised && round < MOST_ROUNDS; round++) {
        raised = false;
        for (size_t i = 0; i < v->w->count; i++) {
            const double needed = needed_weight(v, v->w->unbounded[i], n);
            if (!(needed < 1e200)) {
                return false;
            }
            raised = raised || needed > 1.0001 * *weight(v, i, i);
            *weight(v, i, i) = needed;
        }
    }
    return !raised;
}

/* Adds flow (z(i) / load(i) - z(j) / load(j))^2 to V, where z is 0 outside the network. */
static void add_flow(const struct lyapunov *v, size_t from, size_t to, double flow) {
    const size_t exit = v->rules->hops.exit;
    for (size_t i = 0; i < v->w->count; i++) {
        const size_t l = v->w->unbounded[i];
        const int sign = (from < exit && v->network->stages[from].station == l) -
                         (to < exit && v->network->stages[to].station == l);
        v->z[i] = sign / v->w->stations[l].load;
    }
    for (size_t j = 0; j < v->w->count; j++) {
        dense_add(weight(v, 0, j), flow * v->z[j], v->z, v->w->count);
    }
}

/* One such term for each hop. Where each station has one stage and the routing is reversible, as
 * with two stations or a central server, this M lets a customer feel only its own station's drain,
 * and so serves up to a load of 1. */
static void weigh_by_flows(const struct lyapunov *v) {
    const struct hops *hops = &v->rules->hops;
    memset(v->weights, 0, v->w->count * v->w->count * sizeof *v->weights);
    for (size_t h = 0; h < hops->count; h++) {
        const size_t from = hops->from[h];
        const double rate = from > hops->exit     ? 1 / distribution_mean(time_of(v->w, from))
                            : is_open(v->w, from) ? v->w->rates[from]
                                                  : 0;
        add_flow(v, from, hops->items[h].to, rate * hops->items[h].probability);
    }
}

/* The weighed square of the jump from (s, phase) to (to, next). */
static double service_jump(const struct lyapunov *v, size_t s, size_t phase, size_t to,
                           size_t next) {
    for (size_t i = 0; i < v->w->count; i++) {
        v->z[i] =
            work(v->w, to, next, v->w->unbounded[i]) - work(v->w, s, phase, v->w->unbounded[i]);
    }
    return weighed_square(v);
}

/* The highest rate of squared jumps of one busy server. A move draws at most two phases. */
static double server_jumps(const struct lyapunov *v, size_t k) {
    const struct station_plan *plan = &v->rules->stations[k];
    const struct hops *hops = &v->rules->hops;
    double most = 0;
    for (size_t i = 0; i < plan->stage_count; i++) {
        const size_t s = plan->stages[i];
        for (size_t p = 0; is_open(v->w, s) && p < v->rules->stages[s].phases; p++) {
            const struct phase_exit chances = phase_exit(time_of(v->w, s), p);
            double sum =
                chances.goes_on > 0 ? chances.goes_on * service_jump(v, s, p, s, p + 1) : 0;
            for (size_t h = hops->first[s]; h < hops->first[s + 1]; h++) {
                sum += chances.ends * hops->items[h].probability *
                       (service_jump(v, s, p, hops->items[h].to, FRESH) + 2 * v->spread);
            }
            most = fmax(most, sum * phase_rate(time_of(v->w, s), p));
        }
    }
    return most * markov_workload_speed(&v->network->stations[k], 0, fmax);
}

/* The jump when a customer comes to `to` (the exit for none), and the mean time until the source's
 * next arrival falls by `sooner`. */
static double arrival_jump(const struct lyapunov *v, size_t source, size_t to, double sooner) {
    const struct source_plan *plan = &v->rules->sources[source];
    for (size_t i = 0; i < v->w->count; i++) {
        const double load =
            fresh_work(v->w, plan->stage, v->w->unbounded[i]) / distribution_mean(plan->time);
        v->z[i] = fresh_work(v->w, to, v->w->unbounded[i]) + load * sooner;
    }
    return weighed_square(v);
}

static double source_jumps(const struct lyapunov *v, size_t source) {
    const struct hops *hops = &v->rules->hops;
    const size_t s = hops->exit + 1 + source;
    const struct distribution *time = time_of(v->w, s);
    const double *left = v->w->left[s];
    double most = 0;
    for (size_t p = 0; p < phase_count(time); p++) {
        const struct phase_exit chances = phase_exit(time, p);
        double sum = chances.goes_on > 0 ? chances.goes_on * arrival_jump(v, source, hops->exit,
                                                                          left[p] - left[p + 1])
                                         : 0;
        for (size_t h = hops->first[s]; h < hops->first[s + 1]; h++) {
            for (size_t entry = 0; entry < phase_entries(time); entry++) {
                sum +=
                    chances.ends * hops->items[h].probability * phase_entry_chance(time, entry) *
                    (arrival_jump(v, source, hops->items[h].to, left[p] - left[entry]) + v->spread);
            }
        }
        most = fmax(most, sum * phase_rate(time, p));
    }
    return most;
}

static double find_spread(const struct lyapunov *v) {
    double most = 0;
    for (size_t s = 0; s < v->network->stage_count; s++) {
        double sum = 0;
        for (size_t p = 0; is_open(v->w, s) && p < phase_entries(time_of(v->w, s)); p++) {
            sum += phase_entry_chance(time_of(v->w, s), p) * service_jump(v, s, FRESH, s, p);
        }
        most = fmax(most, sum);
    }
    return most;
}

/* Beyond the bound, F falls at least this fast. */
static double last_slope(const struct lyapunov *v, size_t k) {
    const bool queues = v->rules->stations[k].queues;
    if (queues && v->w->stations[k].begun > (double)v->rules->bound) {
        return 0;
    }
    return -worst(v, k, v->rules->bound, !queues) -
           (v->network->stations[k].infinite ? server_jumps(v, k) : 0);
}

/* Adds to each B the least constant that keeps F(n) below it, less its slope times n. */
static void add_station(const struct lyapunov *v, size_t k, const double *slopes,
                        double *constants) {
    const struct station *station = &v->network->stations[k];
    const double jumps = server_jumps(v, k);
    double most[SLOPES] = {0};
    for (size_t count = 1; count <= (station->capacity ? station->capacity : v->rules->bound);
         count++) {
        const double n = (double)count;
        const double begun = fmin(n, v->w->stations[k].begun);
        const double busy = station->infinite ? n : fmin(n, (double)station->servers);
        const double f = begun * worst(v, k, count, true) +
                         (n - begun) * worst(v, k, count, false) + busy * jumps;
        for (size_t i = 0; i < SLOPES; i++) {
            most[i] = fmax(most[i], f + slopes[i] * n);
        }
    }
    dense_add(constants, 1, most, SLOPES);
}

/* No entry of M off its diagonal is positive, and no z negative. */
static double largest_v(const struct lyapunov *v) {
    double sum = 0;
    for (size_t i = 0; i < v->w->count; i++) {
        const size_t l = v->w->unbounded[i];
        double most = 0;
        for (size_t s = 0; s < v->network->stage_count; s++) {
            const bool own = is_open(v->w, s) && v->network->stages[s].station == l;
            most =
                fmax(most, own ? markov_workload_own(v->w, s, true, fmax) : fresh_work(v->w, s, l));
        }
        sum +=
            *weight(v, i, i) * pow(most * (double)(v->rules->bound + 1) + v->w->stations[l].lag, 2);
    }
    return sum;
}

/* What does not depend on the open customers: the arrivals, and the phases that are drawn when a
 * closed customer moves. */
static double constant_drift(const struct lyapunov *v) {
    double sum = 2 * v->spread * v->w->pace * (double)v->rules->population;
    for (size_t i = 0; i < v->w->count; i++) {
        for (size_t j = 0; j < v->w->count; j++) {
            const double pull = *weight(v, i, j) * v->w->stations[v->w->unbounded[j]].lag;
            sum += 2 * fmax(worst_drift(v, v->w->unbounded[i], 0, pull), 0);
        }
    }
    for (size_t i = 0; i < v->rules->source_count; i++) {
        sum += source_jumps(v, i);
    }
    return sum;
}

/* Keeps the smallest radius that the present weights give. */
static void try_weights(struct lyapunov *v, struct drift *drift) {
    v->spread = find_spread(v);
    double slopes[SLOPES] = {INFINITY};
    double constants[SLOPES] = {constant_drift(v)};
    for (size_t i = 0; i < v->w->count; i++) {
        slopes[0] = fmin(slopes[0], last_slope(v, v->w->unbounded[i]));
    }
    for (size_t i = 1; i < SLOPES; i++) {
        slopes[i] = 0.7 * slopes[i - 1];
        constants[i] = constants[0];
    }
    for (size_t k = 0; slopes[0] > 0 && k < v->network->station_count; k++) {
        if (v->rules->stations[k].open) {
            add_station(v, k, slopes, constants);
        }
    }
    for (size_t i = 0; slopes[0] > 0 && i < SLOPES; i++) {
        const double radius = (SPARE * constants[i] / slopes[i] + 1) / (SPARE - 1);
        if (radius < drift->radius) {
            drift->radius = radius;
            drift->cost = SPARE * largest_v(v) / slopes[i];
        }
    }
}

static enum status try_each_weighing(struct lyapunov *v, struct drift *drift, struct arena *arena,
                                     struct error *error) {
    v->weights = arena_array(arena, v->w->count * (v->w->count + 1), sizeof *v->weights);
    if (!v->weights) {
        return FAIL_MEMORY(error);
    }
    v->z = v->weights + v->w->count * v->w->count;
    for (size_t part = 1; part <= 8; part *= 2) {
        if (weigh_apart(v, v->rules->bound / part)) {
            try_weights(v, drift);
        }
    }
    if (v->w->lossless && v->w->count > 1) {
        weigh_by_flows(v);
        try_weights(v, drift);
    }
    return STATUS_OK;
}

enum status markov_drift_find(const struct network_rules *rules, struct drift *drift,
                              struct error *error) {
    struct arena arena = {0};
    struct workload workload;
    struct lyapunov v = {.rules = rules, .network = rules->network, .w = &workload};
    enum status status = markov_workload_find(&workload, rules, &arena, error);
    *drift = (struct drift){.radius = INFINITY, .fastest = workload.fastest};
    if (status == STATUS_OK && workload.conserving) {
        status = try_each_weighing(&v, drift, &arena, error);
    }
    arena_free(&arena);
    return status;
}
