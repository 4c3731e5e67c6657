#include "validate/check/diagnose/neighbours.h"

#include <string.h>

#include "base/text.h"
#include "model/read/read.h"

enum {
    MOST_VARIED = 8 /* modules, stations or stages that are changed one at a time */
};

PRINTF_LIKE(2, 3) static void begin(struct neighbours *list, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *words = arena_vprintf(&list->arena, format, arguments);
    va_end(arguments);
    struct neighbour *items = arena_grow(&list->arena, list->items, list->count, sizeof *items);
    list->out_of_memory |= !words || !items;
    if (!list->out_of_memory) {
        list->items = items;
        items[list->count++] = (struct neighbour){.words = words};
    }
}

/* Adds "PATH=VALUE" to the newest neighbour. */
PRINTF_LIKE(2, 3) static void change(struct neighbours *list, const char *format, ...) {
    if (list->out_of_memory) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vprintf(&list->arena, format, arguments);
    va_end(arguments);
    struct point *changes = &list->items[list->count - 1].changes;
    changes->settings =
        arena_grow(&list->arena, changes->settings, changes->count, sizeof(struct setting));
    list->out_of_memory = !text || !changes->settings;
    if (!list->out_of_memory) {
        char *equals = strrchr(text, '=');
        *equals = '\0';
        changes->settings[changes->count++] = (struct setting){text, equals + 1};
    }
}

struct time_setting {
    const char *group, *name, *key; /* the three steps of its path */
    const struct distribution *dist;
};

enum mistake {
    MISTAKE_RATE_FOR_MEAN,
    MISTAKE_EXPONENTIAL,
    MISTAKE_CONSTANT,
};

/* How the mistaken time is written, up to its mean. NULL when the mistake would change nothing. */
static const char *mistaken_form(enum mistake mistake, enum distribution_kind kind) {
    switch (mistake) {
    case MISTAKE_RATE_FOR_MEAN:
        return kind == DIST_EXPONENTIAL ? "rate" : NULL;
    case MISTAKE_EXPONENTIAL:
        return kind != DIST_ZERO && kind != DIST_EXPONENTIAL ? "mean" : NULL;
    case MISTAKE_CONSTANT:
        return kind != DIST_ZERO && kind != DIST_DETERMINISTIC ? "dist: deterministic, mean" : NULL;
    }
    UNREACHABLE();
}

static void change_time(struct neighbours *list, struct time_setting time, enum mistake mistake) {
    const char *form = mistaken_form(mistake, time.dist->kind);
    if (form) {
        change(list, "%s.%s.%s={%s: %.10g}", time.group, time.name, time.key, form,
               distribution_mean(time.dist));
    }
}

static struct time_setting module_time(const struct module *module, bool repair) {
    return (struct time_setting){"modules", module->name, repair ? "repair" : "failure",
                                 repair ? &module->repair : &module->failure};
}

static void change_times(const struct fleet *fleet, bool repair, enum mistake mistake,
                         struct neighbours *list) {
    for (size_t m = 0; m < fleet->module_count; m++) {
        change_time(list, module_time(&fleet->modules[m], repair), mistake);
    }
}

static void list_fleet_times(const struct fleet *fleet, struct neighbours *list) {
    static const char *const words[] = {"failure", "repair"};
    for (size_t repair = 0; repair < 2; repair++) {
        begin(list, "rate and mean mixed up in the %s times", words[repair]);
        change_times(fleet, repair, MISTAKE_RATE_FOR_MEAN, list);
        begin(list, "exponential %s times", words[repair]);
        change_times(fleet, repair, MISTAKE_EXPONENTIAL, list);
        for (size_t m = 0; fleet->module_count > 1 && m < fleet->module_count && m < MOST_VARIED;
             m++) {
            begin(list, "rate and mean mixed up in the %s time of %s", words[repair],
                  fleet->modules[m].name);
            change_time(list, module_time(&fleet->modules[m], repair), MISTAKE_RATE_FOR_MEAN);
        }
    }
    for (size_t m = 0; fleet->module_count > 1 && m < fleet->module_count && m < MOST_VARIED; m++) {
        begin(list, "rate and mean mixed up in both times of %s", fleet->modules[m].name);
        change_time(list, module_time(&fleet->modules[m], false), MISTAKE_RATE_FOR_MEAN);
        change_time(list, module_time(&fleet->modules[m], true), MISTAKE_RATE_FOR_MEAN);
    }
    begin(list, "rate and mean mixed up in every time");
    change_times(fleet, false, MISTAKE_RATE_FOR_MEAN, list);
    change_times(fleet, true, MISTAKE_RATE_FOR_MEAN, list);
    begin(list, "repair times that never vary");
    change_times(fleet, true, MISTAKE_CONSTANT, list);
}

