/* The headings, columns and cells that the tables of a batch share. Shares are in percent. */
#ifndef OUTPUT_BATCH_CELLS_H
#define OUTPUT_BATCH_CELLS_H

#include "output/table.h"
#include "solve/batch.h"

/* Jobs that are shown together: a whole batch, or one rung of a ladder. */
struct job_span {
    const struct job *jobs;
    size_t count;
};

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

/* An availability this near to 1 has more nines than a double can count, and is shown so. */
#define SHOW_LEAST_GAP 1e-14
#define SHOW_MORE_NINES ">99.99999999999"

/* `digits`, or more if the share has many nines. */
int show_share_digits(double share, int digits);

/* The value in that unit, to `digits` digits, or to more if it is a share with many nines. */
struct figure show_figure(const struct metric *metric, double value, int digits);

/* One solver's value, marked when it is approximate, rare or missing. */
void show_value_cell(struct table *table, const struct job *job, enum solver solver, size_t metric);

/* The value from the job's one solver, with ± its half-width when it is an estimate. */
void show_sweep_cell(struct table *table, const struct job *job, const struct metric *metric);

/* The simulation's interval. */
void show_interval_cell(struct table *table, const struct job *job, size_t metric);

#endif
