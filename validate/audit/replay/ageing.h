/* Rebuilds the lives of a fleet's units from how fast each aged. */
#ifndef VALIDATE_AUDIT_REPLAY_AGEING_H
#define VALIDATE_AUDIT_REPLAY_AGEING_H

#include "validate/audit/replay/state.h"

/* After `crew_open`. False when memory runs out. */
bool ageing_open(struct replay *replay) MUST_CHECK;

void ageing_begin(struct replay *replay);

/* Before the crew takes the instant at `time`: starts and stops the clocks with the window. */
void ageing_pass(struct replay *replay, double time);

/* After the crew has taken the instant. */
void ageing_step(struct replay *replay, const struct step *step);
void ageing_settle(struct replay *replay);

#endif
