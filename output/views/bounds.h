/* One chain's bottleneck analysis as output. */
#ifndef OUTPUT_VIEWS_BOUNDS_H
#define OUTPUT_VIEWS_BOUNDS_H

#include "model/results/bounds.h"
#include "output/json.h"
#include "output/table.h"

/* Each adds columns and cells to an empty table, and leaves the title to the caller. */
void show_bounds_demands(struct table *table, const struct chain_bounds *chain, enum format format);
void show_bounds_summary(struct table *table, const struct chain_bounds *chain, enum format format);
void show_bounds_rows(struct table *table, const struct chain_bounds *chain, enum format format);

/* All three with a row for each value, under one header for the whole sweep. */
void show_bounds_csv_header(struct table *table, const struct point *point);
void show_bounds_csv(struct table *table, const struct point *point,
                     const struct chain_bounds *chain);

json_t *show_bounds_json(struct json_writer *writer, const struct chain_bounds *chain);

#endif
