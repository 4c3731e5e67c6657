/* Counts a fleet's states. With spares, the count takes in a few that the discipline never
 * reaches, such as an urgent unit that waits although it could pre-empt. */
#include <math.h>

#include "markov/fleet/fleet.h"
#include "markov/fleet/general.h"
#include "markov/fleet/lives.h"

/* Steps, or entries of a table, after which the states are too many to count. */
static const double MOST_WORK = 3e7;

/* ways[w * busy + b] arrangements have w units waiting and b under repair. Where the queue has no
 * order, w is 0 or 1 for "none" or "some". */
struct arrangements {
    size_t waiting, busy;
    double *ways;
};

struct counter {
    const struct fleet *fleet;
    size_t machines;
    bool ordered;
    double whole, standby; /* the kinds of machine with no failed unit, and of those in the pool */
    double work;
    bool failed; /* to allocate */
    struct arena arena;
};

static double product(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static double size_of_counts(const struct fleet *fleet) {
    const size_t machines = fleet->machines + fleet->pool;
    const size_t busy = least(machines, fleet->repairers);
    const double ranks = (double)markov_fleet_ranks_below(fleet, SIZE_MAX);
    double cells = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const bool first = markov_fleet_same_repair(fleet, m) == m;
        cells += first ? (double)phase_count(&fleet->modules[m].repair) : 0;
    }
    return markov_multisets(cells + 1, busy) +
           product(markov_multisets(cells, busy), markov_multisets(ranks + 1, machines - busy) - 1);
}

static bool goes_on(const struct counter *counter) {
    return !counter->failed && counter->work < MOST_WORK;
}

/* An empty table once counting has stopped, so that every later loop does nothing. */
static struct arrangements table_make(struct counter *counter, size_t waiting, size_t busy) {
    counter->work += (double)waiting * (double)busy;
    if (!goes_on(counter)) {
        return (struct arrangements){0};
    }
    double *ways = arena_array(&counter->arena, waiting * busy, sizeof *ways);
    counter->failed = !ways;
    return ways ? (struct arrangements){waiting, busy, ways} : (struct arrangements){0};
}

static double entry(const struct arrangements *table, size_t w, size_t b) {
    return w < table->waiting && b < table->busy ? table->ways[w * table->busy + b] : 0;
}

static void add(const struct arrangements *table, size_t w, size_t b, double ways) {
    if (w < table->waiting && b < table->busy) {
        table->ways[w * table->busy + b] += ways;
    }
}

/* sum += left x right. Two queues interleave freely, unless `anchored` reserves one end of the
 * result for a unit of the left. */
static void combine(struct counter *counter, const struct arrangements *left,
                    const struct arrangements *right, bool anchored,
                    const struct arrangements *sum) {
    for (size_t i = 0; i < left->waiting * left->busy && goes_on(counter); i++) {
        const size_t w = i / left->busy;
        for (size_t v = 0; left->ways[i] != 0 && v < right->waiting; v++) {
            const double orders = counter->ordered ? markov_multisets((double)w + !anchored, v) : 1;
            for (size_t b = 0; b < right->busy; b++) {
                add(sum, counter->ordered ? w + v : (w | v), i % left->busy + b,
                    product(product(left->ways[i], orders), entry(right, v, b)));
            }
            counter->work += (double)(right->busy + least(w, v));
        }
    }
}

/* One module of one machine: while it has enough units, and when it is one short. */
static void count_module(struct counter *counter, const struct module *module,
                         const struct arrangements *enough,
                         const struct arrangements *short_of_one) {
    const double phases = (double)phase_count(&module->repair);
    const double kinds =
        counter->fleet->repairers > 0 && preempt_keeps_phase(counter->fleet->preempt) && phases > 1
            ? phases + (phase_entries(&module->repair) > 1)
            : 1;
    for (size_t b = 0; b < enough->busy && b <= module->spares + 1; b++) {
        const double active = markov_multisets(phases, b);
        const size_t rest = module->spares + 1 - b;
        add(short_of_one, counter->ordered ? rest : rest > 0, b,
            active * markov_multisets(kinds, rest) * markov_life_arrangements(module, b + rest));
        if (life_has_phases(module)) {
            for (size_t w = 0; w < rest && goes_on(counter); w++) {
                add(enough, counter->ordered ? w : w > 0, b,
                    active * markov_multisets(kinds, w) * markov_life_arrangements(module, b + w));
                counter->work += kinds + (double)phase_count(&module->failure);
            }
            continue;
        }
        for (size_t w = 0; w < least(rest, enough->waiting); w++) {
            const bool some = w > 0 && !counter->ordered;
            add(enough, w, b, some ? active * (markov_multisets(kinds + 1, rest - 1) - 1) : active);
        }
    }
}

