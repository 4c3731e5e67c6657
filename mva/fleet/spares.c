/* A mean-value approximation for machines with spares.
 *
 * One machine is followed on its own, each module as a birth-death process in which a failed unit
 * meets a mean delay before its repair. The crew is a finite-source queue with one source for each
 * unit that can be failed at once. The delay is the one at which both have the same queue. */
#include <math.h>

#include "mva/assumptions.h"
#include "mva/fleet/fleet.h"

enum {
    SWEEPS = 12,
    BISECTIONS = 48,
};

/* One module of one machine. The rates count per unit of the machine's running time. */
struct module_estimate {
    const struct module *module;
    double failure_rate;
    double repair, repair_square;
    double failures; /* rate */
    double stops;    /* rate */
    double stopped;  /* time */
    double backlog;  /* mean failed units while the machine runs */
};

struct tagged_machine {
    const struct fleet_load *load;
    struct module_estimate *estimates;
    double delay;        /* that the other machines cause */
    double urgent_delay; /* the same for a unit that stops its machine */
};

/* Sums over the modules of a machine. */
struct machine_sums {
    double failures, work, square;
    double stops, stop_work, stop_square;
    double stopped;
    double failed; /* unit-time spent failed */
    double sound;  /* unit-time of the sources that are not */
};

/* The mean time until the first of k failed units is back. */
static double return_time(const struct tagged_machine *machine,
                          const struct module_estimate *estimate, size_t k) {
    const double repairers = (double)machine->load->crew.repairers;
    return estimate->repair / fmin((double)k, repairers) + machine->delay / (double)k;
}

static double stop_time(const struct tagged_machine *machine,
                        const struct module_estimate *estimate) {
    const size_t failed = estimate->module->spares + 1;
    const double unfavoured = return_time(machine, estimate, failed);
    if (!repairs_urgent_first(machine->load->fleet)) {
        return unfavoured;
    }
    const double crew = fmin((double)failed, (double)machine->load->crew.repairers);
    return fmin(unfavoured, estimate->repair / crew + machine->urgent_delay);
}

/* Repairs go on while other modules stop the machine, so in running time they are faster by the
 * factor 1 + `others_stopped`. The means are updated state by state, so nothing overflows. */
static void solve_module(const struct tagged_machine *machine, struct module_estimate *estimate,
                         double others_stopped) {
    const struct module *module = estimate->module;
    double top = 1; /* the share of state k among the states 0 .. k */
    double birth = 0;
    estimate->failures = estimate->backlog = 0;
    for (size_t k = 0; k <= module->spares; k++) {
        if (k > 0) {
            const double odds =
                top * birth * return_time(machine, estimate, k) / (1 + others_stopped);
            top = odds / (1 + odds);
        }
        birth = estimate->failure_rate *
                ((double)module->needed + module->dormancy * (double)(module->spares - k));
        estimate->failures += top * (birth - estimate->failures);
        estimate->backlog += top * ((double)k - estimate->backlog);
    }
    estimate->stops = top * birth;
    estimate->stopped = estimate->stops * stop_time(machine, estimate);
}

static struct machine_sums sum_modules(const struct tagged_machine *machine) {
    const size_t count = machine->load->fleet->module_count;
    struct machine_sums sum = {.sound = 1};
    for (const struct module_estimate *estimate = machine->estimates;
         estimate < machine->estimates + count; estimate++) {
        sum.failures += estimate->failures;
        sum.work += estimate->failures * estimate->repair;
        sum.square += estimate->failures * estimate->repair_square;
        sum.stops += estimate->stops;
        sum.stop_work += estimate->stops * estimate->repair;
        sum.stop_square += estimate->stops * estimate->repair_square;
        sum.stopped += estimate->stopped;
    }
    for (const struct module_estimate *estimate = machine->estimates;
         estimate < machine->estimates + count; estimate++) {
        const double spares = (double)estimate->module->spares;
        const double elsewhere = 1 + fmax(0, sum.stopped - estimate->stopped);
        sum.failed += estimate->backlog * elsewhere + (spares + 1) * estimate->stopped;
        sum.sound += (spares - estimate->backlog) * elsewhere;
    }
    return sum;
}

/* Urgent units queue among themselves. Without pre-emption they also wait for the rest of a repair
 * that another machine's spare has begun, when the crew is full (Sakasegawa's estimate of that),
 * and for the urgent units that have gathered meanwhile (Cobham's factor). */
