/* Tables as pandas, R and maintenance logs write them. */
#include <string.h>

#include "tests/support/program.h"

#define TABLES "tests/data/tables/"

static void assert_sample(const char *path, const char *options, int count, double mean,
                          const char *unit) {
    struct outcome outcome = program_run(
        "cat %s >&2; trivet fit %s --method least-squares --format json %s", path, path, options);
    assert_exit(&outcome, 0);
    json_t *json = program_json(&outcome);
    if (json_integer_value(json_at(json, "count")) != count) {
        fail_msg("not %d times: %s", count, outcome.err);
    }
    assert_close(json_number_value(json_at(json, "mean")), mean, 2e-6);
    assert_string_equal(
        json_object_get(json, "unit") ? json_string_value(json_at(json, "unit")) : "", unit);
    json_decref(json);
    outcome_free(&outcome);
}

static void saved_logs_give_their_times(void **state) {
    (void)state;
    assert_sample(TABLES "sample.pandas.csv", "", 23, 6.47, "");
    assert_sample(TABLES "sample.r.csv", "", 30, 5.10767, "");
    assert_sample(TABLES "sample.clock.csv", "", 30, 5.10056, "hours");
    assert_sample(TABLES "sample.stamps.csv", "", 30, 5.10778, "hours");
}

/* Each holds 3, 1, 7, 2 and 4.5, or whole numbers with the same mean to within the factor. */
static void every_form_gives_the_same_times(void **state) {
    (void)state;
    static const struct {
        const char *text, *options, *unit;
        double factor;
    } files[] = {
        {",0\n0,3.0\n1,1.0\n2,7.0\n3,2.0\n4,4.5\n", "", "", 1},
        {",0\n0,6\n1,2\n2,14\n3,4\n4,9\n", "", "", 2},
        {"0\n3.0\n1.0\n7.0\n2.0\n4.5\n", "", "", 1},
        {"0,3.0\n1,1.0\n2,\n3,7.0\n4,2.0\n5,4.5\n", "", "", 1},
        {",x\n0,\n4,6\n5,2\n9,14\n11,4\n12,9\n", "", "", 2},
        {",Unnamed: 0,machine,x\n0,0,4,3\n1,1,2,1\n2,2,4,7\n3,3,1,2\n4,4,9,4.5\n", "", "", 1},
        {"     x\n0  3.0\n1  1.0\n2  7.0\n3  2.0\n4  4.5\n", "", "", 1},
        {"\"\",\"x\"\n\"1\",NA\n\"2\",3\n\"3\",1\n\"4\",7\n\"5\",2\n\"6\",4.5\n", "", "", 1},
        {"\"\";\"x\"\n\"1\";3\n\"2\";1\n\"3\";7\n\"4\";2\n\"5\";4,5\n", "", "", 1},
        {"\"x\"\n\"1\" 3\n\"2\" 1\n\"3\" NA\n\"4\" 7\n\"5\" 2\n\"6\" 4.5\n", "", "", 1},
        {"\"x\"\n\"1\" 300\n\"2\" 100\n\"3\" 700\n\"4\" 200\n\"5\" 450\n", "", "", 100},
        {"\"x\"\n\"1\",6\n\"2\",2\n\"3\",14\n\"4\",4\n\"5\",9\n", "", "", 2},
        {"\"x\"\nNA\n3\n1\n7\n2\n4.5\n", "", "", 1},
        {"\"machine\" \"hours\"\n\"1\" 8 3\n\"2\" 2 1\n\"4\" 8 7\n\"7\" 5 2\n\"8\" 1 4.5\n", "", "",
         1},
        {"Anlage Nr;minutes\n8;6\n2;2\n8;14\n5;4\n1;9\n", "", "", 2},
        {"who,hours\nA,\nB,3\nC,1\nD,7\nE,2\nF,4.5\n", "", "", 1},
        {"date,hours\n2024-03-01,3\n2024-03-02,1\n2024-03-02,7\n2024-03-05,2\n2024-03-09,4.5\n", "",
         "", 1},
        {"Repair times 2024-03-01\n3 1 7 2 4.5\n", "", "", 1},
        {"machine,repair time\n4,3:00\n2,1:00\n4,7:00\n1,2:00\n7,4:30\n", "", "hours", 1},
        {"date,downtime\n2024-03-01,3:00\n2024-03-02,1:00\n2024-03-02,7:00\n2024-03-05,2:00\n"
         "2024-03-09,4:30\n",
         "", "hours", 1},
        {"hours\n1\n2\n3\n4.5\n7\n", "", "", 1},
        {",hours\n1,1\n3,2\n0,3\n4,4.5\n2,7\n", "", "", 1},
        {"machine,hours\n2,1\n1,2\n4,3\n7,4.5\n4,7\n", "--column hours", "", 1},
        {"3:00\n1:00\n7:00\n2:00\n4:30\n", "", "hours", 1},
        {"id,wait (mm:ss)\n4,3:00\n2,1:00\n4,0:07:00\n1,2:00\n7,4:30\n", "", "minutes", 1},
        {",0\n0,0 days 03:00:00\n1,0 days 01:00:00\n2,0 days 07:00:00\n3,NaT\n4,0 days "
         "02:00:00\n5,0 days 04:30:00\n",
         "", "hours", 1},
        {"1 day, 6:00:00\n10:00:00\n2 days, 22:00:00\n20:00:00\n1 day, 21:00:00\n", "", "hours",
         10},
        {"machine,x\n4,3h\n2,60 min\n4,PT7H\n1,2 hours\n7,4h 30m\n", "", "hours", 1},
        {"a,b\n10,13\n20,21\n30,37\n40,42\n50,54.5\n", "--column a..b", "", 1},
        {"8,2024-03-31T00:30+01:00,2024-03-31T04:30+02:00\n"
         "2,2024-02-29T23:30:00Z,2024-03-01T00:30:00Z\n"
         "8,2024-04-01 10:00 CEST,2024-04-01 15:00 UTC\n"
         "5,2024-04-02 10:00:00.5 -0500,2024-04-02 17:00:00.5+00\n"
         "1,2024-04-03 10:00 IST,2024-04-03 14:30 IST\n3,2024-04-04 10:00Z,\n",
         "--column 2..3", "hours", 1},
        {"from,to\n3/1/24 11:00 PM,3/2/24 2:00 AM\n3/13/24 11:00 AM,3/13/24 12:00 PM\n"
         "3/14/24 12:00 AM,3/14/24 7:00 AM\n3/15/24 1:00,3/15/24 3:00\n"
         "3/16/24 1:00,3/16/24 5:30\n",
         "", "hours", 1},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        program_write("times.txt", files[i].text);
        assert_sample("$WORK/times.txt", files[i].options, 5, 3.5 * files[i].factor, files[i].unit);
    }
}

