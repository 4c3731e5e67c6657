#include "output/views/bounds.h"

#include <math.h>

#include "base/text.h"

/* A figure with its name for programs and for people. Not finite when it does not exist. */
struct quantity {
    const char *key;
    const char *label;
    double value;
};

struct quantities {
    size_t count;
    struct quantity items[8];
};

static struct quantities of_stage(const struct chain_bounds *chain,
                                  const struct stage_demand *stage) {
    return (struct quantities){chain->open ? 4 : 3,
                               {{"visits", "visits", stage->visits},
                                {"time", "time", stage->time},
                                {"demand", "demand", stage->demand},
                                {"load", "load of station", stage->load}}};
}

static struct quantities of_chain(const struct chain_bounds *chain) {
    const double top = chain->bottleneck ? chain->bottleneck_demand : NAN;
    if (chain->open) {
        return (struct quantities){
            6,
            {{"bottleneck_demand", "its demand per server", top},
             {"bottleneck_load", "its load", chain->bottleneck ? chain->bottleneck_load : NAN},
             {"total_demand", "total demand, delays aside", chain->demand},
             {"delay", "time in delays", chain->delay},
             {"arrival_rate", "arrival rate", chain->arrival_rate},
             {"max_arrival_rate", "arrival rate at load 1", chain->max_arrival_rate}}};
    }
    return (struct quantities){
        7,
        {{"bottleneck_demand", "its demand per server", top},
         {"total_demand", "total demand, delays aside", chain->demand},
         {"delay", "time in delays", chain->delay},
         {"max_throughput", "highest throughput", 1 / top},
         {"saturation", "customers at saturation", chain->saturation},
         {"delayed_at_saturation", "of them in delays", chain->delay / top},
         {"served_at_saturation", "of them in service", chain->demand / top}}};
}

/* By Little's law, a cycle less its delays takes population / throughput - delay. */
static struct quantities of_row(const struct chain_bounds *chain, const struct bounds_row *row) {
    const struct bounds_range balanced =
        chain->unbalanced ? (struct bounds_range){NAN, NAN} : row->balanced;
    const struct bounds_range best = chain->unbalanced ? row->asymptotic : balanced;
    const double population = (double)row->population;
    return (struct quantities){
        6,
        {{"asymptotic_low", "asymptotic low", row->asymptotic.low},
         {"balanced_low", "balanced low", balanced.low},
         {"balanced_high", "balanced high", balanced.high},
         {"asymptotic_high", "asymptotic high", row->asymptotic.high},
         {"response_low", "response low", fmax(0, population / best.high - chain->delay)},
         {"response_high", "response high", fmax(0, population / best.low - chain->delay)}}};
}

static void add_columns(struct table *table, struct quantities quantities) {
    for (size_t i = 0; i < quantities.count; i++) {
        if (!isnan(quantities.items[i].value)) {
            table_column(table, ALIGN_RIGHT, "%s", quantities.items[i].label);
        }
    }
}

static void add_cells(struct table *table, enum format format, struct quantities quantities) {
    for (size_t i = 0; i < quantities.count; i++) {
        if (!isnan(quantities.items[i].value)) {
            table_number(table, format, quantities.items[i].value);
        }
    }
}

void show_bounds_demands(struct table *table, const struct chain_bounds *chain,
                         enum format format) {
    table_column(table, ALIGN_LEFT, "stage");
    table_column(table, ALIGN_LEFT, "station");
    add_columns(table, of_stage(chain, chain->stages));
    table_column(table, ALIGN_LEFT, "role");
    for (const struct stage_demand *s = chain->stages; s < chain->stages + chain->stage_count;
         s++) {
        table_cell(table, "%s", s->stage);
        table_cell(table, "%s", s->station);
        add_cells(table, format, of_stage(chain, s));
        table_cell(table, "%s", s->delay ? "delay" : s->at_bottleneck ? "bottleneck" : "");
    }
}

void show_bounds_summary(struct table *table, const struct chain_bounds *chain,
                         enum format format) {
    const struct quantities quantities = of_chain(chain);
    table_column(table, ALIGN_LEFT, "quantity");
    table_column(table, ALIGN_RIGHT, "value");
    table_cell(table, "bottleneck station");
    table_cell(table, "%s", chain->bottleneck ? chain->bottleneck : "none");
    for (size_t i = 0; i < quantities.count; i++) {
        if (isfinite(quantities.items[i].value)) {
            table_cell(table, "%s", quantities.items[i].label);
            table_number(table, format, quantities.items[i].value);
        }
    }
}

