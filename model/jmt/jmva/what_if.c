#include "model/jmt/jmva.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "formats/yaml.h"
#include "model/jmt/tree.h"

enum variation {
    VARY_CUSTOMERS,
    VARY_CUSTOMERS_NEWER,
    VARY_DEMANDS,
    VARY_MIX,
    VARY_RATES,
    VARY_SERVERS,
};

struct what_if {
    const struct reader *reader;
    const struct jmva *jmva;
    const struct node *element;
    enum variation variation;
    bool all_classes; /* then the values are multipliers */
    size_t class;
    size_t station;
    size_t count;
    double *values;
};

static enum status add_setting(const struct what_if *what_if, struct point *row,
                               const char *section, const char *name, const char *key,
                               double value) {
    TRY(tree_add_setting(what_if->reader, row, section, name, key, number_exact(value).text));
    const char *path = row->settings[row->count - 1].path;
    for (size_t i = 0; i + 1 < row->count; i++) {
        if (strcmp(row->settings[i].path, path) == 0) {
            return FIELD_FAIL(what_if->reader, what_if->element,
                              "an earlier what-if analysis also varies %.200s", path);
        }
    }
    return STATUS_OK;
}

static enum status set_population(const struct what_if *what_if, struct point *row, size_t class,
                                  double customers) {
    const char *name = what_if->jmva->classes[class].name;
    if (fabs(customers - rint(customers)) > 1e-8 || rint(customers) < 0) {
        return FIELD_FAIL(
            what_if->reader, what_if->element,
            "a step gives class '%s' %g customers; expected a whole number of 0 or more", name,
            customers);
    }
    return add_setting(what_if, row, "population", name, "", fabs(rint(customers)));
}

static size_t count_closed(const struct jmva *jmva, double *customers) {
    size_t count = 0;
    for (size_t r = 0; r < jmva->class_count; r++) {
        count += !jmva->classes[r].open;
        *customers += (double)jmva->classes[r].population;
    }
    return count;
}

static enum status set_class(const struct what_if *what_if, struct point *row, size_t r,
                             double value) {
    const struct jmva_class *class = &what_if->jmva->classes[r];
    const struct jmva_service *service = &what_if->jmva->stations[what_if->station].services[r];
    const bool named = !what_if->all_classes && r == what_if->class;
    const bool varied = (named || what_if->all_classes) && (!class->open || class->rate > 0);
    double customers = 0;
    switch (what_if->variation) {
    case VARY_CUSTOMERS:
    case VARY_CUSTOMERS_NEWER:
        return varied && !class->open
                   ? set_population(what_if, row, r,
                                    named ? value : value * (double)class->population)
                   : STATUS_OK;
    case VARY_MIX:
        count_closed(what_if->jmva, &customers);
        return class->open
                   ? STATUS_OK
                   : set_population(what_if, row, r, customers * (named ? value : 1 - value));
    case VARY_RATES:
        return varied && class->open ? add_setting(what_if, row, "arrivals", class->name, ".rate",
                                                   named ? value : value * class->rate)
                                     : STATUS_OK;
    case VARY_DEMANDS:
        return varied && service->stage
                   ? add_setting(what_if, row, "stages", service->stage, ".time.mean",
                                 named ? value / service->visits : value * service->times[0])
                   : STATUS_OK;
    case VARY_SERVERS:
        return r == 0
                   ? add_setting(what_if, row, "stations",
                                 what_if->jmva->stations[what_if->station].name, ".servers", value)
                   : STATUS_OK;
    }
    UNREACHABLE();
}

static enum status read_station(struct what_if *what_if) {
    const struct node *name = NULL;
    TRY(field_require(what_if->reader, what_if->element, "stationName", &name));
    TRY(jmva_find_station(what_if->reader, what_if->jmva, name, &what_if->station));
    const enum jmva_station_kind kind = what_if->jmva->stations[what_if->station].kind;
    if (what_if->variation == VARY_SERVERS && (kind == JMVA_DELAY || kind == JMVA_LOAD_DEPENDENT)) {
        return FIELD_FAIL(what_if->reader, name,
                          "a delay or load-dependent station has no servers to vary");
    }
    return kind == JMVA_LOAD_DEPENDENT
               ? FIELD_FAIL(what_if->reader, name,
                            "a load-dependent station has no one demand to vary")
               : STATUS_OK;
}