static void list_reversed_order(const struct fleet *fleet, struct neighbours *list) {
    char order[MESSAGE_SIZE] = "";
    for (size_t rank = fleet->module_count; rank-- > 0;) {
        for (size_t m = 0; m < fleet->module_count; m++) {
            if (fleet->modules[m].rank == rank) {
                text_append(order, sizeof order, "%s%s", *order ? ", " : "",
                            fleet->modules[m].name);
            }
        }
    }
    begin(list, "the priorities reversed");
    change(list, "order=[%s]", order);
}

/* Otherwise every failed unit is urgent, and nothing is ever pre-empted. */
static bool has_spares(const struct fleet *fleet) {
    size_t m = 0;
    while (m < fleet->module_count && fleet->modules[m].spares == 0) {
        m++;
    }
    return m < fleet->module_count;
}

static bool may_preempt(enum fleet_discipline discipline) {
    switch (discipline) {
    case FLEET_FCFS:
    case FLEET_RANDOM:
        return false;
    case FLEET_STOPPED_FIRST:
    case FLEET_PRIORITY:
        return true;
    }
    UNREACHABLE();
}

static void list_disciplines(const struct fleet *fleet, struct neighbours *list) {
    static const char *const words[] = {"no pre-emption", "pre-empted repairs that resume",
                                        "pre-empted repairs that restart"};
    for (size_t d = 0; fleet_disciplines[d]; d++) {
        begin(list, "the discipline %s", fleet_disciplines[d]);
        change(list, "discipline=%s", fleet_disciplines[d]);
        if (!may_preempt((enum fleet_discipline)d) && fleet->preempt != PREEMPT_NONE) {
            change(list, "preempt=none");
        } else if (may_preempt((enum fleet_discipline)d) && d != fleet->discipline &&
                   has_spares(fleet)) {
            const bool preempts = fleet->preempt != PREEMPT_NONE;
            begin(list, "the discipline %s, %s pre-emption", fleet_disciplines[d],
                  preempts ? "without" : "with");
            change(list, "discipline=%s", fleet_disciplines[d]);
            change(list, "preempt=%s", preempts ? "none" : "resume");
        }
    }
    for (size_t p = 0; p < COUNT_OF(words); p++) {
        begin(list, "%s", words[p]);
        change(list, "preempt=%s", preempt_names[p]);
    }
    if (fleet->discipline == FLEET_PRIORITY) {
        list_reversed_order(fleet, list);
    }
}

static void list_spares(const struct fleet *fleet, const struct module *module,
                        struct neighbours *list) {
    static const char *const warmth[] = {"cold", "half-warm", "hot"};
    for (size_t i = 0; i < COUNT_OF(warmth); i++) {
        begin(list, "%s spares for %s", warmth[i], module->name);
        change(list, "modules.%s.dormancy=%g", module->name, (double)i / 2);
    }
    begin(list, "no spares for %s", module->name);
    change(list, "modules.%s.spares=0", module->name);
    for (size_t m = 0; m < fleet->module_count && m < MOST_VARIED; m++) {
        const struct module *other = &fleet->modules[m];
        const size_t ways = other->spares > 0 ? 0 : 1 + (module->dormancy != other->dormancy);
        for (size_t i = 0; i < ways; i++) {
            begin(list, "the spares on %s instead of %s", other->name, module->name);
            change(list, "modules.%s.spares=0", module->name);
            change(list, "modules.%s.spares=%zu", other->name, module->spares);
            change(list, "modules.%s.dormancy=%.10g", other->name,
                   (i == 0 ? module : other)->dormancy);
        }
    }
}