static void assert_asks(const char *text, const char *message) {
    program_write("times.txt", text);
    struct outcome outcome = program_run("cat $WORK/times.txt; trivet fit $WORK/times.txt");
    assert_exit(&outcome, 2);
    assert_contains(outcome.err, message);
    outcome_free(&outcome);
}

static void a_doubt_is_a_question(void **state) {
    (void)state;
    static const char *const files[][2] = {
        {"machine,repair\n4,3 Std\n2,1 Std\n4,7 Std\n1,2 Std\n7,4 Std\n", "starts '3 Std'"},
        {"machine,repair time\n4,\n2,\n4,\n1,\n7,\n", "--column"},
        {",x\n0,\n1,\n2,\n3,\n4,\n", "--column"},
        {"machine\n4\n2\n4\n1\n7\n", "do not look like times"},
        {"0,1\n4,3.5\n5,1.5\n4,7.5\n7,2.5\n1,9.5\n", "start it with #"},
        {"4;2;30\n5;1;12\n4;3;7\n7;2;45\n1;1;9\n", "--column"},
        {"press,who\n4,A\n2,B\n4,C\n1,D\n7,E\n", "not plainly"},
        {"machine,hours\n4,NA\n2,NA\n4,NA\n1,NA\n7,NA\n", "--column"},
        {",machine\n0,4\n1,2\n2,4\n3,1\n4,7\n", "not clear"},
        {"Dauer,Kosten\n4,3.5\n2,1.5\n4,7.5\n1,2.5\n7,4.5\n", "not clear"},
        {"4,3.5\n2,1.5\n4,7.5\n1,2.5\n7,4.5\n", "--column"},
        {"hour,wait\n9,30\n14,12\n9,7\n11,45\n16,9\n", "not clear"},
        {"time_zone,talk\n4,30\n2,12\n4,7\n1,45\n7,9\n", "not clear"},
        {"machine down,load\n30,3.5\n12,1.5\n7,7.5\n45,2.5\n9,4.5\n", "not clear"},
        {"minutes per repair,weight\n30,3.5\n12,1.5\n7,7.5\n45,2.5\n9,4.5\n", "not clear"},
        {"Arrival time,Service\n08:15,30\n09:30,12\n11:00,7\n12:10,45\n15:45,9\n", "not clear"},
        {"installed,failed,repair\n2021-03-01,2024-03-04,30\n2022-05-02,2024-03-09,12\n",
         "not clear"},
        {"duration,unit\n30,min\n1.5,h\n7,min\n2,days\n9,min\n", "vary their unit"},
        {"4;30\n2;1\n4;7\n1;20\n7;4\n", "--column"},
        {"machine,start\n4,08:15\n2,09:30\n4,11:00\n1,12:10\n7,15:45\n", "--column"},
        {"machine,failed\n4,2024-03-01 08:15\n2,2024-03-02 09:30\n4,2024-03-03 11:00\n",
         "--column"},
        {"2024-03-01 08:15\n2024-03-02 09:30\n2024-03-03 11:00\n", "a start and an end"},
        {"59:10\n1:02:03\n12:00\n13:00\n14:00\n", "h:mm or mm:ss"},
        {"a,b\n01/02/2024 23:00,02/02/2024 01:00\n03/02/2024 10:00,03/02/2024 11:00\n",
         "day or the month"},
        {"a,b\n2024-03-01 10:00,2024-03-01 09:00\n2024-03-02 10:00,2024-03-02 11:00\n",
         "before its start"},
        {"a,b\n2024-03-01 10:00Z,2024-03-01 12:00\n2024-03-02 10:00,2024-03-02 11:00\n",
         "time zone"},
        {"a,b\n2024-02-30 10:00,2024-03-01 12:00\n2024-03-02 10:00,2024-03-02 11:00\n2024-03-03 "
         "10:00,2024-03-03 11:00\n",
         ":2: '2024-02-30 10:00'"},
        {"4:71\n3:00\n1:00\n7:00\n2:00\n4:30\n", "'4:71'"},
        {"A,4.2x\nB,3\nC,1\nD,7\nE,2\nF,4.5\n", "'4.2x'"},
        {"1,oops\n2,3\n3,1\n4,7\n5,2\n6,4.5\n", "no header"},
        {"id,hours\n1,oops\n2,3\n3,1\n4,7\n5,2\n6,4.5\n", "'oops'"},
        {"who,hours\nA,4.2x\nB,3\nC,1\nD,7\nE,2\nF,4.5\n", "'4.2x'"},
        {"who,hours\nA,oops\nB,3\nC,1\nD,7\nE,2\nF,4.5\n", "no header"},
        {"1.5 hours\n3\n1\n7\n2\n4.5\n", "'1.5 hours'"},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_asks(files[i][0], files[i][1]);
    }
}

