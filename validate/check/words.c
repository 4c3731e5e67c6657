/* Findings in words. */
#include <math.h>
#include <stdio.h>

#include "base/text.h"
#include "validate/check/check.h"

const char *basis_name(enum basis basis) {
    switch (basis) {
    case BASIS_NONE:
        return "none";
    case BASIS_EXACT:
        return "exact";
    case BASIS_LENGTH:
        return "length";
    case BASIS_OWN:
        return "own";
    case BASIS_REPLICATIONS:
        return "replications";
    }
    UNREACHABLE();
}

void finding_name(const struct finding *finding, char *text, size_t size) {
    char where[MESSAGE_SIZE / 2];
    point_describe(&finding->point, where, sizeof where);
    snprintf(text, size, "%s", finding->metric);
    if (finding->point.count > 0) {
        text_append(text, size, " at %s", where);
    }
}

void finding_explain(const struct finding *finding, char *text, size_t size) {
    const int digits = finding->se > 0 ? 6 : 12;
    snprintf(text, size, "%s%s%s", finding->reason ? finding->reason : "",
             *finding->remedy ? "; " : "", finding->remedy);
    if (finding->verdict == VERDICT_FAIL) {
        text_append(text, size, "reported %.*g, expected %.*g", digits, finding->reported, digits,
                    finding->expected);
        if (isfinite(finding->z)) {
            text_append(text, size, ", off by %.1f standard errors", fabs(finding->z));
        }
    }
}
