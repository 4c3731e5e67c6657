#include "cli/progress.h"

#include <omp.h>
#include <stdio.h>
#include <unistd.h>

#define QUIET_SECONDS 0.5
#define REDRAW_SECONDS 0.1

struct progress progress_start(void) {
    return (struct progress){.enabled = isatty(STDERR_FILENO), .started = omp_get_wtime()};
}

void progress_show(void *context, double share) {
    struct progress *progress = context;
    const double elapsed = omp_get_wtime() - progress->started;
    if (progress->enabled && elapsed > QUIET_SECONDS &&
        elapsed > progress->drawn + REDRAW_SECONDS) {
        fprintf(stderr, "\rworking: %3.0f %% after %.0f s ", 100 * share, elapsed);
        progress->visible = true;
        progress->drawn = elapsed;
    }
}

void progress_clear(struct progress *progress) {
    if (progress->visible) {
        fprintf(stderr, "\r%40s\r", "");
    }
    progress->visible = false;
}
