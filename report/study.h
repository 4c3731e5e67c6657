/* A study file, and the sections that turn it into tables, charts and a page.
 * docs/reference/studies.md defines the format. */
#ifndef REPORT_STUDY_H
#define REPORT_STUDY_H

#include "formats/field.h"
#include "output/files.h"
#include "output/markup.h"
#include "solve/solver.h"

enum {
    STUDY_MOST_SECTIONS = 200,
    STUDY_MOST_ITEMS = 100, /* in a section's list */
};

struct study {
    struct reader reader;
    const struct node *sections;
    const char *title, *text;
    struct solver_options options;

    /* May be NULL. Called before each section, with the share of them that is done. */
    void (*progress)(void *context, double share);
    void *context;

    const char *folder; /* of the output */
    struct file_set files;
    struct output page; /* index.html */
    bool solvers_disagree;
    bool lacks_long_run; /* some model or point has none, and so no figures */
    bool may_deadlock;   /* or may have none */
    struct arena arena;
};

/* The caller fills in `options`, `folder` and `progress`. `study_free` is due whatever these
 * return. */
enum status study_read(const char *path, struct study *study, struct error *error) MUST_CHECK;

/* Runs the sections, composes their output in `files`, and makes the folder. The caller then
 * commits the files. */
enum status study_run(struct study *study, struct error *error) MUST_CHECK;

void study_free(struct study *study);

#endif
