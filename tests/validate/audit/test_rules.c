/* Each rule on a log of a few rows, beside the nearest log that keeps it. */
#include "tests/validate/audit/expect.h"
#include "tests/validate/audit/models.h"

#define QUEUE "customer,arrival,start,end,outcome\n"
#define NETWORK "customer,stage,arrival,start,end,depart,outcome\n"
#define FLEET "machine,module,unit,arrival,start,end,outcome\n"

#define LINE                                                                                       \
    "{kind: network, arrivals: {cut: {rate: 1}}, stations: {saw: {servers: 2}, "                   \
    "oven: {capacity: 1}}, stages: {cut: {at: saw, time: {mean: 1}, next: dry}, "                  \
    "dry: {at: oven, time: {mean: 1}}}}"

#define RING                                                                                       \
    "{kind: network, population: {a: 1}, stations: {x: {}, y: {}}, stages: {"                      \
    "a: {at: x, time: {mean: 1}, next: b}, b: {at: y, time: {mean: 1}, next: a}}}"

static void time_runs_forwards(void **state) {
    (void)state;
    expect_rule(DESKS, NULL, QUEUE "1,1,1,2,\n2,3,2.5,4,\n", 3,
                "arrived at 3.0, but started at 2.5");
    expect_rule(DESKS, NULL, QUEUE "1,1,1,2,\n2,3,3,2.5,\n", 3, "started at 3.0, but ended at 2.5");
    expect_no_finding(DESKS, NULL, QUEUE "1,1,1,2,\n2,3,3,3,\n");
}

static void servers_are_not_exceeded(void **state) {
    (void)state;
    expect_rule(DESKS, "servers=1", QUEUE "2,2,2,5,\n1,1,1,3,\n", 2, "2 in service for 1 server");
    expect_no_finding(DESKS, "servers=1", QUEUE "2,2,3,5,\n1,1,1,3,\n");
    expect_no_finding(DESKS, "servers=1 discipline=ps", QUEUE "2,2,2,5,\n1,1,1,3,\n");
}

static void no_server_idles_unless_somebody_missing_could_hold_it(void **state) {
    (void)state;
    const char *const late = QUEUE "1,1,1,3,\n2,2,4,5,\n";
    expect_rule(DESKS, "servers=1", late, 3,
                "customer 2 waited at 3 while 1 of 1 servers stood idle");
    expect_no_finding(DESKS, "servers=2", late);
    expect_rule(DESKS, "discipline=ps", late, 3, "ps serves all at once");
}

static void the_earliest_is_served_first(void **state) {
    (void)state;
    expect_rule(DESKS, "servers=1", QUEUE "14,10,10,12.40,\n15,11.02,13,14,\n17,12,12.40,13,\n", 4,
                "line 4: customer 17 started at 12.40 while customer 15 had waited since 11.02");
    expect_no_finding(DESKS, "servers=1", QUEUE "14,10,10,12.40,\n15,11,13,14,\n17,11,12.40,13,\n");
}

static void repeats_are_counted(void **state) {
    (void)state;
    struct audit audit;
    struct error error;
    assert_ok(audit_of(DESKS, "servers=1", QUEUE "1,1,1,5,\n2,2,7,8,\n3,3,6,7,\n4,4,5,6,\n", &audit,
                       &error),
              &error);
    assert_int_equal(audit.finding_count, 1);
    assert_int_equal(audit.findings->line, 5);
    assert_int_equal(audit.findings->count, 2);
    audit_free(&audit);
}

#define RESUMED(arrival)                                                                           \
    NETWORK "1,mild,1.1,1.1,1.4,,preempted\n2,acute,1.4,1.4,3.0,,\n1,mild," arrival ",3.0,3.6,,\n"
#define REPAIRED(arrival)                                                                          \
    FLEET "1,slow,,1.1,1.1,1.4,preempted\n2,fast,,1.4,1.4,3.0,\n1,slow,," arrival ",3.0,3.6,\n"

/* The doubles on either side of 1.1 are that instant, and 1.1 + 1e-9 is another. */
static void pieces_of_a_visit_may_round_its_arrival_differently(void **state) {
    (void)state;
    const char *const one = "stations.doctors.servers=1";
    expect_no_finding(TRIAGE, one, RESUMED("1.1000000000000003"));
    expect_no_finding(TRIAGE, one, RESUMED("1.0999999999999999"));
    expect_rule(TRIAGE, one, RESUMED("1.100000001"), 4, "line 2 still has it");
    const char *const fleet =
        "{kind: fleet, machines: 2, repairers: 1, discipline: priority, order: [fast, slow], "
        "preempt: resume, "
        "modules: {fast: {failure: {mean: 2}, repair: {mean: 1}}, "
        "slow: {spares: 1, failure: {mean: 2}, repair: {mean: 1}}}}";
    expect_no_finding(fleet, NULL, REPAIRED("1.1000000000000003"));
    expect_no_finding(fleet, NULL, REPAIRED("1.0999999999999999"));
}

static void priorities_preempt(void **state) {
    (void)state;
    const char *const one = "stations.doctors.servers=1";
    const char *const yields = NETWORK "1,mild,1.0,1.0,1.4,,preempted\n2,acute,1.4,1.4,3.0,,\n"
                                       "1,mild,1.0,3.0,3.6,,\n";
    const char *const goes_on = NETWORK "1,mild,1.0,1.0,2.0,,\n2,acute,1.4,2.0,3.0,,\n";
    const char *const never = "stations.doctors.servers=1 stations.doctors.preempt=none";
    expect_no_finding(TRIAGE, one, yields);
    expect_no_finding(TRIAGE, never, goes_on);
    expect_rule(TRIAGE, one, goes_on, 3, "which it pre-empts");
    expect_rule(TRIAGE, never, yields, 2, "the model has no pre-emption");
}