static void list_fleet(const struct fleet *fleet, struct neighbours *list) {
    size_t spared = 0;
    list_disciplines(fleet, list);
    for (size_t m = 0; m < fleet->module_count; m++) {
        if (fleet->modules[m].spares > 0 && ++spared <= MOST_VARIED / 2) {
            list_spares(fleet, &fleet->modules[m], list);
        }
    }
    begin(list, "no spares");
    for (size_t m = 0; spared > 1 && m < fleet->module_count; m++) {
        change(list, "modules.%s.spares=0", fleet->modules[m].name);
    }
    begin(list, "no pool");
    change(list, "pool=0");
    begin(list, "one repairer");
    change(list, "repairers=1");
    list_fleet_times(fleet, list);
}

static void list_reversed_stages(const struct network *network, size_t station,
                                 struct neighbours *list) {
    char order[MESSAGE_SIZE] = "";
    for (size_t rank = MOST_VARIED; rank-- > 0;) {
        for (size_t i = 0; i < network->stage_count; i++) {
            const struct stage *stage = &network->stages[i];
            if (stage->station == station && stage->rank == rank) {
                text_append(order, sizeof order, "%s%s", *order ? ", " : "", stage->name);
            }
        }
    }
    change(list, "stations.%s.order=[%s]", network->stations[station].name, order);
}

static void list_station(const struct network *network, size_t index, struct neighbours *list) {
    const struct station *station = &network->stations[index];
    for (size_t d = STATION_FCFS; d <= STATION_PS; d++) {
        begin(list, "the discipline %s at %s", station_disciplines[d], station->name);
        change(list, "stations.%s.discipline=%s", station->name, station_disciplines[d]);
        if (station->preempt != PREEMPT_NONE) {
            change(list, "stations.%s.preempt=none", station->name);
        }
    }
    begin(list, "one server at %s", station->name);
    change(list, "stations.%s.servers=1", station->name);
    for (size_t p = 0; station->discipline == STATION_PRIORITY && preempt_names[p]; p++) {
        begin(list, "%s at %s", p ? "pre-emption" : "no pre-emption", station->name);
        change(list, "stations.%s.preempt=%s", station->name, preempt_names[p]);
    }
    if (station->discipline == STATION_PRIORITY) {
        begin(list, "the priorities at %s reversed", station->name);
        list_reversed_stages(network, index, list);
    }
}

static struct time_setting stage_time(const struct stage *stage) {
    return (struct time_setting){"stages", stage->name, "time", &stage->time};
}

static void list_network(const struct network *network, struct neighbours *list) {
    for (size_t i = 0; i < network->station_count && i < MOST_VARIED; i++) {
        list_station(network, i, list);
    }
    for (enum mistake mistake = MISTAKE_RATE_FOR_MEAN; mistake <= MISTAKE_EXPONENTIAL; mistake++) {
        begin(list, "%s", mistake ? "exponential times" : "rate and mean mixed up in every time");
        for (size_t i = 0; i < network->stage_count; i++) {
            change_time(list, stage_time(&network->stages[i]), mistake);
        }
    }
    for (size_t i = 0; i < network->stage_count && i < MOST_VARIED; i++) {
        begin(list, "rate and mean mixed up at %s", network->stages[i].name);
        change_time(list, stage_time(&network->stages[i]), MISTAKE_RATE_FOR_MEAN);
    }
}

void neighbours_list(const struct model *model, struct neighbours *list) {
    switch (model->kind) {
    case MODEL_FLEET:
        list_fleet(&model->fleet, list);
        break;
    case MODEL_NETWORK:
        list_network(&model->network, list);
        break;
    }
}
