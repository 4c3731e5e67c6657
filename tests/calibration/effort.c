#include "tests/calibration/effort.h"

#include <gsl/gsl_cdf.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/parallel.h"

struct effort effort_read(int count, char **words, size_t quick_seeds) {
    const size_t seeds = count > 1 ? strtoul(words[1], NULL, 10) : 0;
    return (struct effort){seeds > 0, seeds > 0 ? seeds : quick_seeds};
}

void effort_each(const struct effort *effort, size_t count,
                 enum status (*task)(void *context, size_t index, int threads, struct error *error),
                 void *context) {
    struct error error;
    assert_ok(parallel_each(count, effort->full ? omp_get_num_procs() : 1, task, context, &error),
              &error);
}

void effort_print(const struct effort *effort, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (effort->full) {
        vprintf(format, arguments);
        fflush(stdout);
    }
    va_end(arguments);
}

bool effort_too_often(size_t count, size_t trials, double chance) {
    return count > 0 && gsl_cdf_binomial_Q((unsigned)count - 1, chance, (unsigned)trials) < 1e-4;
}
