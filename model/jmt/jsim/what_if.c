/* A file holds only the ends and the number of steps. The steps are those of JMT's package
 * jmt.gui.common.definitions.parametric, rounding included, since stored results belong to them. */
#include "model/jmt/jsim.h"

#include <math.h>

#include "base/number.h"
#include "base/text.h"
#include "model/jmt/jsim/parameter.h"
#include "model/jmt/jsim/times.h"
#include "model/jmt/tree.h"
#include "model/read/read.h"

enum {
    MOST_STEPS = 1000 /* JSIM's own limit */
};

struct what_if {
    const struct reader *reader;
    const struct jsim *jsim;
    struct sweep_axis *axis; /* with room for `steps` rows */
    double from, to;         /* `from` is NaN unless the file gives it */
    size_t steps;
    size_t class, node; /* or JSIM_ALL */
};

static const struct node *find_field(const struct what_if *what_if, const char *name) {
    return node_find_any_case(parameter_find(what_if->jsim->parametric, name), "value");
}

static enum status require_field(const struct what_if *what_if, const char *name,
                                 const struct node **value) {
    *value = find_field(what_if, name);
    return *value ? STATUS_OK
                  : FIELD_FAIL(what_if->reader, what_if->jsim->parametric,
                               "expected the field '%s'", name);
}

static enum status refuse(const struct what_if *what_if, const char *why) {
    return FIELD_FAIL(what_if->reader, what_if->jsim->parametric, "this what-if analysis %s", why);
}

static enum status read_node(struct what_if *what_if) {
    const struct node *name = NULL;
    TRY(require_field(what_if, "Station", &name));
    return jsim_find_node(what_if->reader, what_if->jsim, name, &what_if->node);
}

/* `usual` is where JSIM starts without a field "From". */
static double value_at(const struct what_if *what_if, double usual, size_t step) {
    const double from = isnan(what_if->from) ? usual : what_if->from;
    const double increment = (what_if->to - from) / (double)(what_if->steps - 1);
    double sum = 0;
    for (size_t i = 0; i < step; i++) {
        sum += increment;
    }
    return from + sum;
}

/* Twelve digits hide what the repeated additions leave, so that 0.3 is shown as 0.3. */
static enum status set_number(const struct what_if *what_if, size_t step, const char *section,
                              const char *name, const char *rest, double value) {
    char text[32] = "";
    text_append(text, sizeof text, "%.12g", value);
    return tree_add_setting(what_if->reader, &what_if->axis->rows[step], section, name, rest, text);
}

/* One class's values are its means or arrival rates. For all classes they are percentages. */
static enum status vary_time(const struct what_if *what_if, const struct jsim_visit *visit,
                             bool arrivals) {
    const double own = arrivals ? 1 / times_mean(&visit->time) : times_mean(&visit->time);
    const char *section = arrivals ? "arrivals" : "stages";
    for (size_t i = 0; i < what_if->steps; i++) {
        const double value = what_if->class == JSIM_ALL ? own * value_at(what_if, 100, i) / 100
                                                        : value_at(what_if, own, i);
        struct jsim_time time = visit->time;
        if (!times_set_mean(&time, arrivals ? 1 / value : value)) {
            return refuse(what_if, "changes the mean of a Weibull, Coxian or zero time, which is "
                                   "not read; switch it off and use --set");
        }
        TRY(time.kind == DIST_EXPONENTIAL
                ? set_number(what_if, i, section, visit->stage, arrivals ? ".rate" : ".time.mean",
                             value)
                : tree_add_setting(what_if->reader, &what_if->axis->rows[i], section, visit->stage,
                                   arrivals ? "" : ".time", times_text(&time).text));
    }
    return STATUS_OK;
}

static enum status vary_times(const struct what_if *what_if, const struct jsim_node *node) {
    for (size_t r = 0; r < what_if->jsim->class_count; r++) {
        const struct jsim_visit *visit = &node->visits[r];
        if (visit->stage && (r == what_if->class ||
                             (what_if->class == JSIM_ALL && visit->time.kind != DIST_ZERO))) {
            TRY(vary_time(what_if, visit, node->kind == JSIM_SOURCE));
        }
    }
    return STATUS_OK;
}

