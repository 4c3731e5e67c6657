/* What every public function does on its way in and out. */
#ifndef LIBRARY_CALL_H
#define LIBRARY_CALL_H

#include <locale.h>

#include "base/stop.h"
#include "trivet.h"
#include "validate/verdict.h"

struct trivet_stop {
    struct stop stop;
};

struct call {
    locale_t plain;
    locale_t outer;
    enum verdict verdict; /* when it is no pass, `error` says why */
    bool stopped;
    struct error error;
};

/* Puts this thread in the "C" locale. `call_end` is due whatever this returns. */
enum status call_enter(struct call *call) MUST_CHECK;

/* The same, where `complete` tells whether every required argument is there. */
static inline enum status call_begin(struct call *call, bool complete) {
    TRY(call_enter(call));
    return complete ? STATUS_OK
                    : FAIL(&call->error, STATUS_BAD_INPUT, "a required argument is NULL");
}

trivet_status call_end(struct call *call, enum status status, trivet_message *message);

trivet_status call_verdict(enum verdict verdict);

#endif