/* The records that one machine can have. The unit that stopped it is its last in the queue. */
static struct arrangements count_records(struct counter *counter) {
    const struct fleet *fleet = counter->fleet;
    const size_t each = markov_fleet_most_failed(fleet);
    const size_t waiting = counter->ordered ? each + 1 : 2;
    const size_t busy = least(each, fleet->repairers) + 1;
    struct arrangements running = table_make(counter, waiting, busy);
    struct arrangements stopped = table_make(counter, waiting, busy);
    add(&running, 0, 0, 1);
    for (size_t m = 0; m < fleet->module_count; m++) {
        const size_t most = fleet->modules[m].spares + 2;
        const struct arrangements enough =
            table_make(counter, least(waiting, most), least(busy, most));
        const struct arrangements lacking = table_make(counter, enough.waiting, enough.busy);
        const struct arrangements now_running = table_make(counter, waiting, busy);
        const struct arrangements now_stopped = table_make(counter, waiting, busy);
        count_module(counter, &fleet->modules[m], &enough, &lacking);
        combine(counter, &running, &enough, false, &now_running);
        combine(counter, &stopped, &enough, true, &now_stopped);
        combine(counter, &lacking, &running, true, &now_stopped);
        running = now_running;
        stopped = now_stopped;
    }
    for (size_t i = 0; i < stopped.waiting * stopped.busy; i++) {
        add(&running, i / busy, i % busy, stopped.ways[i]);
    }
    return running;
}

static double records_with(const struct arrangements *records, size_t b, bool waiting_too) {
    return entry(records, 0, b) + (waiting_too ? entry(records, 1, b) : 0);
}

/* Entry (m, r) counts the multisets of m machines, each with a unit under repair, r in all. */
static struct arrangements count_served(struct counter *counter, const struct arrangements *records,
                                        bool waiting_too) {
    const size_t crew = counter->fleet->repairers;
    const struct arrangements sets =
        table_make(counter, least(counter->machines, crew) + 1, crew + 1);
    add(&sets, 0, 0, 1);
    for (size_t b = 1; b < records->busy && goes_on(counter); b++) {
        const double kinds = records_with(records, b, waiting_too);
        for (size_t m = least(sets.waiting, counter->machines); m-- > 0;) {
            for (size_t r = m; r + b <= crew && r <= m * (b - 1); r++) {
                for (size_t j = 1; m + j < sets.waiting && r + j * b <= crew; j++) {
                    add(&sets, m + j, r + j * b,
                        product(entry(&sets, m, r), markov_multisets(kinds, j)));
                    counter->work += fmin(kinds, (double)j);
                }
            }
        }
    }
    return sets;
}

/* A machine that joins the pool has just had a unit repaired, so not all of its units are aged. */
static void count_whole(struct counter *counter) {
    const struct fleet *fleet = counter->fleet;
    double all_aged = 1;
    counter->whole = 1;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        counter->whole *= markov_life_arrangements(module, 0);
        all_aged *= markov_multisets((double)phase_count(&module->failure) - 1, module->needed);
    }
    counter->standby = markov_lives_order_pool(fleet) ? counter->whole - all_aged : 1;
}