static double urgent_delay(const struct tagged_machine *machine, const struct machine_sums *sum) {
    const struct fleet *fleet = machine->load->fleet;
    if (!(sum->stop_work > 1e-200)) {
        return 0;
    }
    const struct crew crew = {fleet->machines, 0, fleet->repairers, sum->stop_work};
    const struct crew_means urgent = crew_estimate(
        &crew, crew_variability(fleet, sum->stop_work / sum->stops, sum->stop_square / sum->stops));
    const double queueing = urgent.waiting / (urgent.running * sum->stops);
    if (interrupts_service(fleet->preempt)) {
        return queueing;
    }
    const double repairers = (double)fleet->repairers;
    const double utilization =
        fmin(1, (double)fleet->machines * sum->work / (1 + sum->stopped) / repairers);
    const double full = pow(utilization, sqrt(2 * (repairers + 1)) - 1);
    const double residual = sum->square / sum->work / 2 / repairers;
    const double urgent_share = sum->stop_work / sum->work;
    const double others = 1 - 1 / (double)fleet->machines;
    return queueing +
           full * (1 - urgent_share) * residual / (1 - utilization * urgent_share * others);
}

static struct machine_sums solve_machine(struct tagged_machine *machine, double delay) {
    const struct fleet *fleet = machine->load->fleet;
    struct machine_sums sum = {0};
    machine->delay = delay;
    machine->urgent_delay = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        machine->estimates[m].stopped = 0;
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (size_t m = 0; m < fleet->module_count; m++) {
            const double others = fmax(0, sum.stopped - machine->estimates[m].stopped);
            solve_module(machine, &machine->estimates[m], others);
            sum.stopped = others + machine->estimates[m].stopped;
        }
        sum = sum_modules(machine);
        machine->urgent_delay = repairs_urgent_first(fleet) ? urgent_delay(machine, &sum) : 0;
    }
    return sum;
}

/* The finite-source queue, with sources that fail as often as the working units do. */
static struct crew_means crew_view(const struct fleet *fleet, const struct machine_sums *sum) {
    size_t units = 1;
    for (size_t m = 0; m < fleet->module_count; m++) {
        units += fleet->modules[m].spares;
    }
    const struct crew crew = {fleet->machines * units, 0, fleet->repairers, sum->work / sum->sound};
    return crew_estimate(
        &crew, crew_variability(fleet, sum->work / sum->failures, sum->square / sum->failures));
}

/* Both submodels have the same sources, so the one with the longer queue has fewer busy repairers.
 */
static bool delay_too_short(const struct fleet *fleet, const struct machine_sums *sum) {
    const double running = (double)fleet->machines / (1 + sum->stopped);
    return running * sum->work > crew_view(fleet, sum).busy * (1 + 1e-13);
}

static struct machine_sums settle(struct tagged_machine *machine) {
    const struct fleet *fleet = machine->load->fleet;
    struct machine_sums sum = solve_machine(machine, 0);
    if (!delay_too_short(fleet, &sum)) {
        return sum;
    }
    double low = -40;
    double high = 60;
    for (int step = 0; step < BISECTIONS; step++) {
        const double middle = (low + high) / 2;
        sum = solve_machine(machine, machine->load->mean_repair * exp(middle));
        *(delay_too_short(fleet, &sum) ? &low : &high) = middle;
    }
    return solve_machine(machine, machine->load->mean_repair * exp(high));
}

enum status fleet_approximate_spares(const struct fleet_load *load, struct fleet_answer *answer,
                                     struct arena *arena, struct error *error) {
    const struct fleet *fleet = load->fleet;
    struct tagged_machine machine = {.load = load};
    machine.estimates = arena_array(arena, fleet->module_count, sizeof *machine.estimates);
    if (!machine.estimates) {
        return FAIL_MEMORY(error);
    }
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        const double repair = distribution_mean(&module->repair);
        machine.estimates[m] = (struct module_estimate){
            .module = module,
            .failure_rate = 1 / distribution_mean(&module->failure),
            .repair = repair,
            .repair_square = distribution_variance(&module->repair) + repair * repair};
    }
    const struct machine_sums sum = settle(&machine);
    /* However the bisection ended, the crew does no more work than it can. */
    const double machines = (double)fleet->machines;
    const double stopped = fmax(sum.stopped, machines * sum.work / (double)fleet->repairers - 1);
    answer->running = machines / (1 + stopped);
    answer->down = answer->running * stopped;
    answer->busy = answer->running * sum.work;
    answer->throughput = answer->running * sum.failures;
    const double queued = sum.failed - sum.work + (stopped - sum.stopped);
    answer->waiting_time =
        fmax(queued / sum.failures, crew_view(fleet, &sum).waiting / answer->throughput);
    return STATUS_OK;
}
