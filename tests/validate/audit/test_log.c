/* The forms in which a log may come, and the refusal of what is malformed. */
#include <stdlib.h>
#include <string.h>

#include "tests/support/load.h"
#include "tests/validate/audit/expect.h"
#include "tests/validate/audit/models.h"

#define ONE "servers=1"

/* In each, the third customer overtakes the second. */
static void every_form_of_table_gives_the_same_finding(void **state) {
    (void)state;
    static const struct {
        const char *log;
        size_t line;
    } forms[] = {
        {"arrival,start,end\n1,1,4.5\n2,5,6\n3,4.5,5", 4},
        {"\xEF\xBB\xBF"
         "Arrival;START;End\r\n1;1;4,5\r\n2;5;6\r\n3;4,5;5\r\n",
         4},
        {"Monday's log\n\n# a "
         "comment\narrival\tstart\tend\n1\t1\t4.5\n2\t5\t6\n3\t4.5\t5\n\nNotes\n",
         7},
        {"arrival start end\n  1   1   4.5\n  2   5   6\n  3   4.5 5\n", 4},
        {"| arrival | start | end |\n|---|---|---|\n| 1 | 1 | 4.5 |\n| 2 | 5 | 6 |\n| 3 | 4.5 | 5 "
         "|\n",
         5},
        {"\"\",\"customer\",\"arrival\",\"start\",\"end\"\n\"1\",\"a, b\",1,1,4.5\n"
         "\"2\",\"two\nlines\",2,5,6\n\"3\",\"c\"\"\",3,45e-1,5\n\"4\",\"d\",5.5,NA,NA\n",
         5},
        {"arrival,start,end\n0:01:00,0:01:00,0:04:30\n0:02:00,0:05:00,0:06:00\n"
         "0:03:00,0:04:30,0:05:00\n",
         4},
        {"arrival,start,end\n2024-03-01T23:58Z,2024-03-01T23:58Z,2024-03-02T01:01+01:00\n"
         "2024-03-01T23:59Z,2024-03-02T00:02Z,2024-03-02T00:03Z\n"
         "2024-03-02T00:00Z,2024-03-02T00:01Z,2024-03-02T00:02Z\n",
         4},
        {"arrival,start,end\n3/10/24 9:00,3/10/24 9:00,3/12/24 21:00\n"
         "3/11/24 9:00,3/13/24 9:00,3/14/24 9:00\n3/12/24 9:00,3/12/24 21:00,3/13/24 9:00\n",
         4},
        {"name,start_time,end_time,activity_time,resource,replication\n"
         "c0,1,4.5,3.5,desk,1\nc2,3,5,0.5,desk,1\nc1,2.001,6,1,desk,1\nc3,5.5,NA,NA,desk,1\n",
         3},
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        expect_rule(DESKS, ONE, forms[i].log, forms[i].line, "fcfs takes the earlier");
    }
}

static void runs_are_kept_apart(void **state) {
    (void)state;
    expect_no_finding(DESKS, ONE, "run,customer,arrival,start,end\na,1,1,1,3\nb,1,2,2,4\n");
    expect_rule(DESKS, ONE, "customer,arrival,start,end\n1,1,1,3\n1,2,2,4\n", 3, "a column 'run'");
}

static void ciw_names_its_stages_by_node_and_class(void **state) {
    (void)state;
    expect_no_finding(TRIAGE, "stations.doctors.servers=1",
                      "id_number,customer_class,node,arrival_date,service_start_date,"
                      "service_end_date,exit_date,record_type\n"
                      "1,mild,1,1.0,1.0,nan,1.4,interrupted service\n"
                      "2,acute,1,1.4,1.4,3.0,3.0,service\n1,mild,1,1.0,3.0,3.6,3.6,service\n"
                      "3,acute,1,3.7,3.7,,,incomplete\n");
}