static void capacity_and_patience_hold(void **state) {
    (void)state;
    expect_rule(CALLERS, "capacity=2", QUEUE "1,1,1,5,\n2,2,2,6,\n3,3,5,7,\n", 4,
                "3 present for a capacity of 2");
    expect_no_finding(CALLERS, "capacity=2", QUEUE "1,1,1,5,\n2,2,2,6,\n3,3,,,lost\n");
    expect_rule(DESKS, NULL, QUEUE "1,1,1,5,\n2,3,,,lost\n", 3, "the model has no capacity");
    expect_rule(DESKS, "servers=1", QUEUE "1,1,1,5,\n2,3,,4,abandoned\n", 3, "has no patience");
    expect_rule(CALLERS, NULL, QUEUE "1,1,1,5,\n2,3,3,4,abandoned\n", 3,
                "after its service had begun");
    expect_rule(CLOCKWORK, NULL, QUEUE "1,1,1,4,\n2,2,2,5,\n3,3,,4,abandoned\n", 4,
                "which its patience does not allow");
}

static void the_longest_blocked_gets_in(void **state) {
    (void)state;
#define BLOCKED NETWORK "1,cut,1,1,2,,\n1,dry,2,2,6,,\n"
    expect_no_finding(LINE, NULL,
                      BLOCKED "2,cut,2,2,4,6,\n3,cut,3,3,5,7,\n2,dry,6,6,7,,\n3,dry,7,7,8,,\n");
    expect_rule(LINE, NULL,
                BLOCKED "2,cut,2,2,4,7,\n3,cut,3,3,5,6,\n3,dry,6,6,7,,\n2,dry,7,7,8,,\n", 5,
                "customer 2 had been blocked since 4");
    expect_rule(LINE, NULL, BLOCKED "2,cut,2,2,4,,\n2,dry,4,,,,lost\n", 5,
                "where the model blocks");
    expect_no_finding(LINE, NULL,
                      "customer,stage,arrival,start,end\n1,cut,1,1,2\n1,dry,2,2,6\n2,cut,2,2,4\n"
                      "2,dry,6,6,7\n");
}

static void customers_follow_the_routes_and_neither_vanish_nor_double(void **state) {
    (void)state;
    expect_rule(LINE, NULL, NETWORK "1,cut,1,1,2,,\n1,cut,2,2,3,,\n", 3, "no such route");
    expect_rule(LINE, NULL, NETWORK "1,cut,1,1,2,,\n1,dry,3,3,4,,\n", 3, "vanish from cut at 2");
    expect_rule(LINE, NULL, NETWORK "1,cut,1,1,3,,\n1,dry,2,2,4,,\n", 3, "line 2 still has it");
    expect_rule(RING, NULL, NETWORK "1,a,0,0,2,,\n2,b,1,1,4,,\n", 3, "more than the population");
#define SECOND "2,cut,3,3,5,,\n3,cut,4,4,7,,\n2,dry,5,5,6,,\n3,dry,7,7,8,,\n4,cut,9,9,10,,\n"
    expect_rule(LINE, NULL, NETWORK "1,cut,1,1,2,,\n" SECOND, 2, "customer 1 vanished after cut");
    expect_no_finding(LINE, NULL, NETWORK "1,cut,1,1,2,,\n1,dry,2,2,3,,\n" SECOND);
}

static void nothing_fails_on_a_stopped_machine(void **state) {
    (void)state;
    expect_rule("plant-a", NULL, FLEET "1,A,,1,1,3,\n1,B,,2,3,4,\n", 3, "stopped for its A");
    expect_no_finding("plant-a", NULL, FLEET "1,A,,1,1,3,\n2,B,,2,3,4,\n");
    expect_no_finding("plant-b-spare", NULL, FLEET "1,B,,1,1,3,\n1,A,,2,3,4,\n");
    expect_rule("plant-a", NULL, FLEET "1,A,,1,1,2,\n2,A,,3,3,4,\n3,A,,5,5,6,\n", 4,
                "2 machines have other names");
    expect_rule("plant-b-spare", NULL, FLEET "1,B,x,1,1,3,\n1,B,x,2,3,4,\n", 3,
                "before its last repair had ended");
}

static void the_crew_follows_its_priorities(void **state) {
    (void)state;
    const char *const log = FLEET "1,A,,1,1,4,\n2,A,,2,5,6,\n3,B,,3,4,5,\n";
    expect_rule(UNEQUAL_REPAIRS, NULL, log, 4, "the A of machine 2 waited, which has priority");
    expect_no_finding(UNEQUAL_REPAIRS, "order=[B,A]", log);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(time_runs_forwards),
        cmocka_unit_test(servers_are_not_exceeded),
        cmocka_unit_test(no_server_idles_unless_somebody_missing_could_hold_it),
        cmocka_unit_test(the_earliest_is_served_first),
        cmocka_unit_test(repeats_are_counted),
        cmocka_unit_test(priorities_preempt),
        cmocka_unit_test(pieces_of_a_visit_may_round_its_arrival_differently),
        cmocka_unit_test(capacity_and_patience_hold),
        cmocka_unit_test(the_longest_blocked_gets_in),
        cmocka_unit_test(customers_follow_the_routes_and_neither_vanish_nor_double),
        cmocka_unit_test(nothing_fails_on_a_stopped_machine),
        cmocka_unit_test(the_crew_follows_its_priorities),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
