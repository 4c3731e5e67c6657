/* The solutions that JMVA has stored: <solutions>, in newer files an <algorithm>, and then
 * <stationresults>, <classresults> and <measure>. */
#include "model/jmt/jmva.h"

#include <stdint.h>

#include "base/text.h"
#include "model/jmt/tree.h"

struct walk {
    const struct reader *reader;
    const struct jmva *jmva;
    size_t rows;
    struct jmva_solutions *solutions;
};

static bool is_exact(const char *algorithm) {
    static const char *const names[] = {"",      "MVA",      "RECAL",           "MoM",
                                        "CoMoM", "Tree MVA", "Tree Convolution"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (text_same(algorithm, names[i])) {
            return true;
        }
    }
    return false;
}

static bool find_measure(const char *type, enum jmva_measure *measure) {
    static const struct {
        const char *type;
        enum jmva_measure measure;
    } types[] = {
        {"Queue length", JMVA_NUMBER},     {"Number of Customers", JMVA_NUMBER},
        {"Throughput", JMVA_THROUGHPUT},   {"Residence time", JMVA_RESIDENCE_TIME},
        {"Utilization", JMVA_UTILIZATION},
    };
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (text_same(type, types[i].type)) {
            *measure = types[i].measure;
            return true;
        }
    }
    return false;
}

static enum status add_value(const struct walk *walk, const struct node *measure,
                             struct jmva_value value) {
    struct jmva_solutions *solutions = walk->solutions;
    if (text_same(tree_attribute(measure, "successful"), "false") ||
        !find_measure(tree_attribute(measure, "measureType"), &value.measure)) {
        solutions->unknown++;
        return STATUS_OK;
    }
    TRY(field_require(walk->reader, measure, "meanValue", &value.number));
    solutions->values =
        arena_grow(walk->reader->arena, solutions->values, solutions->count, sizeof value);
    if (!solutions->values) {
        return FAIL_MEMORY(walk->reader->error);
    }
    solutions->values[solutions->count++] = value;
    return STATUS_OK;
}

static enum status read_row(const struct walk *walk, const struct node *element, size_t *row) {
    const struct node *iteration = node_find_any_case(element, "iteration");
    TRY(field_count(walk->reader, iteration, 0, SIZE_MAX, row));
    if (*row > 0 && *row >= walk->rows) {
        return FIELD_FAIL(walk->reader, element, "the model has no what-if step %zu", *row);
    }
    return STATUS_OK;
}

/* Each level fills in its part of `value`. */
static enum status descend(const struct walk *walk, const struct node *element, size_t level,
                           struct jmva_value value) {
    static const char *const levels[] = {"stationresults", "classresults", "measure"};
    for (size_t i = 0; i < element->count; i++) {
        const struct node *child = element->children[i];
        const struct node *name = NULL;
        if (level == 0 && text_same(child->key, "algorithm")) {
            if (is_exact(tree_attribute(child, "name"))) {
                value.algorithm = tree_attribute(child, "name");
                TRY(descend(walk, child, 0, value));
            } else {
                walk->solutions->approximation = tree_attribute(child, "name");
            }
        } else if (!text_same(child->key, levels[level])) {
            continue;
        } else if (level == 2) {
            TRY(add_value(walk, child, value));
        } else {
            TRY(field_require(walk->reader, child, level == 0 ? "station" : "customerclass",
                              &name));
            TRY(level == 0 ? jmva_find_station(walk->reader, walk->jmva, name, &value.station)
                           : jmva_find_class(walk->reader, walk->jmva, name, &value.class));
            TRY(descend(walk, child, level + 1, value));
        }
    }
    return STATUS_OK;
}

enum status jmva_solutions(const struct reader *reader, const struct jmva *jmva, size_t rows,
                           struct jmva_solutions *solutions) {
    const struct walk walk = {reader, jmva, rows, solutions};
    size_t seen = 0;
    *solutions = (struct jmva_solutions){0};
    for (size_t i = 0; i < jmva->document->count; i++) {
        const struct node *element = jmva->document->children[i];
        if (text_same(element->key, "solutions")) {
            struct jmva_value value = {.row = rows > 0 ? seen++ : 0, .algorithm = ""};
            TRY(read_row(&walk, element, &value.row));
            TRY(descend(&walk, element, 0, value));
        }
    }
    return STATUS_OK;
}
