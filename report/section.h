/* One section of a study, while it is read and run. */
#ifndef REPORT_SECTION_H
#define REPORT_SECTION_H

#include "report/study.h"
#include "solve/workload.h"

struct section {
    struct study *study;
    const struct reader *reader;
    const struct node *node; /* its key names the section's files */
    const char *title, *text;
    struct solver_options options; /* the study's, with the section's own in their place */
    bool dry_run;
    size_t chart_count;
    struct workload workload; /* see `section_open` */
    struct arena arena;
};

/* A study is gone through twice, so that bad input is found before any work is done. The first
 * time is a dry run, which only reads. */
enum status section_run(struct study *study, const struct node *node, bool dry_run,
                        struct error *error) MUST_CHECK;

#endif