static void a_rival_column_or_a_clock_is_a_question(void **state) {
    (void)state;
    static const char *const files[][2] = {
        {"job,rate ($/hr),repair\n1,40.7,60\n2,80.8,27\n3,55.1,9\n", "(candidates: 2, 3)"},
        {"machine,calls/min,wait\na,6,60\nb,3,27\nc,8,9\n", "(candidates: 2, 3)"},
        {"machine,uptime %,repair\na,40.7,60\nb,80.8,27\nc,55.1,9\n", "(candidates: 2, 3)"},
        {"tool,diameter_mm,service\na,40.7,60\nb,80.8,27\nc,55.1,9\n", "(candidates: 2, 3)"},
        {"Job,Repair,Labour hours rate\n1,60,40.7\n2,27,80.8\n3,9,55.1\n", "(candidates: 2, 3)"},
        {"machine,operating hours,repair\n6,6007,60\n3,3014,27\n4,911,9\n", "(candidates: 2, 3)"},
        {"week,availability\n1,40.7\n2,80.8\n3,55.1\n", "(candidates: 1, 2)"},
        {"machine 1,load\n60,40.7\n27,80.8\n9,55.1\n", "(candidates: 1, 2)"},
        {"load,repair\n40.7,etwa 60\n80.8,etwa 27\n55.1,etwa 9\n", "(candidates: 1, 2)"},
        {"Date,Shift hours,Stoppage\n2025-03-13,10,60\n2025-03-14,8,27\n2025-03-15,12,9\n",
         "not clear"},
        {"Start date,End date,Repair\n2025-03-13,2025-03-13,60\n2025-03-14,2025-03-15,27\n",
         "not clear"},
        {"Start date,From,End date,To\n2025-03-13,0813,2025-03-13,1410\n"
         "2025-03-14,1842,2025-03-15,0122\n",
         "--column"},
        {"Arrival time,Customer\n08:13,1\n18:42,2\n06:05,3\n", "times of day"},
        {"Failure time,Machine\n0813,6\n1842,3\n0605,4\n", "times of day"},
        {"Arrival (hh:mm)\n08:13\n18:42\n06:05\n", "times of day"},
        {"Date,Failure time,Machine\n2025-03-13,08:13,6\n2025-03-14,18:42,3\n", "times of day"},
        {"Datum,Machine\n45001.9,6\n45002.8,3\n45010.1,4\n45022.5,6\n45040.2,1\n", "of a clock"},
        {"Datum,Machine\n45022.5,6\n45002.8,3\n45010.1,4\n45001.9,6\n45040.2,1\n", "of a clock"},
        {"who,hour meter\nP1,990.5\nP2,71\nP1,1640.2\nP3,333\nP1,2120\n", "of a clock"},
        {"machine,uptime %\nA,90.5\nB,71\nC,64.2\nD,83\nE,92\n", "not plainly"},
        {"machine,SLA hours\nA,90.5\nB,71\nC,64.2\nD,83\nE,92\n", "not plainly"},
        {"machine,Length (mm)\nA,90.5\nB,71\nC,64.2\nD,83\nE,92\n", "not plainly"},
        {"machine,parts/hour\nA,90.5\nB,71\nC,64.2\nD,83\nE,92\n", "not plainly"},
        {"job,repair (€)\n1,90.5\n2,71\n3,64.2\n4,83\n5,92\n", "not plainly"},
        {"who,Engine hours\nA,990.5\nB,871\nC,640.2\nD,333\nE,120\n", "of a clock"},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_asks(files[i][0], files[i][1]);
    }
}

