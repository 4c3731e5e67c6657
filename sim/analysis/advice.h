/* Why a run did not reach its tolerance, and what would. */
#ifndef SIM_ANALYSIS_ADVICE_H
#define SIM_ANALYSIS_ADVICE_H

#include "sim/analysis/assess.h"

/* The `--events` that a warm-up which did not settle calls for, as far as its pilot can tell. */
double advice_to_settle(const struct engine *engine, const struct warmup *warmup);

/* Sets the `reason` of a result that has its `events`. */
void advise(const struct experiment *experiment, const struct warmup *warmup,
            const struct assessment *last, struct result *result);

#endif
