/* The estimates that JSIM has stored. A <measure> of one run has a <sample> for each look at the
 * run, of which the last counts. One of a what-if analysis has a sample for each step. */
#include "model/jmt/jsim.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "model/jmt/jsim/parameter.h"
#include "model/jmt/tree.h"

struct walk {
    const struct reader *reader;
    const struct jsim *jsim;
    struct jsim_results *results;
};

static const struct {
    const char *type;
    enum jsim_measure measure;
    const char *name;
} measures[] = {
    {"Number of Customers", JSIM_NUMBER, "number"},
    {"Queue Length", JSIM_NUMBER, "number"},
    {"System Number of Customers", JSIM_NUMBER, "number"},
    {"Customer Number", JSIM_NUMBER, "number"},
    {"Throughput", JSIM_THROUGHPUT, "throughput"},
    {"System Throughput", JSIM_THROUGHPUT, "throughput"},
    {"Throughput per Sink", JSIM_THROUGHPUT, "throughput"},
    {"Response Time", JSIM_RESPONSE_TIME, "response_time"},
    {"System Response Time", JSIM_RESPONSE_TIME, "response_time"},
    {"Response Time per Sink", JSIM_RESPONSE_TIME, "response_time"},
    {"Residence Time", JSIM_RESIDENCE_TIME, "residence_time"},
    {"Queue Time", JSIM_QUEUE_TIME, "waiting_time"},
    {"Utilization", JSIM_UTILIZATION, "utilization"},
    {"Drop Rate", JSIM_DROP_RATE, "drop_rate"},
    {"System Drop Rate", JSIM_DROP_RATE, "drop_rate"},
};

/* The numbers in a result's `type` change between releases of JMT. So the type is that of the
 * model's measure of the same name, or else the end of the name. */
static const char *find_type(const struct jsim *jsim, const char *name) {
    for (size_t i = 0; i < jsim->sim->count; i++) {
        const struct node *element = jsim->sim->children[i];
        if (text_same(element->key, "measure") &&
            strcmp(tree_attribute(element, "name"), name) == 0) {
            return tree_attribute(element, "type");
        }
    }
    return strrchr(name, '_') ? strrchr(name, '_') + 1 : name;
}

static enum status read_subject(const struct walk *walk, const struct node *measure, bool system,
                                struct jsim_value *value) {
    const struct node *class = node_find_any_case(measure, "referenceClass");
    const struct node *node = NULL;
    if (class && *class->text && !text_same(class->text, "All classes")) {
        TRY(jsim_find_class(walk->reader, walk->jsim, class, &value->class));
    }
    TRY(system ? STATUS_OK : field_require(walk->reader, measure, "referenceStation", &node));
    return system ? STATUS_OK : jsim_find_node(walk->reader, walk->jsim, node, &value->node);
}

static enum status read_measure(const struct walk *walk, const struct node *measure,
                                struct jsim_value *value) {
    const struct node *alpha = NULL;
    *value = (struct jsim_value){tree_attribute(measure, "name"), JSIM_ALL, JSIM_ALL, JSIM_ALL,
                                 .measure = JSIM_OTHER_MEASURE};
    TRY(field_require(walk->reader, measure, "alpha", &alpha));
    TRY(field_number(walk->reader, alpha, FIELD_SHARE, &value->confidence));
    /* Results state the confidence, and a model's measures its complement. */
    value->confidence = fmax(value->confidence, 1 - value->confidence);
    if (value->confidence == 1) {
        return FIELD_FAIL(walk->reader, alpha, "expected a confidence level between 0 and 1");
    }
    const char *type = find_type(walk->jsim, value->name);
    size_t i = 0;
    while (i < COUNT_OF(measures) && !text_same(type, measures[i].type)) {
        i++;
    }
    if (i == COUNT_OF(measures)) {
        return STATUS_OK;
    }
    const bool system =
        strncmp(measures[i].type, "System", 6) == 0 || text_same(type, "Customer Number");
    TRY(read_subject(walk, measure, system, value));
    const char *class = value->class == JSIM_ALL ? "" : walk->jsim->classes[value->class].name;
    value->measure = measures[i].measure;
    value->name =
        arena_printf(walk->reader->arena, "%s%s%s.%s", class, *class ? "@" : "",
                     system ? "system" : walk->jsim->nodes[value->node].name, measures[i].name);
    return value->name ? STATUS_OK : FAIL_MEMORY(walk->reader->error);
}