static void expect(const char *line, int status, const char *text) {
    struct outcome outcome = program_run("%s", line);
    assert_exit(&outcome, status);
    assert_contains(outcome.out, text);
    outcome_free(&outcome);
}

static void check_reads_what_r_writes(void **state) {
    (void)state;
    static const char *const writers[] = {"cat", "sed 's/,/;/g; s/\\./,/g'",
                                          "sed '1s/^\"\",//; s/,/ /g'"};
    for (size_t i = 0; i < COUNT_OF(writers); i++) {
        struct outcome outcome = program_run(
            "%s " TABLES
            "workshop.r.csv >$WORK/r.csv; trivet check data/models/workshop.yaml $WORK/r.csv",
            writers[i]);
        assert_exit(&outcome, 0);
        assert_contains(outcome.out, "5 of 5");
        outcome_free(&outcome);
    }
}

static void odd_names_come_back_from_csv_and_reach_a_command(void **state) {
    (void)state;
    expect("cd $WORK; trivet example depot-simple | sed 's/running/\"=run\"/g' >m.yaml; "
           "trivet solve m.yaml --format csv >m.csv; grep -q \"'=run\" m.csv && trivet check "
           "m.yaml m.csv",
           0, "Verdict: pass");
    program_write("pump.yaml", "kind: fleet\nmachines: 1\nmodules:\n  oil pump: {failure: {mean: "
                               "3}, repair: {mean: 0.25}}\n");
    expect("trivet check $WORK/pump.yaml --exact --run 'echo response_time={modules.oil "
           "pump.repair.mean}' ",
           0, "Verdict: pass");
}

static void junit_has_the_reason_as_text(void **state) {
    (void)state;
    program_write("r.csv", "availability\n0.6678\n0.123\n");
    expect("trivet check data/models/workshop.yaml $WORK/r.csv --exact --format junit", 1,
           " (2)\">");
    expect("trivet check data/models/workshop.yaml $WORK/r.csv --exact --format junit | grep -o "
           "'\">[^<]*0\\.123[^<]*</failure>'",
           0, "</failure>");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(saved_logs_give_their_times),
        cmocka_unit_test(every_form_gives_the_same_times),
        cmocka_unit_test(a_doubt_is_a_question),
        cmocka_unit_test(a_rival_column_or_a_clock_is_a_question),
        cmocka_unit_test(check_reads_what_r_writes),
        cmocka_unit_test(odd_names_come_back_from_csv_and_reach_a_command),
        cmocka_unit_test(junit_has_the_reason_as_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
