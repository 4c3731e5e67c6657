/* Why a run did not reach its tolerance, and what would. */
#ifndef SIM_ANALYSIS_ADVICE_H
#define SIM_ANALYSIS_ADVICE_H

#include "sim/analysis/assess.h"

/* Sets the `reason` of a result that has its `events`. */
void advise(const struct experiment *experiment, const struct warmup *warmup,
            const struct assessment *last, struct result *result);

#endif
