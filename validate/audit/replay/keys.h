/* The keys of the model that leave something to chance, each with its place for what is seen. */
#ifndef VALIDATE_AUDIT_REPLAY_KEYS_H
#define VALIDATE_AUDIT_REPLAY_KEYS_H

#include "validate/audit/replay/state.h"

/* Their texts go into the audit. False when memory runs out. */
bool keys_open(struct replay *replay, double scale, struct audit *audit) MUST_CHECK;

#endif
