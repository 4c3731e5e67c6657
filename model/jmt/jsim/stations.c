#include "model/jmt/jsim/stations.h"

#include <string.h>

#include "base/text.h"
#include "model/jmt/jsim/parameter.h"
#include "model/jmt/jsim/times.h"
#include "model/jmt/tree.h"

static struct node *find_station(const struct node *root, const struct jsim_node *node) {
    return node_find(node_find(root, "stations"), node->name);
}

/* JSIM's size counts those in service, as a capacity does. */
enum status stations_add(const struct reader *reader, const struct jsim_node *node,
                         struct node *root) {
    struct arena *arena = reader->arena;
    struct node *station = node_add(arena, node_find(root, "stations"), node->name, NODE_MAP);
    const size_t servers = node->servers > 0 ? node->servers : node->capacity;
    if (!(servers > 0 ? tree_add_number(arena, station, "servers", (double)servers)
                      : node_add_text(arena, station, "servers", "infinite")) ||
        (node->capacity > 0 &&
         !tree_add_number(arena, station, "capacity", (double)node->capacity)) ||
        (node->kind == JSIM_SHARED_SERVER && !node_add_text(arena, station, "discipline", "ps"))) {
        return FAIL_MEMORY(reader->error);
    }
    tree_set_lines(station, node->element);
    return STATUS_OK;
}

/* JSIM blocks whichever node sent the job. A source or a router then holds it in a queue of its
 * own, where Trivet would lose it or block the station before. */
static enum status read_rule(const struct reader *reader, const struct jsim_node *from,
                             const struct node *rule, const char **when_full) {
    const char *text = parameter_text(rule);
    *when_full = text_same(text, "drop") ? "drop" : "block";
    if (!text_same(text, "drop") && !text_same(text, "BAS blocking")) {
        return PARAMETER_REFUSE(reader, rule, "such drop rule", text);
    }
    if (!text_same(text, "drop") && from->kind != JSIM_SERVER && from->kind != JSIM_DELAY) {
        return FIELD_FAIL(reader, rule,
                          "Trivet has JSIM's BAS blocking only after a delay or a queue without "
                          "pre-emption or sharing, but '%.200s' would block '%.200s'",
                          parameter_owner(rule), from->name);
    }
    return STATUS_OK;
}

const char *jsim_caveat(const struct node *root) {
    const struct node *stations = node_find(root, "stations");
    for (size_t i = 0; stations && i < stations->count; i++) {
        const struct node *rule = node_find(stations->children[i], "when_full");
        if (rule && strcmp(rule->text, "block") == 0) {
            return "Under BAS blocking, Trivet keeps a blocked customer at the station that served "
                   "it. JSIM counts it at the next one and frees its place, so JSIM's numbers and "
                   "times differ, and all its figures may if the blocked station has a capacity.";
        }
    }
    return NULL;
}

enum status stations_admit(const struct reader *reader, const struct jsim_node *from,
                           const struct jsim_node *node, const char *class, struct node *root) {
    struct node *station = find_station(root, node);
    const struct node *earlier = node_find(station, "when_full");
    const struct node *rule = NULL;
    const char *when_full = "";
    if (node->capacity == 0 || from == node) {
        return STATUS_OK;
    }
    TRY(parameter_require(reader, node->input, "dropStrategies", &rule));
    TRY(parameter_of_class(reader, rule, class, &rule));
    TRY(read_rule(reader, from, rule, &when_full));
    if (from->kind == JSIM_SOURCE) {
        return STATUS_OK;
    }
    if (earlier) {
        return strcmp(earlier->text, when_full) == 0
                   ? STATUS_OK
                   : PARAMETER_REFUSE(reader, rule, "drop rules that differ by class",
                                      parameter_text(rule));
    }
    struct node *entry = node_add_text(reader->arena, station, "when_full", when_full);
    if (!entry) {
        return FAIL_MEMORY(reader->error);
    }
    tree_set_lines(entry, rule);
    return STATUS_OK;
}

