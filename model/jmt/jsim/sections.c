#include "model/jmt/jsim/sections.h"

#include "base/text.h"
#include "model/jmt/jsim/parameter.h"
#include "model/jmt/tree.h"
#include "model/read/read.h"

/* A parameter with a `neutral` value is accepted only where all its entries have that value or
 * type. Any other stands for the `feature`. */
struct known_parameter {
    const char *name;
    const char *neutral, *feature;
};

static const struct known_parameter no_parameters[] = {{0}};
static const struct known_parameter time_parameters[] = {{.name = "ServiceStrategy"}, {0}};
static const struct known_parameter switch_parameters[] = {{.name = "matrix"}, {0}};
static const struct known_parameter router_parameters[] = {{.name = "RoutingStrategy"}, {0}};

static const struct known_parameter queue_parameters[] = {
    {.name = "size"},
    {"inServiceCapacity", "-1", "limit on the number in service"},
    {"serverPreemptive", "false", "such pre-emption"},
    {.name = "dropStrategies"},
    {.name = "retrialDistributions"}, /* used only under the drop rule "retrial" */
    {"FCFSstrategy", "FCFSstrategy", "such way to take from a queue"},
    {.name = "QueuePutStrategy"},
    {.name = "NetStrategy"}, /* its older name */
    {.name = "Impatience"},
    {0},
};

static const struct known_parameter server_parameters[] = {
    {.name = "maxJobs"},
    {.name = "numberOfVisits"}, /* JSIM does not use it */
    {.name = "ServiceStrategy"},
    {.name = "PreemptiveStrategy"}, /* repeats the queue's */
    {"PSStrategy", "EPSStrategy", "unequal processor sharing"},
    {.name = "serviceWeights"}, /* used only by unequal sharing */
    {"serverPreemptive", "false", "such pre-emption"},
    {"PSPriorityUsed", "false", "processor sharing with priorities"},
    {"maxRunning", "-1", "limited processor sharing"},
    {"SwitchoverStrategy", "ZeroServiceTimeStrategy", "setup or switchover times"},
    {"classParallelism", "1", "jobs that need several servers"},
    {.name = "serverNames"},
    {.name = "serversPerServerType"},
    {"serverCompatibilities", "true", "servers that refuse a class"},
    {.name = "schedulingPolicy"}, /* chooses among types of server */
    {0},
};

static const struct {
    const char *input, *service;
    enum jsim_node_kind kind;
    const struct known_parameter *of_input, *of_service; /* NULL: none changes the model */
} layouts[] = {
    {"RandomSource", "ServiceTunnel", JSIM_SOURCE, time_parameters, no_parameters},
    {"JobSink", "", JSIM_SINK, no_parameters, NULL},
    {"Queue", "ServiceTunnel", JSIM_ROUTER, queue_parameters, no_parameters},
    {"Queue", "LogTunnel", JSIM_ROUTER, queue_parameters, NULL},
    {"Queue", "ClassSwitch", JSIM_CLASS_SWITCH, queue_parameters, switch_parameters},
    {"Queue", "Delay", JSIM_DELAY, queue_parameters, time_parameters},
    {"Queue", "Server", JSIM_SERVER, queue_parameters, server_parameters},
    {"Queue", "PreemptiveServer", JSIM_PREEMPTIVE_SERVER, queue_parameters, server_parameters},
    {"Queue", "PSServer", JSIM_SHARED_SERVER, queue_parameters, server_parameters},
};

static const char *class_name(const struct node *section) {
    return tree_attribute(section, "className");
}

enum status sections_refuse_kind(const struct reader *reader, const struct node *element) {
    static const char *const lacking[][2] = {
        {"Fork", "fork and join"},
        {"Join", "fork and join"},
        {"Storage", "Petri net places"},
        {"Enabling", "Petri net transitions"},
        {"Semaphore", "semaphores"},
        {"Cache", "caches"},
        {"LimitedPollingServer", "polling"},
        {"GatedPollingServer", "polling"},
        {"ExhaustivePollingServer", "polling"},
    };
    for (size_t i = 0; i < element->count; i++) {
        for (size_t j = 0; j < COUNT_OF(lacking); j++) {
            if (text_same(class_name(element->children[i]), lacking[j][0])) {
                return PARAMETER_REFUSE(reader, element->children[i], lacking[j][1], lacking[j][0]);
            }
        }
    }
    return STATUS_OK;
}

static enum status check_entries(const struct reader *reader, const struct node *parameter,
                                 const struct known_parameter *known) {
    static const char *const keys[] = {"name",         "classPath", "array", "refClass",
                                       "subParameter", "value",     NULL};
    const char *found =
        *parameter_text(parameter) ? parameter_text(parameter) : parameter_type(parameter);
    const bool nested = parameter_child(parameter, "subParameter", 0);
    TRY(parameter_known(reader, parameter, keys));
    if (known->neutral && !nested && !text_same(found, known->neutral)) {
        return PARAMETER_REFUSE(reader, parameter, known->feature, found);
    }
    for (size_t i = 0; i < parameter->count; i++) {
        if (text_same(parameter->children[i]->key, "subParameter")) {
            TRY(check_entries(reader, parameter->children[i], known));
        }
    }
    return STATUS_OK;
}

