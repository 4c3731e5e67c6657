/* How hard a calibration program tries. Its one argument is the number of seeds for each case;
 * without it, it is a quick test that prints no table. The seeds are 1, 2, 3 and so on. */
#ifndef TESTS_CALIBRATION_EFFORT_H
#define TESTS_CALIBRATION_EFFORT_H

#include <stdbool.h>

#include "tests/support/support.h"

struct effort {
    bool full;
    size_t seeds;
};

struct effort effort_read(int count, char **words, size_t quick_seeds);

/* Calls the task for each index, on all cores in a full run. It must not use cmocka. */
void effort_each(const struct effort *effort, size_t count,
                 enum status (*task)(void *context, size_t index, int threads, struct error *error),
                 void *context);

void effort_print(const struct effort *effort, const char *format, ...) PRINTF_LIKE(2, 3);

/* Whether `count` of `trials` is more than a chance of `chance` each explains, at the 1e-4 level.
 */
bool effort_too_often(size_t count, size_t trials, double chance);

#endif