/* In JSIM, a pre-empted job may renege again. */
static enum status add_patience(const struct reader *reader, const struct jsim_node *node,
                                const char *class, struct node *stage) {
    const struct node *entry = parameter_find(node->input, "Impatience");
    struct jsim_time patience;
    TRY(entry ? parameter_of_class(reader, entry, class, &entry) : STATUS_OK);
    if (!entry || text_same(parameter_text(entry), "null")) {
        return STATUS_OK;
    }
    if (!text_same(parameter_type(entry), "Reneging") || node->kind != JSIM_SERVER) {
        return PARAMETER_REFUSE(
            reader, entry, "impatience but reneging from a queue without pre-emption or sharing",
            parameter_type(entry));
    }
    TRY(times_read(reader, entry, &patience));
    TRY(times_add(reader, &patience, stage, "patience"));
    tree_set_lines(node_find(stage, "patience"), entry);
    return STATUS_OK;
}

/* `*discipline` is that of the classes so far, or NULL. */
static enum status read_discipline(const struct reader *reader, const struct jsim_node *node,
                                   const char *class, const char **discipline) {
    const struct node *entry = parameter_find(node->input, "NetStrategy");
    TRY(entry ? STATUS_OK : parameter_require(reader, node->input, "QueuePutStrategy", &entry));
    TRY(parameter_of_class(reader, entry, class, &entry));
    const char *type = parameter_type(entry);
    const bool known =
        node->kind == JSIM_PREEMPTIVE_SERVER
            ? text_same(type, "FCFSPRStrategyPriority")
            : text_same(type, "TailStrategy") ||
                  (node->kind == JSIM_SERVER && text_same(type, "TailStrategyPriority"));
    if (!known) {
        return PARAMETER_REFUSE(reader, entry,
                                strncmp(type, "Head", 4) == 0 ? "LCFS" : "such discipline", type);
    }
    if (*discipline && !text_same(*discipline, type)) {
        return PARAMETER_REFUSE(reader, entry, "disciplines that differ by class", type);
    }
    *discipline = type;
    return STATUS_OK;
}

/* In JSIM a job without service time still waits its turn, and needs a place. */
static enum status check_zero_times(const struct reader *reader, const struct jsim *jsim,
                                    const struct jsim_node *node) {
    const char *instant = NULL;
    bool timed = false;
    for (size_t r = 0; r < jsim->class_count; r++) {
        if (node->visits[r].stage) {
            const bool zero =
                node->visits[r].time.kind != DIST_NORMAL && times_mean(&node->visits[r].time) == 0;
            instant = zero ? jsim->classes[r].name : instant;
            timed = timed || !zero;
        }
    }
    const bool waits = node->servers > 0 && node->kind != JSIM_SHARED_SERVER;
    return instant && (node->capacity > 0 || (timed && waits))
               ? FIELD_FAIL(reader, node->service,
                            "Trivet has no zero service time that waits in a queue, as class "
                            "'%.200s' would at '%.200s'",
                            instant, node->name)
               : STATUS_OK;
}

enum status stations_finish(const struct reader *reader, const struct jsim *jsim,
                            const struct jsim_node *node, struct node *root) {
    struct ranked_stage *ranked = arena_array(reader->arena, jsim->class_count, sizeof *ranked);
    const char *discipline = NULL;
    size_t count = 0;
    if (!ranked) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t r = 0; r < jsim->class_count; r++) {
        const struct jsim_class *class = &jsim->classes[r];
        const char *stage = node->visits[r].stage;
        if (stage) {
            TRY(add_patience(reader, node, class->name,
                             node_find(node_find(root, "stages"), stage)));
            TRY(node->servers > 0 ? read_discipline(reader, node, class->name, &discipline)
                                  : STATUS_OK);
            ranked[count++] = (struct ranked_stage){stage, class->priority};
        }
    }
    TRY(check_zero_times(reader, jsim, node));
    return !discipline || text_same(discipline, "TailStrategy")
               ? STATUS_OK
               : tree_add_order(reader, root, find_station(root, node), ranked, count,
                                node->kind == JSIM_PREEMPTIVE_SERVER);
}
