/* How customers enter a network and move through it: arrivals, routes, capacity and blocking. */
#ifndef VALIDATE_AUDIT_REPLAY_FLOW_H
#define VALIDATE_AUDIT_REPLAY_FLOW_H

#include "validate/audit/replay/state.h"

/* False when memory runs out. */
bool flow_open(struct replay *replay) MUST_CHECK;

void flow_begin(struct replay *replay);
void flow_step(struct replay *replay, const struct step *step);
void flow_check(struct replay *replay);
void flow_end(struct replay *replay);

#endif
