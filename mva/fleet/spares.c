/* A mean-value approximation for machines with spares.
 *
 * One machine is followed on its own, each module as a birth-death process in which a failed unit
 * meets a mean delay before its repair. The crew is a finite-source queue with one source for each
 * unit that can be failed at once. The delay is the one at which both have the same queue. */
#include <math.h>

#include "mva/fleet/fleet.h"

enum {
    SWEEPS = 12,
    BISECTIONS = 48,
};

/* One module of one machine. The rates count per unit of the machine's running time. */
struct part {
    const struct module *module;
    double life_rate;
    double repair, repair_square;
    double failures; /* rate */
    double stops;    /* rate */
    double stopped;  /* time */
    double backlog;  /* mean failed units while the machine runs */
};

struct machine {
    const struct fleet_load *load;
    struct part *parts;
    double delay;        /* that the other machines cause */
    double urgent_delay; /* the same for a unit that stops its machine */
};

/* Sums over the modules of a machine. */
struct totals {
    double failures, work, square;
    double stops, stop_work, stop_square;
    double stopped;
    double failed; /* unit-time spent failed */
    double sound;  /* unit-time of the sources that are not */
};

static bool urgent_first(const struct fleet *fleet) {
    return fleet->discipline == FLEET_STOPPED_FIRST || fleet->discipline == FLEET_PRIORITY;
}

/* The mean time until the first of k failed units is back. */
static double return_time(const struct machine *machine, const struct part *part, size_t k) {
    const double repairers = (double)machine->load->crew.repairers;
    return part->repair / fmin((double)k, repairers) + machine->delay / (double)k;
}

static double stop_time(const struct machine *machine, const struct part *part) {
    const size_t failed = part->module->spares + 1;
    const double unfavoured = return_time(machine, part, failed);
    if (!urgent_first(machine->load->fleet)) {
        return unfavoured;
    }
    const double crew = fmin((double)failed, (double)machine->load->crew.repairers);
    return fmin(unfavoured, part->repair / crew + machine->urgent_delay);
}

/* Repairs go on while other modules stop the machine, so in running time they are faster by the
 * factor 1 + `others_stopped`. The means are updated state by state, so nothing overflows. */
static void solve_part(const struct machine *machine, struct part *part, double others_stopped) {
    const struct module *module = part->module;
    double top = 1; /* the share of state k among the states 0 .. k */
    double birth = 0;
    part->failures = part->backlog = 0;
    for (size_t k = 0; k <= module->spares; k++) {
        if (k > 0) {
            const double odds = top * birth * return_time(machine, part, k) / (1 + others_stopped);
            top = odds / (1 + odds);
        }
        birth = part->life_rate *
                ((double)module->needed + module->dormancy * (double)(module->spares - k));
        part->failures += top * (birth - part->failures);
        part->backlog += top * ((double)k - part->backlog);
    }
    part->stops = top * birth;
    part->stopped = part->stops * stop_time(machine, part);
}

static struct totals add_parts(const struct machine *machine) {
    const size_t count = machine->load->fleet->module_count;
    struct totals sum = {.sound = 1};
    for (const struct part *part = machine->parts; part < machine->parts + count; part++) {
        sum.failures += part->failures;
        sum.work += part->failures * part->repair;
        sum.square += part->failures * part->repair_square;
        sum.stops += part->stops;
        sum.stop_work += part->stops * part->repair;
        sum.stop_square += part->stops * part->repair_square;
        sum.stopped += part->stopped;
    }
    for (const struct part *part = machine->parts; part < machine->parts + count; part++) {
        const double spares = (double)part->module->spares;
        const double elsewhere = 1 + fmax(0, sum.stopped - part->stopped);
        sum.failed += part->backlog * elsewhere + (spares + 1) * part->stopped;
        sum.sound += (spares - part->backlog) * elsewhere;
    }
    return sum;
}

/* Urgent units queue among themselves. Without pre-emption they also wait for the rest of a repair
 * that another machine's spare has begun, when the crew is full (Sakasegawa's estimate of that),
 * and for the urgent units that have gathered meanwhile (Cobham's factor). */
static double urgent_delay(const struct machine *machine, const struct totals *sum) {
    const struct fleet *fleet = machine->load->fleet;
    if (!(sum->stop_work > 1e-200)) {
        return 0;
    }
    const struct crew crew = {fleet->machines, 0, fleet->repairers, sum->stop_work};
    const struct crew_means urgent =
        crew_estimate(&crew, fleet_variability(fleet, sum->stop_work / sum->stops,
                                               sum->stop_square / sum->stops));
    const double queueing = urgent.waiting / (urgent.running * sum->stops);
    if (fleet->preempt != PREEMPT_NONE) {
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

static struct totals solve_machine(struct machine *machine, double delay) {
    const struct fleet *fleet = machine->load->fleet;
    struct totals sum = {0};
    machine->delay = delay;
    machine->urgent_delay = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        machine->parts[m].stopped = 0;
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (size_t m = 0; m < fleet->module_count; m++) {
            const double others = fmax(0, sum.stopped - machine->parts[m].stopped);
            solve_part(machine, &machine->parts[m], others);
            sum.stopped = others + machine->parts[m].stopped;
        }
        sum = add_parts(machine);
        machine->urgent_delay = urgent_first(fleet) ? urgent_delay(machine, &sum) : 0;
    }
    return sum;
}

/* The crew's own estimate, for sources that fail as often as the machines' sound units do. */
static struct crew_means crew_view(const struct fleet *fleet, const struct totals *sum) {
    size_t units = 1;
    for (size_t m = 0; m < fleet->module_count; m++) {
        units += fleet->modules[m].spares;
    }
    const struct crew crew = {fleet->machines * units, 0, fleet->repairers, sum->work / sum->sound};
    return crew_estimate(
        &crew, fleet_variability(fleet, sum->work / sum->failures, sum->square / sum->failures));
}

/* Both views hold the same sources, so the one with the longer queue has the less work in hand. */
static bool delay_too_short(const struct fleet *fleet, const struct totals *sum) {
    const double running = (double)fleet->machines / (1 + sum->stopped);
    return running * sum->work > crew_view(fleet, sum).busy * (1 + 1e-13);
}

static struct totals settle(struct machine *machine) {
    const struct fleet *fleet = machine->load->fleet;
    struct totals sum = solve_machine(machine, 0);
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
    struct machine machine = {.load = load};
    machine.parts = arena_array(arena, fleet->module_count, sizeof *machine.parts);
    if (!machine.parts) {
        return FAIL_MEMORY(error);
    }
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        const double repair = distribution_mean(&module->repair);
        machine.parts[m] = (struct part){.module = module,
                                         .life_rate = 1 / distribution_mean(&module->failure),
                                         .repair = repair,
                                         .repair_square = distribution_variance(&module->repair) +
                                                          repair * repair};
    }
    const struct totals sum = settle(&machine);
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
