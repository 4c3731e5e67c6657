#include "model/jmt/jmva.h"

#include <math.h>

#include "base/number.h"
#include "formats/yaml.h"

enum variation {
    VARY_CUSTOMERS,
    VARY_CUSTOMERS_NEWER,
    VARY_DEMANDS,
    VARY_MIX,
};

struct what_if {
    const struct reader *reader;
    const struct jmva *jmva;
    const struct node *element;
    enum variation variation;
    bool all_classes; /* then the values are multipliers */
    size_t class;
    size_t station;
};

static enum status add_setting(const struct what_if *what_if, struct point *row,
                               const char *section, const char *name, const char *key,
                               double value) {
    struct arena *arena = what_if->reader->arena;
    const struct setting setting = {arena_printf(arena, "%s.%s%s", section, name, key),
                                    arena_printf(arena, "%s", number_exact(value).text)};
    row->settings = arena_grow(arena, row->settings, row->count, sizeof setting);
    if (!setting.path || !setting.value || !row->settings) {
        return FAIL_MEMORY(what_if->reader->error);
    }
    row->settings[row->count++] = setting;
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

static enum status set_class(const struct what_if *what_if, struct point *row, size_t class,
                             double value) {
    const struct jmva_class *classes = what_if->jmva->classes;
    const struct jmva_service *service = &what_if->jmva->stations[what_if->station].services[class];
    const bool named = !what_if->all_classes && class == what_if->class;
    if (what_if->variation == VARY_MIX) {
        const double customers = (double)(classes[0].population + classes[1].population);
        return set_population(what_if, row, class, customers * (named ? value : 1 - value));
    }
    if (!named && !what_if->all_classes) {
        return STATUS_OK;
    }
    if (what_if->variation != VARY_DEMANDS) {
        return set_population(what_if, row, class,
                              named ? value : value * (double)classes[class].population);
    }
    if (!service->stage) {
        return STATUS_OK;
    }
    return add_setting(what_if, row, "stages", service->stage, ".time.mean",
                       named ? value / service->visits : value * service->times[0]);
}

static enum status read_subject(struct what_if *what_if) {
    static const char *const types[] = {"Customer Numbers", "Number of Customers",
                                        "Service Demands", "Population Mix", NULL};
    const struct reader *reader = what_if->reader;
    const struct node *class = node_find_any_case(what_if->element, "className");
    const struct node *attribute = NULL;
    int variation = VARY_CUSTOMERS;
    TRY(field_require(reader, what_if->element, "type", &attribute));
    TRY(field_choice(reader, attribute, types, &variation));
    what_if->variation = (enum variation)variation;
    what_if->all_classes = !class || !*class->text;
    TRY(what_if->all_classes ? STATUS_OK
                             : jmva_find_class(reader, what_if->jmva, class, &what_if->class));
    if (variation == VARY_MIX && (what_if->all_classes || what_if->jmva->class_count != 2)) {
        return FIELD_FAIL(reader, attribute, "a population mix needs two classes and a className");
    }
    if (variation != VARY_DEMANDS) {
        return STATUS_OK;
    }
    TRY(field_require(reader, what_if->element, "stationName", &attribute));
    TRY(jmva_find_station(reader, what_if->jmva, attribute, &what_if->station));
    if (what_if->jmva->stations[what_if->station].kind == JMVA_LOAD_DEPENDENT) {
        return FIELD_FAIL(reader, attribute, "a load-dependent station has no one demand to vary");
    }
    return STATUS_OK;
}

enum status jmva_what_if(const struct reader *reader, const struct jmva *jmva,
                         struct sweep_axis *axis) {
    struct what_if what_if = {reader, jmva,
                              .element = node_find_any_case(jmva->document, "whatIf")};
    const struct node *list = NULL;
    double *values = NULL;
    *axis = (struct sweep_axis){0};
    if (!what_if.element) {
        return STATUS_OK;
    }
    TRY(read_subject(&what_if));
    TRY(field_require(reader, what_if.element, "values", &list));
    TRY(jmva_numbers(reader, list, &values, &axis->count));
    if (axis->count > SWEEP_MAX_POINTS || axis->count * jmva->class_count > DOCUMENT_MAX_NODES) {
        return FIELD_LIMIT(reader, list, "the steps pass the limit of %d points or %d settings",
                           SWEEP_MAX_POINTS, DOCUMENT_MAX_NODES);
    }
    axis->rows = arena_array(reader->arena, axis->count, sizeof *axis->rows);
    if (!axis->rows) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t i = 0; i < axis->count; i++) {
        for (size_t r = 0; r < jmva->class_count; r++) {
            TRY(set_class(&what_if, &axis->rows[i], r, values[i]));
        }
    }
    return STATUS_OK;
}
