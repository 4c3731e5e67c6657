#include "library/call.h"

#include <gsl/gsl_errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

/* GSL's default is to abort, where the solvers expect a return code. A handler that the host
 * program chose stays. */
static void keep_gsl_from_aborting(void) {
    gsl_error_handler_t *chosen = gsl_set_error_handler_off();
    if (chosen) {
        gsl_set_error_handler(chosen);
    }
}

enum status call_enter(struct call *call) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, keep_gsl_from_aborting);
    *call = (struct call){.plain = newlocale(LC_ALL_MASK, "C", (locale_t)0)};
    if (!call->plain) {
        return FAIL_MEMORY(&call->error);
    }
    call->outer = uselocale(call->plain);
    return STATUS_OK;
}

trivet_status call_verdict(enum verdict verdict) {
    switch (verdict) {
    case VERDICT_PASS:
        return TRIVET_OK;
    case VERDICT_INCONCLUSIVE:
        return TRIVET_INCONCLUSIVE;
    case VERDICT_FAIL:
        return TRIVET_DISAGREE;
    }
    UNREACHABLE();
}

static trivet_status public_status(enum status status, enum verdict verdict) {
    switch (status) {
    case STATUS_OK:
        return call_verdict(verdict);
    case STATUS_BAD_INPUT:
        return TRIVET_BAD_INPUT;
    case STATUS_NO_MEMORY:
        return TRIVET_NO_MEMORY;
    case STATUS_UNSUPPORTED:
    case STATUS_LIMIT:
    case STATUS_NO_LONG_RUN:
    case STATUS_NUMERIC:
    case STATUS_IO:
        return TRIVET_INCONCLUSIVE;
    }
    UNREACHABLE();
}

trivet_status call_end(struct call *call, enum status status, trivet_message *message) {
    if (call->plain) {
        uselocale(call->outer);
        freelocale(call->plain);
    }
    const trivet_status outcome =
        call->stopped ? TRIVET_STOPPED : public_status(status, call->verdict);
    if (message) {
        snprintf(message->text, sizeof message->text, "%s",
                 outcome == TRIVET_OK ? "" : call->error.message);
    }
    return outcome;
}

const char *trivet_version(void) {
    return TRIVET_VERSION;
}

trivet_stop *trivet_stop_new(void) {
    return calloc(1, sizeof(trivet_stop));
}

void trivet_stop_request(trivet_stop *stop) {
    if (stop) {
        stop->stop.requested = true;
    }
}

void trivet_stop_free(trivet_stop *stop) {
    free(stop);
}