/* So many machines, each of which is whole or of one of `others` kinds. */
static double count_mixed(struct counter *counter, double others, size_t machines) {
    const size_t places = counter->fleet->machines;
    if (counter->whole == 1 || machines <= places) {
        return markov_multisets(counter->whole + others, machines);
    }
    double ways = 0;
    for (size_t n = others > 0 ? 0 : machines; n <= machines && goes_on(counter); n++) {
        const size_t running = least(n, places);
        ways += markov_multisets(others, machines - n) * markov_multisets(counter->whole, running) *
                pow(counter->standby, (double)(n - running));
        counter->work += fmin(others + counter->whole, (double)machines);
    }
    return ways;
}

/* Sets of `machines` records with `busy` units under repair. The whole machines have none, and nor
 * have `unserved` other kinds. */
static double count_sets(struct counter *counter, const struct arrangements *served,
                         double unserved, size_t machines, size_t busy) {
    double ways = 0;
    for (size_t m = 0; m < served->waiting && m <= machines; m++) {
        const double sets = entry(served, m, busy);
        ways += sets == 0 ? 0 : product(sets, count_mixed(counter, unserved, machines - m));
    }
    return ways;
}

/* The states with a queue in order. Machines join one by one, each at the head of the queue. */
static double count_queues(struct counter *counter, const struct arrangements *records,
                           const struct arrangements *served) {
    const size_t crew = counter->fleet->repairers;
    const size_t each = records->waiting - 1;
    struct arrangements queues = table_make(counter, 1, 1);
    double states = 0;
    add(&queues, 0, 0, 1);
    for (size_t b = 0; b < records->busy; b++) {
        records->ways[b] = 0;
    }
    for (size_t k = 1; k <= counter->machines && goes_on(counter) && isfinite(states); k++) {
        const struct arrangements longer =
            table_make(counter, k * each + 1, least(crew, k * each) + 1);
        combine(counter, records, &queues, true, &longer);
        queues = longer;
        for (size_t b = 0; b < queues.busy; b++) {
            const double others = count_sets(counter, served, 0, counter->machines - k, crew - b);
            for (size_t w = 1; w < queues.waiting; w++) {
                states += product(entry(&queues, w, b), others);
            }
        }
    }
    return states;
}

static double size_of_units(struct counter *counter) {
    const size_t machines = counter->machines;
    const size_t crew = counter->fleet->repairers;
    count_whole(counter);
    if (!isfinite(counter->whole)) {
        return INFINITY;
    }
    const struct arrangements records = count_records(counter);
    if ((double)crew >= (double)machines * (double)markov_fleet_most_failed(counter->fleet)) {
        double kinds = 0;
        for (size_t b = 1; b < records.busy; b++) {
            kinds += entry(&records, 0, b);
        }
        return count_mixed(counter, kinds, machines);
    }
    const struct arrangements served = count_served(counter, &records, false);
    double states = 0;
    for (size_t busy = 0; busy + !counter->ordered < served.busy; busy++) {
        states += count_sets(counter, &served, 0, machines, busy);
    }
    if (counter->ordered) {
        return states + count_queues(counter, &records, &served);
    }
    const struct arrangements full = count_served(counter, &records, true);
    return states + count_sets(counter, &full, entry(&records, 1, 0), machines, crew);
}

static enum status check_distributions(const struct module *module, struct error *error) {
    if (is_general(&module->failure)) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "the failure time of module %s is %s; a chain needs exponential, Erlang, "
                    "hyperexponential or Coxian failure times",
                    module->name, distribution_name(module->failure.kind));
    }
    return STATUS_OK;
}

enum status markov_fleet_size(const struct fleet *fleet, bool keep_modules, double *states,
                              struct error *error) {
    for (size_t m = 0; m < fleet->module_count; m++) {
        TRY(check_distributions(&fleet->modules[m], error));
    }
    TRY(markov_fleet_check_general(fleet, error));
    if (!keep_modules && markov_fleet_counts_suffice(fleet)) {
        *states = size_of_counts(fleet);
        return STATUS_OK;
    }
    struct counter counter = {.fleet = fleet, .machines = fleet->machines + fleet->pool};
    counter.ordered = markov_fleet_is_ordered(fleet, false);
    *states = size_of_units(&counter);
    *states = goes_on(&counter) ? *states : INFINITY;
    arena_free(&counter.arena);
    return counter.failed ? FAIL_MEMORY(error) : STATUS_OK;
}