static enum status vary_arrivals(struct what_if *what_if) {
    for (size_t k = 0; k < what_if->jsim->node_count; k++) {
        const struct jsim_node *node = &what_if->jsim->nodes[k];
        TRY(node->kind == JSIM_SOURCE ? vary_times(what_if, node) : STATUS_OK);
    }
    return STATUS_OK;
}

static enum status vary_service(struct what_if *what_if) {
    TRY(read_node(what_if));
    return vary_times(what_if, &what_if->jsim->nodes[what_if->node]);
}

/* Steps that round to the same count are one. */
static enum status vary_count(struct what_if *what_if, bool servers) {
    TRY(read_node(what_if));
    const struct jsim_node *node = &what_if->jsim->nodes[what_if->node];
    const double own = (double)(servers ? node->servers : node->capacity);
    double last = NAN;
    if (node->servers == 0 || own == 0) {
        return refuse(what_if, servers ? "needs a queue" : "needs a queue of finite capacity");
    }
    what_if->axis->count = 0;
    for (size_t i = 0; i < what_if->steps; i++) {
        const double count = round(value_at(what_if, own, i));
        TRY(count == last ? STATUS_OK
                          : set_number(what_if, what_if->axis->count++, "stations", node->name,
                                       servers ? ".servers" : ".capacity", count));
        last = count;
    }
    return STATUS_OK;
}

static enum status vary_servers(struct what_if *what_if) {
    return vary_count(what_if, true);
}

static enum status vary_capacity(struct what_if *what_if) {
    return vary_count(what_if, false);
}

static size_t count_closed(const struct jsim *jsim, double *customers) {
    size_t count = 0;
    for (size_t r = 0; r < jsim->class_count; r++) {
        count += !jsim->classes[r].open;
        *customers += (double)jsim->classes[r].population;
    }
    return count;
}

static double class_part(const struct jsim_class *class, double customers, double total) {
    return total * ((double)class->population / customers);
}

/* The totals that JSIM takes with all classes growing: none has a part that would round down. */
static bool is_usable(const struct what_if *what_if, double customers, double total) {
    for (size_t r = 0; what_if->class == JSIM_ALL && r < what_if->jsim->class_count; r++) {
        const double part = class_part(&what_if->jsim->classes[r], customers, total);
        if (part > ceil(part - 0.5)) {
            return false;
        }
    }
    return true;
}

static enum status set_total(const struct what_if *what_if, size_t step, double customers,
                             double total) {
    for (size_t r = 0; r < what_if->jsim->class_count; r++) {
        const struct jsim_class *class = &what_if->jsim->classes[r];
        if (!class->open && (what_if->class == JSIM_ALL || r == what_if->class)) {
            TRY(set_number(what_if, step, "population", class->name, "",
                           r == what_if->class ? (double)class->population + total - customers
                                               : floor(class_part(class, customers, total))));
        }
    }
    return STATUS_OK;
}

/* The ends count the customers of all closed classes, and the steps spread evenly over the usable
 * totals between them. */
static enum status vary_customers(struct what_if *what_if) {
    double customers = 0;
    const size_t closed = count_closed(what_if->jsim, &customers);
    const double from = isnan(what_if->from) ? customers : what_if->from;
    if ((closed > 1 && from != customers) || what_if->to < from || what_if->to > MODEL_MAX_COUNT ||
        (customers == 0 && what_if->class == JSIM_ALL)) {
        return refuse(what_if, "must go up from the model's own number of customers");
    }
    const size_t span = (size_t)(what_if->to - from) + 1;
    size_t usable = 0;
    for (size_t i = 0; i < span; i++) {
        usable += is_usable(what_if, customers, from + (double)i);
    }
    double position = 0;
    for (size_t i = 0, seen = 0, step = 0; i < span; i++) {
        seen += is_usable(what_if, customers, from + (double)i);
        for (; step < what_if->steps && (size_t)position < seen; step++) {
            TRY(set_total(what_if, step, customers, from + (double)i));
            position += (double)(usable - 1) / (double)(what_if->steps - 1);
        }
    }
    return STATUS_OK;
}

