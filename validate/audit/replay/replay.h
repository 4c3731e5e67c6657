/* Replays every run of a log, and judges what it finds. */
#ifndef VALIDATE_AUDIT_REPLAY_REPLAY_H
#define VALIDATE_AUDIT_REPLAY_REPLAY_H

#include "validate/audit/replay/breaches.h"

/* Takes the log and the breaches that `paths_follow` has left. `scale` is the model's units of time
 * in one of the log's. Adds findings, keys and notes, and sets the verdict. */
enum status replay_log(const struct log *log, const struct breaches *of_paths, double scale,
                       struct audit *audit, struct error *error) MUST_CHECK;

#endif
