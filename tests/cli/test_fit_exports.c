/* Samples as spreadsheets, databases and data frames export them. */
#include "tests/support/program.h"

/* Six times with the sum 16.08 and the mean 2.68. */
#define JOBS "J1,0.51\nJ2,1.27\nJ3,7.03\nJ4,2.52\nJ5,4.01\nJ6,0.74\n"
#define NAMES "Ann,0.51\nMax,1.27\nAnn,7.03\nMin,2.52\nMax,4.01\nMin,0.74\n"
#define LIST "0.51\n1.27\n7.03\n2.52\n4.01\n0.74\n"

static struct outcome fit_text(const char *text, const char *options) {
    program_write("times.txt", text);
    return program_run("cat $WORK/times.txt >&2; trivet fit $WORK/times.txt --method least-squares "
                       "--format json %s",
                       options);
}

static void assert_read(const char *text, const char *options, int count, double mean,
                        const char *remark) {
    struct outcome outcome = fit_text(text, options);
    assert_exit(&outcome, 0);
    assert_contains(outcome.err, remark);
    json_t *json = program_json(&outcome);
    assert_int_equal(json_integer_value(json_at(json, "count")), count);
    assert_close(json_number_value(json_at(json, "mean")), mean, 1e-12);
    json_decref(json);
    outcome_free(&outcome);
}

/* Each holds 3, 1, 7, 2 and 4.5 of its first unit. */
static void a_format_in_the_header_decides(void **state) {
    (void)state;
    static const struct {
        const char *text, *options, *remark;
        double factor;
    } files[] = {
        {"Duration (dd:hh:mm)\n00:03:00\n00:01:00\n00:07:00\n00:02:00\n00:04:30\n", "", "is hours",
         1},
        {"Downtime (d:hh)\n3:00\n1:00\n7:00\n2:00\n4:12\n", "", "is hours", 24},
        {"Duration (hh.mm)\n3.00\n1\n7.00\n2.00\n4.3\n", "", "is hours", 1},
        {"Duration (HHMM)\n0300\n0100\n0700\n200\n0430\n", "", "is hours", 1},
        {"id;talk (mm,ss)\nA;3,00\nB;1,00\nC;7,00\nD;2,00\nE;4,30\n", "", "is minutes", 1},
        {"Duration (h.hh)\n3.00\n1.00\n7.00\n2.00\n4.50\n", "", "title", 1},
        {"a (HHMM),b (HHMM)\n0845,1145\n0950,1050\n0100,0800\n1010,1210\n0745,1215\n",
         "--column 1..2", "is hours", 1},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_read(files[i].text, files[i].options, 5, 3.5 * files[i].factor, files[i].remark);
    }
}

static void summaries_are_left_out_and_named(void **state) {
    (void)state;
    static const char *const files[][2] = {
        {"job,hours\n" JOBS "All,2.9\n", "line 8 'All'"},
        {",hours\n" JOBS ",16.09\n", "line 8 '16.09'"},
        {"who,hours\n" NAMES "Gesamt,16.08\n", "line 8 'Gesamt'"},
        {"who,hours\n" NAMES, "one whole time"},
        {"job,hours\nAlle,16.08\n" JOBS, "line 2 'Alle'"},
        {"job,hours\n" JOBS "Count,6\nMedian,1.9\nMax,7.03\nStDev,2.5\n", "line 11 'StDev'"},
        {"job,hours\n" JOBS "Anzahl,6\nMittelwert,2.68\nStabw,2.5\n", "line 10 'Stabw'"},
        {"m,hours\nSaw,0.51\nSaw,1.27\nSaw,7.03\nSaw "
         "Ergebnis,8.81\nMill,2.52\nMill,4.01\nMill,0.74\n"
         "Mill Ergebnis,7.27\nGesamtergebnis,16.08\n",
         "line 5 'Saw Ergebnis', line 9 'Mill Ergebnis', line 10"},
        {"job,hours\nJ1,0.51\nJ2,1.27\nJ3,7.03\nAverage for May,2.94\nJ4,2.52\nJ5,4.01\nJ6,0.74\n"
         "Average for June,2.42\n",
         "line 5 'Average for May', line 9"},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_read(files[i][0], "", 6, 2.68, files[i][1]);
    }
    assert_read(LIST "16.08\n", "--column 1", 7, 2 * 16.08 / 7, "Line 7 is taken for a time");
}

