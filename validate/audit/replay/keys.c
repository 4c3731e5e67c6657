#include "validate/audit/replay/keys.h"

#include "validate/audit/record.h"
#include "validate/audit/replay/crew.h"

struct opening {
    struct replay *replay;
    struct hazard_memo *memo;
    double scale;
    struct audit *audit;
};

static void open_time(const struct opening *opening, struct draws *draws, const char *path,
                      const char *partner, const struct distribution *time) {
    draws->path = path;
    draws->partner = partner;
    draws->time = time;
    draws->scale = opening->scale;
    draws->memo = opening->memo;
    draws_open(draws);
    struct replay *replay = opening->replay;
    opening->audit->out_of_memory |=
        draws->variance > 0 && !sequence_open(&draws->sequence, replay->log->count,
                                              replay->chances.time_count, &replay->arena);
}

static bool open_choices(const struct opening *opening, struct choices *choices, const char *path,
                         size_t count) {
    choices->path = path;
    choices->options = arena_array(&opening->replay->arena, count, sizeof *choices->options);
    opening->audit->out_of_memory |= !choices->options;
    choices->count = choices->options ? count : 0;
    return choices->options != NULL;
}

static void open_ways(const struct opening *opening, struct choices *choices, size_t stage,
                      const struct plan_ways *ways) {
    const struct plan_stage *stages = opening->replay->plan->stages;
    const size_t count = ways->count - (plan_exit(ways) == 0);
    if (count < 2 ||
        !open_choices(opening, choices,
                      record_text(opening->audit, "stages.%s.next", stages[stage].name), count)) {
        return;
    }
    for (size_t w = 0; w < count; w++) {
        const size_t to = ways->ways[w].to;
        choices->options[w].words =
            to == NONE ? "left" : record_text(opening->audit, "went to %s", stages[to].name);
    }
}

static void open_network(const struct opening *opening) {
    struct replay *replay = opening->replay;
    struct audit *audit = opening->audit;
    const struct plan *plan = replay->plan;
    const bool queue = plan->network->single_queue;
    const char *const before = plan->moves
                                   ? "the customer's last service, or the gap before it came"
                                   : "the gap before the customer came";
    for (size_t i = 0; i < plan->source_count; i++) {
        const struct plan_source *source = &plan->sources[i];
        const char *path =
            queue ? "arrivals"
                  : record_text(audit, "arrivals.%s", plan->stages[source->stage].name);
        if (source->known) {
            open_time(opening, &replay->gaps[i], path, "the service of the customer before",
                      &source->gap);
            open_ways(opening, &replay->routes[plan->stage_count + i], source->stage,
                      &source->entry);
        } else {
            record_note(audit,
                        "Not checked: %s, which a stage without a time thins or mixes with other "
                        "arrivals.",
                        path);
        }
    }
    for (size_t s = 0; s < plan->stage_count; s++) {
        const struct plan_stage *stage = &plan->stages[s];
        if (!stage->timed) {
            continue;
        }
        open_time(opening, &replay->services[s],
                  queue ? "service" : record_text(audit, "stages.%s.time", stage->name), before,
                  stage->time);
        open_ways(opening, &replay->routes[s], s, &stage->next);
        if (stage->patience && !plan->stations[stage->station].immediate) {
            open_time(opening, &replay->patiences[s],
                      queue ? "patience" : record_text(audit, "stages.%s.patience", stage->name),
                      before, stage->patience);
        }
    }
}

static void open_ties(const struct opening *opening, enum crew_choice choice, const char *path,
                      const char *const words[TIE_ORDERS]) {
    struct choices *choices = &opening->replay->routes[choice];
    if (open_choices(opening, choices, path, TIE_ORDERS)) {
        for (size_t i = 0; i < TIE_ORDERS; i++) {
            choices->options[i].words = words[i];
        }
    }
}

static void open_fleet(const struct opening *opening) {
    static const char *const next[] = {
        "ties fell on the unit that failed first", "ties fell on the unit that failed last",
        "ties fell on the machine with the lowest number", "ties fell on the first module"};
    static const char *const victim[] = {"pre-emptions took the repair that began first",
                                         "pre-emptions took the repair that began last",
                                         "pre-emptions took the machine with the lowest number",
                                         "pre-emptions took the first module"};
    struct replay *replay = opening->replay;
    const struct fleet *fleet = replay->plan->fleet;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        open_time(opening, &replay->gaps[m],
                  record_text(opening->audit, "modules.%s.failure", module->name),
                  "the repair before it", &module->failure);
        if (fleet->repairers > 0) {
            open_time(opening, &replay->services[m],
                      record_text(opening->audit, "modules.%s.repair", module->name),
                      "the life before it", &module->repair);
        }
    }
    if (fleet->discipline != FLEET_FCFS && fleet->repairers > 0) {
        open_ties(opening, CHOICE_NEXT, "discipline", next);
    }
    if (fleet->preempt != PREEMPT_NONE && fleet->repairers > 1) {
        open_ties(opening, CHOICE_VICTIM, "preempt", victim);
    }
}

static bool outspreads(const struct distribution *time, double unit) {
    return distribution_variance(time) >= unit * unit;
}

/* The error of a rounded instant has mean 0 over a unit if the instant falls evenly within it. It
 * does where Poisson arrivals, or times that spread over more than a unit, keep shifting the phase.
 * Fixed times can lock it. */
static bool rounding_averages_out(const struct replay *replay, double scale) {
    const struct plan *plan = replay->plan;
    const double unit = times_unit(&replay->log->times, replay->log->latest) * scale;
    bool even = true;
    for (size_t i = 0; i < plan->source_count; i++) {
        const struct plan_source *source = &plan->sources[i];
        even &= source->known &&
                (source->gap.kind == DIST_EXPONENTIAL || outspreads(&source->gap, unit));
    }
    for (size_t m = 0; plan->fleet && m < plan->stage_count; m++) {
        even &= outspreads(&plan->fleet->modules[m].failure, unit);
    }
    for (size_t c = 0; plan->network && c < plan->network->chain_count; c++) {
        bool shifted = plan->network->chains[c].open;
        for (size_t s = 0; s < plan->stage_count; s++) {
            shifted |=
                plan->network->stages[s].chain == c && outspreads(plan->stages[s].time, unit);
        }
        even &= shifted;
    }
    return even;
}

bool keys_open(struct replay *replay, double scale, struct audit *audit) {
    const size_t stages = replay->plan->stage_count;
    struct chances *chances = &replay->chances;
    const struct opening opening = {replay, hazard_memo_new(&replay->arena, replay->log->count),
                                    scale, audit};
    *chances = (struct chances){3 * stages, 2 * stages,
                                arena_array(&replay->arena, 3 * stages, sizeof *chances->times),
                                arena_array(&replay->arena, 2 * stages, sizeof *chances->choices),
                                rounding_averages_out(replay, scale)};
    if (!opening.memo || !chances->times || !chances->choices) {
        return false;
    }
    replay->gaps = chances->times;
    replay->services = chances->times + stages;
    replay->patiences = chances->times + 2 * stages;
    replay->routes = chances->choices;
    if (replay->plan->fleet) {
        open_fleet(&opening);
    } else {
        open_network(&opening);
    }
    return !audit->out_of_memory;
}