/* Checks that there is a class whose rate, or else whose customers, it can vary. */
static enum status require_class(const struct what_if *what_if, const struct node *type,
                                 bool open) {
    for (size_t r = 0; r < what_if->jmva->class_count; r++) {
        const struct jmva_class *class = &what_if->jmva->classes[r];
        if ((what_if->all_classes || r == what_if->class) &&
            (open ? class->rate > 0 : !class->open)) {
            return STATUS_OK;
        }
    }
    return FIELD_FAIL(what_if->reader, type, "'%s' needs %s", type->text,
                      open ? "an open class with arrivals" : "a closed class");
}

static enum status read_subject(struct what_if *what_if) {
    static const char *const types[] = {"Customer Numbers",
                                        "Number of Customers",
                                        "Service Demands",
                                        "Population Mix",
                                        "Arrival Rates",
                                        "Number of Servers",
                                        NULL};
    const struct reader *reader = what_if->reader;
    const struct node *class = node_find_any_case(what_if->element, "className");
    const struct node *type = NULL;
    int variation = VARY_CUSTOMERS;
    TRY(field_require(reader, what_if->element, "type", &type));
    TRY(field_choice(reader, type, types, &variation));
    what_if->variation = (enum variation)variation;
    what_if->all_classes = !class || !*class->text;
    TRY(what_if->all_classes ? STATUS_OK
                             : jmva_find_class(reader, what_if->jmva, class, &what_if->class));
    if (variation == VARY_MIX &&
        (what_if->all_classes || count_closed(what_if->jmva, &(double){0}) != 2)) {
        return FIELD_FAIL(reader, type,
                          "a population mix needs two closed classes and a className");
    }
    return variation == VARY_DEMANDS || variation == VARY_SERVERS
               ? read_station(what_if)
               : require_class(what_if, type, variation == VARY_RATES);
}

/* `rows` is the number of combinations so far. */
static enum status read_steps(struct what_if *what_if, size_t position, size_t *rows) {
    const struct node *list = NULL;
    TRY(read_subject(what_if));
    TRY(field_require(what_if->reader, what_if->element, "values", &list));
    TRY(jmva_numbers(what_if->reader, list, &what_if->values, &what_if->count));
    if (what_if->count > SWEEP_MAX_POINTS / *rows ||
        *rows * what_if->count * what_if->jmva->class_count > DOCUMENT_MAX_NODES / (position + 1)) {
        return FIELD_LIMIT(what_if->reader, list,
                           "the steps pass the limit of %d points or %d settings", SWEEP_MAX_POINTS,
                           DOCUMENT_MAX_NODES);
    }
    *rows *= what_if->count;
    return STATUS_OK;
}

static enum status fill_rows(const struct what_if *what_ifs, size_t count,
                             struct sweep_axis *axis) {
    size_t stride = axis->count;
    for (const struct what_if *what_if = what_ifs; what_if < what_ifs + count; what_if++) {
        stride /= what_if->count;
        for (size_t i = 0; i < axis->count; i++) {
            for (size_t r = 0; r < what_if->jmva->class_count; r++) {
                TRY(set_class(what_if, &axis->rows[i], r,
                              what_if->values[i / stride % what_if->count]));
            }
        }
    }
    return STATUS_OK;
}

enum status jmva_what_if(const struct reader *reader, const struct jmva *jmva,
                         struct sweep_axis *axis) {
    struct what_if *what_ifs = NULL;
    size_t count = 0;
    size_t rows = 1;
    *axis = (struct sweep_axis){0};
    for (size_t i = 0; i < jmva->document->count; i++) {
        if (text_same(jmva->document->children[i]->key, "whatIf")) {
            what_ifs = arena_grow(reader->arena, what_ifs, count, sizeof *what_ifs);
            if (!what_ifs) {
                return FAIL_MEMORY(reader->error);
            }
            what_ifs[count] =
                (struct what_if){reader, jmva, .element = jmva->document->children[i]};
            TRY(read_steps(&what_ifs[count], count, &rows));
            count++;
        }
    }
    if (count == 0) {
        return STATUS_OK;
    }
    *axis = (struct sweep_axis){rows, arena_array(reader->arena, rows, sizeof *axis->rows)};
    return axis->rows ? fill_rows(what_ifs, count, axis) : FAIL_MEMORY(reader->error);
}
