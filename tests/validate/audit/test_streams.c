/* Logs written straight from lists of draws: short clocks, shared seeds and early slips. */
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>

#include "tests/validate/audit/expect.h"

#define QUEUE "{kind: queue, arrivals: {mean: 2}, service: {mean: 1}}"
#define FIXED "{kind: queue, arrivals: {mean: 2}, service: {dist: deterministic, mean: 1.1}}"

enum {
    ROWS = 3000
};

struct sheet {
    char *text;
    size_t size;
    FILE *out;
    double draws[3 * ROWS]; /* exponential, with mean 1 */
};

static void sheet_open(struct sheet *sheet, const char *header) {
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    assert_non_null(rng);
    for (size_t i = 0; i < COUNT_OF(sheet->draws); i++) {
        sheet->draws[i] = gsl_ran_exponential(rng, 1);
    }
    gsl_rng_free(rng);
    sheet->out = open_memstream(&sheet->text, &sheet->size);
    assert_non_null(sheet->out);
    fprintf(sheet->out, "%s\n", header);
}

/* `words` are those of the first finding, or NULL if there is none. */
static void sheet_expect(struct sheet *sheet, const char *model, enum verdict verdict,
                         const char *words) {
    struct audit audit;
    struct error error;
    fclose(sheet->out);
    assert_ok(audit_of(model, NULL, sheet->text, &audit, &error), &error);
    assert_contains(audit.finding_count > 0 ? audit.findings->message : "no finding",
                    words ? words : "no finding");
    assert_int_equal(audit.verdict, verdict);
    audit_free(&audit);
    free(sheet->text);
}

static double in_single(double time) {
    return (float)time;
}

static double in_six_digits(double time) {
    const double unit = pow(10, floor(log10(time)) - 5);
    return unit * round(time / unit);
}

static void a_clock_with_fewer_digits_than_are_printed_passes(void **state) {
    (void)state;
    double (*const clocks[])(double) = {in_single, in_six_digits};
    for (size_t c = 0; c < 2 * COUNT_OF(clocks); c++) {
        double (*const kept)(double) = clocks[c / 2];
        const bool wrong = c % 2;
        struct sheet sheet;
        sheet_open(&sheet, "arrival,start,end");
        double arrival = 0;
        double end = 0;
        for (size_t i = 0; i < ROWS; i++) {
            arrival += 2 * sheet.draws[i];
            const double start = fmax(arrival, end);
            end = start + (wrong ? 1.101 : 1.1);
            fprintf(sheet.out, "%f,%f,%f\n", kept(arrival), kept(start), kept(end));
        }
        sheet_expect(&sheet, FIXED, wrong ? VERDICT_FAIL : VERDICT_PASS,
                     wrong ? "cannot give" : NULL);
    }
}

static void random_numbers_that_come_again_fail(void **state) {
    (void)state;
    static const struct {
        size_t period, lag;
        const char *words;
    } cases[] = {{ROWS, ROWS, NULL},
                 {2500, ROWS, "come again after 2500 draws"},
                 {ROWS, 5, "not independent of arrivals: both take the same random numbers"},
                 {ROWS, 700, "not independent of arrivals: both take the same random numbers"}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        struct sheet sheet;
        sheet_open(&sheet, "arrival,start,end");
        double arrival = 0;
        double end = 0;
        for (size_t i = 0; i < ROWS; i++) {
            arrival += 2 * sheet.draws[i % cases[c].period];
            const double start = fmax(arrival, end);
            end = start + sheet.draws[i + cases[c].lag];
            fprintf(sheet.out, "%.2f,%.2f,%.2f\n", arrival, start, end);
        }
        sheet_expect(&sheet, QUEUE, cases[c].words ? VERDICT_FAIL : VERDICT_PASS, cases[c].words);
    }
}

static void a_machine_that_never_fails_is_missed(void **state) {
    (void)state;
    const char *const model = "{kind: fleet, machines: 3, repairers: 3, modules: {A: {"
                              "failure: {dist: weibull, shape: 2, scale: 4}, repair: {mean: 1}}}}";
    for (size_t machines = 2; machines <= 3; machines++) {
        struct sheet sheet;
        sheet_open(&sheet, "machine,arrival,start,end");
        for (size_t m = 0; m < machines; m++) {
            const double *draw = sheet.draws + m * ROWS;
            for (double now = 0; now < 2000; draw += 2) {
                const double failure = now + 4 * sqrt(draw[0]);
                now = failure + draw[1];
                if (now < 2000) {
                    fprintf(sheet.out, "%zu,%f,%f,%f\n", m + 1, failure, failure, now);
                }
            }
        }
        sheet_expect(&sheet, model, machines == 3 ? VERDICT_PASS : VERDICT_FAIL,
                     machines == 3 ? NULL : "one lasted more than");
    }
}

static void a_silent_source_or_a_short_pool_fails(void **state) {
    (void)state;
    struct sheet sheet;
    sheet_open(&sheet, "stage,arrival,start,end");
    for (int i = 1; i < 300; i++) {
        fprintf(sheet.out, "a,%d,%d,%f\n", 2 * i, 2 * i, 2 * i + sheet.draws[i]);
    }
    sheet_expect(&sheet,
                 "{kind: network, arrivals: {a: {dist: deterministic, mean: 2}, b: {mean: 3}}, "
                 "stations: {s: {servers: infinite}}, "
                 "stages: {a: {at: s, time: {mean: 1}}, b: {at: s, time: {mean: 1}}}}",
                 VERDICT_FAIL, "one lasted more than");

    /* Two machines take turns in one place, and the model has two places. */
    sheet_open(&sheet, "machine,arrival,start,end");
    for (int i = 1; i < 300; i++) {
        fprintf(sheet.out, "%d,%d,%d,%d\n", i % 2, 5 * i, 5 * i, 5 * i + 1);
    }
    sheet_expect(
        &sheet,
        "{kind: fleet, machines: 2, pool: 1, modules: {A: {"
        "failure: {dist: deterministic, mean: 5}, repair: {dist: deterministic, mean: 1}}}}",
        VERDICT_FAIL, "one lasted more than");
}

/* The first customer waits for an idle server, unless one was left from a warm-up. */
static void an_early_breach_passes_only_after_a_warm_up(void **state) {
    (void)state;
    for (size_t first = 1; first <= 501; first += 500) {
        struct sheet sheet;
        sheet_open(&sheet, "customer,arrival,start,end");
        double arrival = 0;
        double end = 2 * sheet.draws[0] + 0.5;
        for (size_t i = 0; i < ROWS; i++) {
            arrival += 2 * sheet.draws[i];
            const double start = fmax(arrival, end);
            end = start + sheet.draws[i + ROWS];
            fprintf(sheet.out, "%zu,%f,%f,%f\n", first + i, arrival, start, end);
        }
        sheet_expect(&sheet, QUEUE, first == 1 ? VERDICT_INCONCLUSIVE : VERDICT_PASS, NULL);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_clock_with_fewer_digits_than_are_printed_passes),
        cmocka_unit_test(random_numbers_that_come_again_fail),
        cmocka_unit_test(a_machine_that_never_fails_is_missed),
        cmocka_unit_test(a_silent_source_or_a_short_pool_fails),
        cmocka_unit_test(an_early_breach_passes_only_after_a_warm_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
