/* The rules of a station or a crew: how many it serves, and whom. */
#ifndef VALIDATE_AUDIT_REPLAY_SERVERS_H
#define VALIDATE_AUDIT_REPLAY_SERVERS_H

#include "validate/audit/replay/state.h"

void servers_check(struct replay *replay);

#endif
