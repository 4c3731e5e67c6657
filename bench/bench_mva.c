/* Exact MVA on 3 chains of 40 customers at 10 stations, in events of the plain loop. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench/unit.h"
#include "mva/mva.h"

enum {
    CHAINS = 3,
    STATIONS = 10,
    RUNS = 20,
};

static void write_model(FILE *text) {
    fputs("kind: network\npopulation: {s0_0: 40, s1_0: 40, s2_0: 40}\nstations:\n", text);
    for (int k = 0; k < STATIONS; k++) {
        fprintf(text, "  k%d: {discipline: ps}\n", k);
    }
    fputs("stages:\n", text);
    for (int r = 0; r < CHAINS; r++) {
        for (int k = 0; k < STATIONS; k++) {
            fprintf(text, "  s%d_%d: {at: k%d, time: {mean: %d}, next: s%d_%d}\n", r, k, k,
                    1 + (3 * k + 7 * r) % 11, r, (k + 1) % STATIONS);
        }
    }
}

static double best_seconds(const struct model *model, const struct metric_set *metrics) {
    double best = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        struct error error;
        struct result result;
        unit_require(result_init(&result, metrics, &error), &error);
        const double start = unit_seconds();
        unit_require(mva_solve(model, metrics, &result, &error), &error);
        best = fmin(best, unit_seconds() - start);
        if (result.kind != RESULT_EXACT) {
            unit_require(FAIL(&error, STATUS_UNSUPPORTED, "%s", result.reason), &error);
        }
        result_free(&result);
    }
    return best;
}

int main(void) {
    char text[4096] = "";
    FILE *stream = fmemopen(text, sizeof text, "w");
    if (!stream) {
        return EXIT_FAILURE;
    }
    write_model(stream);
    fclose(stream);
    struct model model;
    struct metric_set metrics;
    unit_load(text, NULL, &model, &metrics);
    const double seconds = best_seconds(&model, &metrics);
    const double events = seconds * unit_rate();
    printf("exact MVA, 3 chains of 40, 10 stations: %.2f ms, %.3f million loop events\n",
           1e3 * seconds, events / 1e6);
    metric_set_free(&metrics);
    model_free(&model);
    return EXIT_SUCCESS;
}