static void a_malformed_row_is_refused_with_its_line(void **state) {
    (void)state;
#define GOOD "arrival,start,end,outcome\n1,1,2,\n"
    static const struct {
        const char *model, *log, *words;
    } cases[] = {
        {DESKS, GOOD "3,3,soon,\n", "log:3: end: expected a time, not 'soon'"},
        {DESKS, GOOD "3,3\n", "log:3: the row ends after 2"},
        {DESKS, GOOD "oops\n", "log:3: the row ends after 1"},
        {DESKS, GOOD "3,3,4,,5\n", "log:3: 5 cells under 4 headers"},
        {DESKS, GOOD ",3,4,\n", "log:3: arrival: the cell is empty"},
        {DESKS, GOOD "3,,4,\n", "log:3: start: the cell is empty"},
        {DESKS, GOOD "3,3,inf,\n", "log:3: end: expected a time"},
        {DESKS, GOOD "3,3,4,done\n", "log:3: outcome: expected served"},
        {DESKS, GOOD "3,3,4,\"open\n", "log:3: a quotation mark"},
        {DESKS, GOOD "3,3,2024-03-01 10:00,\n", "log:3: end: expected a number like"},
        {DESKS, GOOD "\nwords\n3,3,4,\n", "log:4: expected a row"},
        {DESKS, "arrival,start,end\n", "has no visits"},
        {DESKS, "", "empty"},
        {DESKS, "arival,start,end\n1,1,2\n", "--column 'arival=arrival'"},
        {TRIAGE, GOOD, "no column is named 'stage'"},
        {TRIAGE, "stage,arrival,start,end\nmold,1,1,2\n", "did you mean 'mild'?"},
        {FORK, "stage,arrival,start,end\nsort,1,1,2\n", "no column is named 'customer'"},
        {WARM_SPARES, "machine,module,arrival,start,end\n1,pump,1,1,2\n", "a column 'unit'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct audit audit;
        struct error error;
        assert_int_equal(audit_of(cases[i].model, NULL, cases[i].log, &audit, &error),
                         STATUS_BAD_INPUT);
        assert_contains(error.message, cases[i].words);
        audit_free(&audit);
    }
}

/* The reader takes 4 MiB at a time. */
static void lines_are_counted_across_blocks(void **state) {
    (void)state;
    enum {
        ROWS = 30000
    };
    char *log = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&log, &size);
    assert_non_null(out);
    fputs("customer,arrival,start,end,remark\r\n", out);
    for (int i = 1; i <= ROWS; i++) {
        fprintf(out, "\"c%d\",%d,%d,%d,%0300d\r\n", i, 3 * i, 3 * i, 3 * i + (i < ROWS ? 3 : -1),
                0);
    }
    fclose(out);
    expect_rule("{kind: queue, arrivals: {dist: deterministic, mean: 3}, service: {mean: 2}}", NULL,
                log, ROWS + 1, "customer c30000 started at 90000");
    free(log);
}

struct attempt {
    struct model model;
    const char *log;
};

static enum status attempt_audit(void *context) {
    const struct attempt *attempt = context;
    struct audit audit;
    struct error error;
    const enum status status =
        audit_text(&attempt->model, "log", attempt->log, strlen(attempt->log),
                   &(struct audit_options){.alpha = 0.001}, &audit, &error);
    assert_true(status != STATUS_OK || audit.verdict == VERDICT_FAIL);
    audit_free(&audit);
    return status;
}

static void running_out_of_memory_is_reported(void **state) {
    (void)state;
    const char *const cases[][2] = {
        {FORK, "customer,stage,arrival,start,end\n1,sort,1,1,2\n1,box,2,2,3\n"},
        {POOL, "machine,module,arrival,start,end\n1,engine,1,1,3\n1,tyre,2,2,4\n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct attempt attempt = {.log = cases[i][1]};
        struct error error;
        assert_ok(load_model(cases[i][0], NULL, &attempt.model, &error), &error);
        fail_each_allocation(attempt_audit, &attempt);
        model_free(&attempt.model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_of_table_gives_the_same_finding),
        cmocka_unit_test(runs_are_kept_apart),
        cmocka_unit_test(ciw_names_its_stages_by_node_and_class),
        cmocka_unit_test(a_malformed_row_is_refused_with_its_line),
        cmocka_unit_test(lines_are_counted_across_blocks),
        cmocka_unit_test(running_out_of_memory_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
