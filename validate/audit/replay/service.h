/* Rebuilds the draws of service, repair and patience. */
#ifndef VALIDATE_AUDIT_REPLAY_SERVICE_H
#define VALIDATE_AUDIT_REPLAY_SERVICE_H

#include "validate/audit/replay/state.h"

/* The work that a customer would have got who had been in service all along. */
struct work_clock {
    double work, error; /* at `time` */
    double time, speed;
    double step_error; /* of a start or an end in that instant */
    bool closed;
};

/* Before the steps of an instant. */
void service_tick(struct replay *replay);

void service_step(struct replay *replay, const struct step *step);

/* Cuts short what is under way at the end of the station's window. */
void service_close(struct replay *replay, size_t station);

/* The quarter of a row's service if the row alone shows it, or 0. */
uint8_t service_foresee(const struct replay *replay, const struct row *row);

#endif
