/* Stations that can block one another for good. */
#ifndef SOLVE_LONG_RUN_DEADLOCK_H
#define SOLVE_LONG_RUN_DEADLOCK_H

#include "model/model.h"

/* STATUS_NO_LONG_RUN names a cycle of stations for which a way into deadlock was found. */
enum status deadlock_check(const struct network *network, struct arena *arena,
                           struct error *error) MUST_CHECK;

/* Names a cycle of stations that the structure does not keep from deadlock, or leaves `names` empty
 * if no times whatever could lead to one. */
enum status deadlock_suspect(const struct network *network, struct arena *arena, char *names,
                             size_t size, struct error *error) MUST_CHECK;

/* What to do about a cycle that has been named. */
const char *deadlock_remedy(const struct network *network);

#endif