static void what_is_in_doubt_is_asked(void **state) {
    (void)state;
    static const char *const files[][2] = {
        {LIST "16.08\n", "equals the sum"},
        {LIST "2.6800\n", "equals the mean"},
        {"job,hours\n" JOBS "Spitze,9.5\n", "labelled unlike"},
        {"job,hours\n" JOBS "Average,2.68\nP90,5.5\n", "below a total"},
        {",x\ncount,40\nmean,4.5\nstd,2.1\nmin,0.6\n25%,2.9\n50%,4.1\n75%,5.8\nmax,11\n",
         "every row is a total"},
        {"Duration (hh.mm)\n3.00\n1.75\n7.00\n2.00\n4.30\n", "1.75 is not in the format"},
        {"Duration (dd:hh:mm)\n00:03:00\n00:41:00\n00:07:00\n", "not in the header's format"},
        {"Duration [h]:mm\n" LIST, "cells do not have"},
        {"Start (HHMM)\n0813\n1842\n0605\n1210\n0930\n", "times of day"},
        {"# in hh.mm\n3.00\n1.15\n7.00\n2.00\n4.30\n", ":1: this line spells"},
        {"duration\n0300\n0115\n0700\n1200\n0430\n", "run together"},
        {"1.05 2.17 3.41 1.33 2.58 4.12 1.47 3.09 2.36 5.21 1.14 2.44 3.52 4.38 1.29 2.03 3.18 "
         "1.56 4.07 2.31 1.42 6.11\n",
         "never reach .60"},
        {"duration (mm:ss)\n4:17:00\n25:13:00\n3:05:00\n", "a spreadsheet added"},
        {"duration (days)\n00:04:17\n01:13:00\n00:03:05\n", "names days"},
        {"key,duration\nA-1,1d 2h\nA-2,3h\nA-3,2d 7h\n", "working days"},
        {"job;seconds\nJ1;856\nJ2;1.408\nJ3;2.100\nJ4;312\nJ5;1.017\n", "thousands"},
        {"job,hours\n" JOBS "J7,9999\n", "unknown value"},
        {"duration,UoM\n3.5,STD\n1.5,TAG\n7,STD\n2,STD\n4,STD\n", "vary their unit"},
        {"duration,x\n3.5,STD\n15,MIN\n7,STD\n2,STD\n4,STD\n", "vary their unit"},
        {"x,y\n3.5,heures\n200,mn\n4,heures\n260,mn\n5,heures\n310,mn\n", "as units would"},
        {"name,x\nwait_time,3.5\nservice_time,1\nwait_time,7\nservice_time,2\n", "they measure"},
        {"status,hours\nClosed,3.5\nSolved,1\nOpen,7\nClosed,2\nClosed,4\n", "unfinished"},
        {"order,hours\nW1,3.5\nW1,3.5\nW1,3.5\nW2,1\nW3,7\nW3,7\nW4,2\nW5,4\nW5,4\nW6,9\n",
         "repeat one time"},
        {"F/S,hours\nF,0.5\nF,1.25\nS,7\nF,2.5\nS,4\nTotal,15.25\n", "censor"},
        {"created,due\n2024-03-01 10:00,2024-03-01 14:00\n2024-03-02 10:00,2024-03-02 18:00\n",
         "a plan"},
        {"a,b\n2024-03-01 10:00,9999-12-31 00:00\n2024-03-02 10:00,2024-03-02 18:00\n",
         "code for no date"},
        {"a,b\n2024-03-01,2024-03-01 14:00\n2024-03-02,2024-03-02 18:00\n", "no time of day"},
        {"a,b_utc\n2024-03-01 10:00,2024-03-01 14:00\n2024-03-02 10:00,2024-03-02 18:00\n",
         "time zone"},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        struct outcome outcome = fit_text(files[i][0], "");
        assert_exit(&outcome, 2);
        assert_contains(outcome.err, files[i][1]);
        outcome_free(&outcome);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_format_in_the_header_decides),
        cmocka_unit_test(summaries_are_left_out_and_named),
        cmocka_unit_test(what_is_in_doubt_is_asked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
