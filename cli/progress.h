/* A line on a terminal that shows how far a long run has come. Elsewhere it stays silent. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>

struct progress {
    bool enabled;
    bool visible;
    double started;
    double drawn;
};

struct progress progress_start(void);

/* `context` is a struct progress. */
void progress_show(void *context, double share);

void progress_clear(struct progress *progress);

#endif
