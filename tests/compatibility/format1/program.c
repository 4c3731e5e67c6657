/* Written against the first release's header, which stands beside it. With 3 machines, lives of
 * mean 10 and repairs of mean 2, the chances of 0 to 3 down are as 1 : 0.6 : 0.24 : 0.048. */
#include <stddef.h>

#include "trivet.h"

int main(void) {
    const double down = (0.6 + 2 * 0.24 + 3 * 0.048) / 1.888;
    trivet_model *model = NULL;
    trivet_model *parsed = NULL;
    trivet_message why;
    double value = 0;
    const int right =
        trivet_load("simple.yaml", &model, &why) == TRIVET_OK &&
        trivet_parse("kind: fleet", &parsed, &why) == TRIVET_BAD_INPUT &&
        trivet_set(model, "machines", "3", &why) == TRIVET_OK &&
        trivet_solve(model, "down", &value, NULL, &why) == TRIVET_OK && value > down - 1e-12 &&
        value < down + 1e-12 &&
        trivet_judge(model, "down", down, TRIVET_CALCULATED, 0, &why) == TRIVET_OK &&
        trivet_judge(model, "down", down + 0.001, TRIVET_FAILURES, 1e5, &why) == TRIVET_OK &&
        trivet_judge(model, "down", down + 0.002, TRIVET_STANDARD_ERROR, 0.002, &why) ==
            TRIVET_OK &&
        trivet_judge(model, "down", down + 0.1, TRIVET_TIME, 1e6, &why) == TRIVET_DISAGREE;
    trivet_free(model);
    return right ? 0 : 1;
}
