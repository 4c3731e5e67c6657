/* What each kind of pre-emption means for a chain, in fleets and networks alike. */
#ifndef MARKOV_PREEMPTION_H
#define MARKOV_PREEMPTION_H

#include "base/status.h"
#include "model/fleet.h"

static inline bool preempt_interrupts(enum preempt preempt) {
    switch (preempt) {
    case PREEMPT_NONE:
        return false;
    case PREEMPT_RESUME:
    case PREEMPT_RESTART:
        return true;
    }
    UNREACHABLE();
}

/* Whether an interrupted service later goes on from the phase that it had reached. */
static inline bool preempt_keeps_phase(enum preempt preempt) {
    switch (preempt) {
    case PREEMPT_RESUME:
        return true;
    case PREEMPT_NONE:
    case PREEMPT_RESTART:
        return false;
    }
    UNREACHABLE();
}

#endif
