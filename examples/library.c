#include <stdio.h>
#include <trivet.h>

int main(void) {
    const double mine = 0.7783; /* what my simulator measured over a million failures */
    double exact = 0;
    trivet_model *plant = NULL;
    trivet_message why;
    const int failed = trivet_load("plant-a.yaml", &plant, &why) ||
                       trivet_set(plant, "machines", "10", &why) ||
                       trivet_solve(plant, "availability", &exact, NULL, &why) ||
                       trivet_judge(plant, "availability", mine, TRIVET_FAILURES, 1e6, &why);
    printf("exact %.5f, mine %.5f: %s\n", exact, mine, failed ? why.text : "pass");
    trivet_free(plant);
    return failed;
}