static enum status check_section(const struct reader *reader, const struct node *section,
                                 const struct known_parameter *list) {
    static const char *const keys[] = {"className", "parameter", NULL};
    TRY(list ? parameter_known(reader, section, keys) : STATUS_OK);
    for (size_t i = 0; list && parameter_child(section, "parameter", i); i++) {
        const struct node *parameter = parameter_child(section, "parameter", i);
        const struct known_parameter *known = list;
        const char *name = "";
        TRY(tree_read_name(reader, parameter, false, &name));
        while (known->name && !text_same(known->name, name)) {
            known++;
        }
        TRY(known->name ? check_entries(reader, parameter, known)
                        : PARAMETER_REFUSE(reader, parameter, "such parameter", name));
    }
    return STATUS_OK;
}

static enum status read_layout(const struct reader *reader, struct jsim_node *node) {
    const struct node *unknown = node->input;
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        if (!text_same(class_name(node->input), layouts[i].input)) {
            continue;
        }
        unknown = node->service ? node->service : unknown;
        if (text_same(class_name(node->service), layouts[i].service)) {
            node->kind = layouts[i].kind;
            TRY(check_section(reader, node->input, layouts[i].of_input));
            return check_section(reader, node->service, layouts[i].of_service);
        }
    }
    return PARAMETER_REFUSE(reader, unknown, "such section", class_name(unknown));
}

/* -1 stands for no limit, and is read as 0. */
static enum status read_limit(const struct reader *reader, const struct node *section,
                              const char *name, size_t *limit) {
    const struct node *parameter = NULL;
    const struct node *value = NULL;
    TRY(parameter_require(reader, section, name, &parameter));
    TRY(parameter_value(reader, parameter, &value));
    return text_same(value->text, "-1") ? STATUS_OK
                                        : field_count(reader, value, 1, MODEL_MAX_COUNT, limit);
}

static enum status read_servers(const struct reader *reader, struct jsim_node *node) {
    const struct node *types = parameter_find(node->service, "serversPerServerType");
    const struct node *type = parameter_child(types, "subParameter", 0);
    TRY(read_limit(reader, node->service, "maxJobs", &node->servers));
    if (node->servers == 0) {
        return FIELD_FAIL(reader, node->service, "expected 1 or more servers at '%.200s'",
                          node->name);
    }
    if (parameter_child(types, "subParameter", 1) ||
        (type && !text_same(parameter_text(type),
                            parameter_text(parameter_find(node->service, "maxJobs"))))) {
        return PARAMETER_REFUSE(reader, types, "heterogeneous servers", "serversPerServerType");
    }
    return STATUS_OK;
}

static enum status read_sizes(const struct reader *reader, struct jsim_node *node) {
    switch (node->kind) {
    case JSIM_SOURCE:
    case JSIM_SINK:
        return STATUS_OK;
    case JSIM_ROUTER:
    case JSIM_CLASS_SWITCH:
        TRY(read_limit(reader, node->input, "size", &node->capacity));
        return node->capacity == 0 ? STATUS_OK
                                   : PARAMETER_REFUSE(reader, node->input,
                                                      "capacity at a node without service", "size");
    case JSIM_DELAY:
        return read_limit(reader, node->input, "size", &node->capacity);
    case JSIM_SERVER:
    case JSIM_PREEMPTIVE_SERVER:
    case JSIM_SHARED_SERVER:
        TRY(read_limit(reader, node->input, "size", &node->capacity));
        return read_servers(reader, node);
    }
    UNREACHABLE();
}

enum status sections_read(const struct reader *reader, struct jsim_node *node) {
    /* Deadlines and quanta matter only under disciplines that are refused. */
    static const char *const keys[] = {
        "name", "section", "classSoftDeadlines", "quantumSize", "quantumSwitchoverTime", NULL};
    node->input = parameter_child(node->element, "section", 0);
    node->service = parameter_child(node->element, "section", 1);
    node->output = parameter_child(node->element, "section", 2);
    TRY(parameter_known(reader, node->element, keys));
    if (!node->input || !node->service != !node->output ||
        parameter_child(node->element, "section", 3)) {
        return FIELD_FAIL(reader, node->element, "expected three sections at '%.200s', or a sink",
                          node->name);
    }
    TRY(read_layout(reader, node));
    if (node->output && !text_same(class_name(node->output), "Router")) {
        return PARAMETER_REFUSE(reader, node->output, "such section", class_name(node->output));
    }
    TRY(node->output ? check_section(reader, node->output, router_parameters) : STATUS_OK);
    return read_sizes(reader, node);
}