static enum status vary_mix(struct what_if *what_if) {
    const struct jsim *jsim = what_if->jsim;
    double customers = 0;
    if (count_closed(jsim, &customers) != 2 || what_if->class == JSIM_ALL || isnan(what_if->from) ||
        jsim->classes[what_if->class].open) {
        return refuse(what_if, "needs two closed classes, one of them as its Class, and a From");
    }
    double moved = 0;
    for (size_t i = 0; i < what_if->steps; i++) {
        const double own = round(customers * what_if->from) + floor(moved + 0.5);
        for (size_t r = 0; r < jsim->class_count; r++) {
            TRY(jsim->classes[r].open
                    ? STATUS_OK
                    : set_number(what_if, i, "population", jsim->classes[r].name, "",
                                 r == what_if->class ? own : customers - own));
        }
        moved += (what_if->to - what_if->from) / (double)(what_if->steps - 1) * customers;
    }
    return STATUS_OK;
}

static enum status check_fields(const struct what_if *what_if) {
    static const char *const keys[] = {"classPath", "enabled", "field", NULL};
    static const char *const names[] = {"Type",  "From",    "To", "Steps", "Is single class",
                                        "Class", "Station", NULL};
    const struct node *parametric = what_if->jsim->parametric;
    TRY(parameter_known(what_if->reader, parametric, keys));
    for (size_t i = 0; parameter_child(parametric, "field", i); i++) {
        const struct node *name = NULL;
        TRY(field_require(what_if->reader, parameter_child(parametric, "field", i), "name", &name));
        TRY(field_choice(what_if->reader, name, names, &(int){0}));
    }
    return STATUS_OK;
}

static enum status read_fields(struct what_if *what_if) {
    const struct reader *reader = what_if->reader;
    const struct node *single = find_field(what_if, "Is single class");
    const struct node *value = NULL;
    TRY(check_fields(what_if));
    TRY(field_number(reader, find_field(what_if, "From"), FIELD_NOT_NEGATIVE, &what_if->from));
    TRY(require_field(what_if, "To", &value));
    TRY(field_number(reader, value, FIELD_NOT_NEGATIVE, &what_if->to));
    TRY(require_field(what_if, "Steps", &value));
    TRY(field_count(reader, value, 2, MOST_STEPS, &what_if->steps));
    if (single ? text_same(single->text, "true") : find_field(what_if, "Class") != NULL) {
        TRY(require_field(what_if, "Class", &value));
        TRY(jsim_find_class(reader, what_if->jsim, value, &what_if->class));
    }
    *what_if->axis = (struct sweep_axis){
        what_if->steps, arena_array(reader->arena, what_if->steps, sizeof(struct point))};
    return what_if->axis->rows ? STATUS_OK : FAIL_MEMORY(reader->error);
}

enum status jsim_what_if(const struct reader *reader, const struct jsim *jsim,
                         struct sweep_axis *axis) {
    static const struct {
        const char *type;
        enum status (*vary)(struct what_if *);
    } kinds[] = {
        {"ArrivalRateParametricAnalysis", vary_arrivals},
        {"ServiceTimesParametricAnalysis", vary_service},
        {"NumberOfCustomerParametricAnalysis", vary_customers},
        {"PopulationMixParametricAnalysis", vary_mix},
        {"NumberOfServersParametricAnalysis", vary_servers},
        {"TotalStationCapacityParametricAnalysis", vary_capacity},
    };
    struct what_if what_if = {reader, jsim, axis, .from = NAN, .class = JSIM_ALL};
    const char *type = parameter_type(jsim->parametric);
    *axis = (struct sweep_axis){0};
    if (!jsim->parametric || text_same(type, "SeedParametricAnalysis")) {
        return STATUS_OK;
    }
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (text_same(type, kinds[i].type)) {
            TRY(read_fields(&what_if));
            TRY(kinds[i].vary(&what_if));
            return axis->rows[0].count > 0 ? STATUS_OK
                                           : refuse(&what_if, "varies nothing that customers meet");
        }
    }
    return FIELD_FAIL(
        reader, jsim->parametric,
        "Trivet does not read the what-if analysis '%.80s'; switch it off and use --set", type);
}
