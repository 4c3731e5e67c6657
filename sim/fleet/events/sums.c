/* The general fleet simulator as an engine: its sums over a stretch of events. */
#include "sim/fleet/events/state.h"

/* What the units hold now that no sum has yet: spells under way, and life and work to come. */
static void take_stock(struct plant *plant, double sign) {
    for (size_t i = 0; i < (size_t)plant->machine_count * plant->machine_size; i++) {
        const struct unit *unit = &plant->units[i];
        const struct machine *machine = &plant->machines[unit->machine];
        double *sums = plant->parts[unit->module].sums;
        const double spell = plant->now - unit->since;
        const double ran = machine->place == PLANT_NONE ? 0 : plant->now - machine->since;
        if (unit->state < UNIT_WAITING) {
            sums[MODULE_LIFE_CHANGE] += sign * (unit->life - unit->speed * ran);
            sums[MODULE_SPARE_TIME] += unit->state == UNIT_SPARE ? sign * ran : 0;
            continue;
        }
        const double worked = unit->state == UNIT_IN_REPAIR ? spell : 0;
        sums[MODULE_BACKLOG_CHANGE] += sign;
        sums[MODULE_WORK] += sign * worked;
        sums[MODULE_WORK_UNDONE] += sign * (unit->work - worked);
        plant->sums[FLEET_QUEUE_TIME] += sign * (spell - worked);
    }
}

void plant_begin_sums(struct plant *plant) {
    memset(plant->sums, 0, sizeof plant->sums);
    memset(plant->histogram, 0, (plant->last_cell + (size_t)1) * sizeof *plant->histogram);
    memset(plant->within, 0, plant->metrics->count * sizeof *plant->within);
    for (size_t m = 0; m < plant->fleet->module_count; m++) {
        memset(plant->parts[m].sums, 0, sizeof plant->parts[m].sums);
    }
    for (size_t i = 0; i < plant->fleet->machines; i++) {
        plant->places[i] = (struct stopwatch){.since = plant->now};
    }
    for (size_t i = 0; i < plant->crew; i++) {
        plant->shifts[i] = (struct stopwatch){.since = plant->now};
    }
    take_stock(plant, -1);
}

static void read_stopwatch(struct stopwatch *watch, double now) {
    watch->total += now - watch->since;
    watch->since = now;
}

static void read_stopwatches(struct plant *plant) {
    for (size_t i = 0; i < plant->machine_count; i++) {
        if (plant->machines[i].place != PLANT_NONE) {
            read_stopwatch(&plant->places[plant->machines[i].place], plant->now);
        }
    }
    for (size_t i = 0; i < plant->crew; i++) {
        if (plant->jobs[i] != PLANT_NONE) {
            read_stopwatch(&plant->shifts[i], plant->now);
        }
    }
}

static double metric_sum(const struct plant *plant, size_t index) {
    const struct metric *metric = &plant->metrics->items[index];
    switch (metric->kind) {
    case METRIC_WAIT_WITHIN:
        return plant->within[index];
    case METRIC_MACHINE_AVAILABILITY:
        return plant->places[metric->index].total;
    case METRIC_REPAIRER_UTILIZATION:
        return metric->index < plant->crew ? plant->shifts[metric->index].total : 0;
    default:
        return 0;
    }
}

void plant_end_sums(struct plant *plant, double *sums) {
    take_stock(plant, 1);
    read_stopwatches(plant);
    memcpy(sums, plant->sums, sizeof plant->sums);
    for (size_t m = 0; m < plant->fleet->module_count; m++) {
        const struct part *part = &plant->parts[m];
        memcpy(&sums[fleet_module_sums(m)], part->sums, sizeof part->sums);
        sums[FLEET_FAILURES] += part->sums[MODULE_FAILURES];
        sums[FLEET_REPAIRS] += part->sums[MODULE_REPAIRS];
    }
    sums[SUM_EVENTS] = sums[FLEET_FAILURES] + sums[FLEET_REPAIRS];
    for (size_t i = 0; i < plant->metrics->count; i++) {
        sums[fleet_metric_sum(plant->fleet, i)] = metric_sum(plant, i);
    }
    fleet_read_histogram(plant->fleet, plant->metrics, plant->histogram, 1, sums);
}

static void *open_group(const struct engine *engine, struct arena *arena) {
    return plant_open(&engine->model->fleet, engine->metrics, engine->isa, arena);
}

static void start_group(void *group, struct stream_key key) {
    struct plant *plant = group;
    plant_seed(plant, key);
    plant_reset(plant, fleet_may_start_aged(plant->fleet));
}

static void run_group(void *group, uint64_t events, double *sums) {
    plant_begin_sums(group);
    plant_run(group, events);
    plant_end_sums(group, sums);
}

enum status fleet_events_engine(struct engine *engine, struct error *error) {
    static const struct engine_type type = {
        .name = "next-event simulation",
        .lanes = 1,
        .open = open_group,
        .start = start_group,
        .run = run_group,
        .cycles = &plant_cycles,
        .count = fleet_count,
    };
    TRY(plant_check_size(&engine->model->fleet, &engine->group_bytes, error));
    engine->type = &type;
    engine->budget = (uint64_t)(1e9 / plant_event_cost(&engine->model->fleet));
    engine->least_span = engine->group_bytes / 1024;
    return STATUS_OK;
}