/* NaN where JSIM wrote nothing, or no finite number. */
static enum status read_number(const struct walk *walk, const struct node *sample, const char *key,
                               double *number) {
    const struct node *attribute = node_find_any_case(sample, key);
    *number = NAN;
    if (!attribute || text_same(attribute->text, "NaN") ||
        text_same(attribute->text + (*attribute->text == '-'), "Infinity")) {
        return STATUS_OK;
    }
    return number_parse(attribute->text, number) == NUMBER_OK
               ? STATUS_OK
               : FIELD_FAIL(walk->reader, attribute, "expected a number, found '%.80s'",
                            attribute->text);
}

/* JSIM leaves out a lower bound that is not positive, and writes 0 for bounds that it lacks. */
static enum status add_value(const struct walk *walk, const struct node *sample,
                             struct jsim_value value) {
    struct jsim_results *results = walk->results;
    double low = NAN;
    double high = NAN;
    TRY(read_number(walk, sample, "meanValue", &value.mean));
    TRY(read_number(walk, sample, "lowerBound", &low));
    TRY(read_number(walk, sample, "upperBound", &high));
    if (high > 0 && (value.mean > high || value.mean < low)) {
        return FIELD_FAIL(walk->reader, sample, "the mean %g lies outside its own interval",
                          value.mean);
    }
    value.half_width = high > value.mean ? (low > 0 ? (high - low) / 2 : high - value.mean) : 0;
    results->values =
        arena_grow(walk->reader->arena, results->values, results->count, sizeof value);
    if (!results->values) {
        return FAIL_MEMORY(walk->reader->error);
    }
    results->values[results->count++] = value;
    return STATUS_OK;
}

static size_t count_samples(const struct node *measure) {
    size_t count = 0;
    for (size_t i = 0; i < measure->count; i++) {
        count += text_same(measure->children[i]->key, "sample");
    }
    return count;
}

/* The number of what-if steps that the measure holds, or 0 if it is of one run. */
static size_t count_steps(const struct node *measure) {
    return node_find_any_case(parameter_child(measure, "sample", 0), "validity")
               ? count_samples(measure)
               : 0;
}

static enum status add_step(const struct walk *walk, const struct node *measure, size_t rows,
                            size_t step) {
    const size_t steps = count_steps(measure);
    struct jsim_value value;
    TRY(read_measure(walk, measure, &value));
    if (steps == 0) {
        value.finished = text_same(tree_attribute(measure, "state"), "1");
        return add_value(walk, parameter_child(measure, "sample", count_samples(measure) - 1),
                         value);
    }
    if (!walk->jsim->parametric || (rows > 0 && steps != rows)) {
        return FIELD_FAIL(walk->reader, measure,
                          "these results are of %zu what-if steps, but the model has %zu; "
                          "simulate it again in JSIM",
                          steps, rows);
    }
    const struct node *sample = parameter_child(measure, "sample", step);
    value.row = rows > 0 ? step : JSIM_ALL;
    value.finished = text_same(tree_attribute(sample, "validity"), "true");
    return add_value(walk, sample, value);
}

enum status jsim_results(const struct reader *reader, const struct jsim *jsim, size_t rows,
                         struct jsim_results *results) {
    const struct walk walk = {reader, jsim, results};
    *results = (struct jsim_results){0};
    for (size_t step = 0, before = SIZE_MAX; results->count != before; step++) {
        before = results->count;
        for (size_t i = 0; jsim->results && i < jsim->results->count; i++) {
            const struct node *measure = jsim->results->children[i];
            if (text_same(measure->key, "measure") && (step == 0 || step < count_steps(measure))) {
                TRY(add_step(&walk, measure, rows, step));
            }
        }
    }
    return STATUS_OK;
}
