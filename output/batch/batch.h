/* Solved batches as output. */
#ifndef OUTPUT_BATCH_BATCH_H
#define OUTPUT_BATCH_BATCH_H

#include "cli/options.h"
#include "output/json.h"
#include "output/table.h"
#include "validate/compare/judge.h"

/* Jobs that are shown together: a whole batch, or one rung of a ladder. */
struct job_span {
    const struct job *jobs;
    size_t count;
};

/* The pieces of tables. Shares are in percent. */

/* A column, or a cell, for each setting whose value is not the same in all the jobs. */
void show_setting_columns(struct table *table, struct job_span span);
void show_setting_cells(struct table *table, struct job_span span, const struct job *job);

/* The model's name and the settings that all the jobs share. */
void show_heading(const char *name, struct job_span span, char *text, size_t size);

/* The job's settings that are not the same in all the jobs. */
void show_place(struct job_span span, const struct job *job, char *text, size_t size);

/* 100 for a share and otherwise 1, and " (%)" or "" to go after the metric's name. */
double show_scale(const struct metric *metric);
const char *show_unit(const struct metric *metric);

/* One solver's value, marked when it is approximate, rare or missing. */
void show_value_cell(struct table *table, const struct job *job, enum solver solver, size_t metric);

/* The value from the job's one solver, with ± its half-width when it is an estimate. */
void show_sweep_cell(struct table *table, const struct job *job, const struct metric *metric);

/* The simulation's interval. */
void show_interval_cell(struct table *table, const struct job *job, size_t metric);

/* What each solver did, and why it gave less than was asked. */
void show_solver_notes(struct job_span span, enum format format, FILE *out);

/* Whole outputs. `validation` and `judged` are NULL for a batch that was only solved. */

/* One entry of "points". */
json_t *show_job_json(const struct job *job, const struct job_verdict *judged);
enum status show_json(const struct batch *batch, const struct validation *validation, FILE *out,
                      struct error *error) MUST_CHECK;

/* A row for each value, so that the header is the same for every part of a sweep. */
enum status show_csv(const struct batch *batch, const struct validation *validation, FILE *out,
                     struct error *error) MUST_CHECK;

enum status show_solution(const struct workload *workload, const struct options *options, FILE *out,
                          struct error *error) MUST_CHECK;
enum status show_validation(const struct workload *workload, const struct validation *validation,
                            const struct options *options, FILE *out,
                            struct error *error) MUST_CHECK;

#endif
