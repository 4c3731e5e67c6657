#include "model/run.h"

#include <stddef.h>

const char *const run_method_names[] = {"auto", "events", "fixed-step", "rare", NULL};
const char *const run_interval_names[] = {"replications", "regenerative", NULL};