void show_bounds_rows(struct table *table, const struct chain_bounds *chain, enum format format) {
    table_column(table, ALIGN_RIGHT, "customers");
    add_columns(table, of_row(chain, chain->rows));
    for (const struct bounds_row *row = chain->rows; row < chain->rows + chain->row_count; row++) {
        table_cell(table, "%zu", row->population);
        add_cells(table, format, of_row(chain, row));
    }
}

void show_bounds_csv_header(struct table *table, const struct point *point) {
    static const char *const headers[] = {"chain",      "stage",    "station",
                                          "population", "quantity", "value"};
    for (size_t i = 0; i < point->count; i++) {
        table_column(table, ALIGN_LEFT, "%s", point->settings[i].path);
    }
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        table_column(table, ALIGN_LEFT, "%s", headers[i]);
    }
}

/* `place` is the chain, the stage, the station and the population. */
static void add_csv_rows(struct table *table, const struct point *point, const char *const place[4],
                         struct quantities quantities) {
    for (size_t q = 0; q < quantities.count; q++) {
        for (size_t i = 0; i < point->count; i++) {
            table_cell(table, "%s", point->settings[i].value);
        }
        for (size_t i = 0; i < 4; i++) {
            table_cell(table, "%s", place[i]);
        }
        table_cell(table, "%s", quantities.items[q].key);
        table_number(table, FORMAT_CSV, quantities.items[q].value);
    }
}

void show_bounds_csv(struct table *table, const struct point *point,
                     const struct chain_bounds *chain) {
    for (const struct stage_demand *s = chain->stages; s < chain->stages + chain->stage_count;
         s++) {
        add_csv_rows(table, point, (const char *[]){chain->name, s->stage, s->station, ""},
                     of_stage(chain, s));
    }
    const char *bottleneck = chain->bottleneck ? chain->bottleneck : "";
    add_csv_rows(table, point, (const char *[]){chain->name, "", bottleneck, ""}, of_chain(chain));
    for (const struct bounds_row *row = chain->rows; row < chain->rows + chain->row_count; row++) {
        char population[32] = "";
        text_append(population, sizeof population, "%zu", row->population);
        add_csv_rows(table, point, (const char *[]){chain->name, "", "", population},
                     of_row(chain, row));
    }
}

static void put_quantities(struct json_writer *writer, json_t *object,
                           struct quantities quantities) {
    for (size_t i = 0; i < quantities.count; i++) {
        json_put(writer, object, quantities.items[i].key, json_figure(quantities.items[i].value));
    }
}

json_t *show_bounds_json(struct json_writer *writer, const struct chain_bounds *chain) {
    json_t *json = json_object();
    json_put(writer, json, "chain", json_text(chain->name));
    json_put(writer, json, "population",
             chain->open ? json_null() : json_integer((json_int_t)chain->population));
    json_t *stages = json_put(writer, json, "stages", json_object());
    for (const struct stage_demand *s = chain->stages; s < chain->stages + chain->stage_count;
         s++) {
        json_t *entry = json_put(writer, stages, s->stage, json_object());
        json_put(writer, entry, "station", json_text(s->station));
        put_quantities(writer, entry, of_stage(chain, s));
        json_put(writer, entry, "bottleneck", json_boolean(s->at_bottleneck));
    }
    json_put(writer, json, "bottleneck", json_text(chain->bottleneck));
    put_quantities(writer, json, of_chain(chain));
    if (chain->unbalanced || chain->caveat) {
        json_put(writer, json, "reason",
                 json_text(chain->open ? chain->caveat : chain->unbalanced));
    }
    json_t *rows = json_put(writer, json, "bounds", json_array());
    for (const struct bounds_row *row = chain->rows; row < chain->rows + chain->row_count; row++) {
        json_t *entry = json_push(writer, rows, json_object());
        json_put(writer, entry, "population", json_integer((json_int_t)row->population));
        put_quantities(writer, entry, of_row(chain, row));
    }
    return json;
}
