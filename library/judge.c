#include "library/call.h"

#include <math.h>

#include "library/handle.h"
#include "validate/check/check.h"

#define ERROR_DF 9 /* the caller cannot give the replications, so trivet.h asks for ten */

static enum status add_evidence(struct claim *claim, trivet_evidence evidence, double amount,
                                struct error *error) {
    if (!isfinite(claim->value) || !isfinite(amount) || amount < 0) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "expected a finite value and an amount of 0 or more, found %g and %g",
                    claim->value, amount);
    }
    switch (evidence) {
    case TRIVET_CALCULATED:
        claim->exact = true;
        claim->unit = amount;
        claim->either_way = true;
        return STATUS_OK;
    case TRIVET_FAILURES:
        claim->length = (struct run_length){LENGTH_FAILURES, amount};
        return STATUS_OK;
    case TRIVET_EVENTS:
        claim->length = (struct run_length){LENGTH_EVENTS, amount};
        return STATUS_OK;
    case TRIVET_TIME:
        claim->length = (struct run_length){LENGTH_TIME, amount};
        return STATUS_OK;
    case TRIVET_STANDARD_ERROR:
        claim->has_se = true;
        claim->se = amount;
        claim->df = ERROR_DF;
        return STATUS_OK;
    }
    return FAIL(error, STATUS_BAD_INPUT, "%d is no kind of evidence", (int)evidence);
}

static enum status judge(const trivet_model *model, struct claim claim, struct call *call) {
    const struct check_options options = {.solver = solver_defaults()};
    struct claim_list claims = {0};
    struct check check = {0};
    claim.point = model->overrides;
    enum status status = claims_add(&claims, claim, &call->error);
    if (status == STATUS_OK) {
        status = check_claims(model->source, &claims, &options, &check, &call->error);
    }
    if (status == STATUS_OK && check.findings->verdict != VERDICT_PASS) {
        call->verdict = check.findings->verdict;
        finding_explain(check.findings, call->error.message, sizeof call->error.message);
        error_prefix(&call->error, "%s: ", claim.metric);
    }
    check_free(&check);
    claims_free(&claims);
    return status;
}

trivet_status trivet_judge(const trivet_model *model, const char *metric, double value,
                           trivet_evidence evidence, double amount, trivet_message *message) {
    struct call call;
    struct claim claim = {.metric = metric, .value = value};
    enum status status = call_begin(&call, model && metric);
    if (status == STATUS_OK) {
        status = add_evidence(&claim, evidence, amount, &call.error);
    }
    if (status == STATUS_OK) {
        status = judge(model, claim, &call);
    }
    return call_end(&call, status, message);
}
