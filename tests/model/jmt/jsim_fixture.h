/* Small JSIM files with the classes a and b. */
#ifndef TESTS_MODEL_JMT_JSIM_FIXTURE_H
#define TESTS_MODEL_JMT_JSIM_FIXTURE_H

#define ENTRY(type, inside)                                                                        \
    "<subParameter classPath='jmt." type "' name='e'>" inside "</subParameter>"
#define VALUE(name, value)                                                                         \
    "<subParameter classPath='x' name='" name "'><value>" value "</value></subParameter>"
#define BOTH(a, b) "<refClass>a</refClass>" a "<refClass>b</refClass>" b
#define ARRAY(name, a, b)                                                                          \
    "<parameter array='true' classPath='x' name='" name "'>" BOTH(a, b) "</parameter>"
#define COUNT(name, value)                                                                         \
    "<parameter classPath='x' name='" name "'><value>" value "</value></parameter>"
#define SECTION(type, inside) "<section className='" type "'>" inside "</section>"

#define DISTRIBUTION(type, values) ENTRY(type, "") ENTRY(type "Par", values)
#define TIME(type, values) ENTRY("ServiceTimeStrategy", DISTRIBUTION(type, values))
#define RATE(rate) TIME("Exponential", VALUE("lambda", rate))
#define NO_ARRIVALS ENTRY("ServiceTimeStrategy", "<value>null</value>")

#define RANDOM ENTRY("RandomStrategy", "")
#define CHANCE(node, chance)                                                                       \
    ENTRY("EmpiricalEntry", VALUE("stationName", node) VALUE("probability", chance))
#define CHANCES(chances) ENTRY("EmpiricalStrategy", ENTRY("EmpiricalEntry", chances))
#define ROUTER(a) SECTION("Router", ARRAY("RoutingStrategy", a, RANDOM))

#define BUFFER(size, rule, put, more)                                                              \
    SECTION("Queue",                                                                               \
            COUNT("size", size)                                                                    \
                ARRAY("dropStrategies", VALUE("r", rule),                                          \
                      VALUE("r", rule)) "<parameter classPath='jmt.FCFSstrategy' "                 \
                                        "name='FCFSstrategy'/>" more ARRAY(                        \
                                            "QueuePutStrategy", ENTRY(put, ""), ENTRY(put, "")))
#define ROOM(size, rule) BUFFER(size, rule, "TailStrategy", "")
#define FCFS ROOM("-1", "drop")
#define SERVERS(type, count, a, b)                                                                 \
    SECTION(type, COUNT("maxJobs", count) ARRAY("ServiceStrategy", a, b))
#define SERVER(a) SERVERS("Server", "1", a, RATE("1"))

#define NODE(name, sections) "<node name='" name "'>" sections "</node>"
#define SOURCE(a, b)                                                                               \
    NODE("in", SECTION("RandomSource", ARRAY("ServiceStrategy", a, b))                             \
                   SECTION("ServiceTunnel", "") ROUTER(RANDOM))
#define SINK NODE("out", SECTION("JobSink", ""))
#define QUEUE(name, buffer, servers) NODE(name, buffer servers ROUTER(RANDOM))
#define DELAY(name, a, b) QUEUE(name, FCFS, SECTION("Delay", ARRAY("ServiceStrategy", a, b)))
#define ROW(a, b) ENTRY("Float", BOTH(VALUE("cell", a), VALUE("cell", b)))
#define SWITCH(name, a, b) QUEUE(name, FCFS, SECTION("ClassSwitch", ARRAY("matrix", a, b)))
#define LINK(from, to) "<connection source='" from "' target='" to "'/>"

#define OPEN                                                                                       \
    "<userClass name='a' type='open' priority='1'/><userClass name='b' type='open' priority='2'/>"
#define CLOSED(a, b)                                                                               \
    "<userClass name='a' type='closed' customers='" a "' referenceSource='d'/>"                    \
    "<userClass name='b' type='closed' customers='" b "' referenceSource='d'/>"

/* The parts of a model with one queue `q`: after a source, or in a loop with a delay `d`. */
#define LINE(a, b, buffer, servers)                                                                \
    OPEN SOURCE(a, b), QUEUE("q", buffer, servers), SINK LINK("in", "q") LINK("q", "out")
#define LOOP(a, b, buffer, servers)                                                                \
    CLOSED(a, b)                                                                                   \
    DELAY("d", RATE("0.1"), RATE("0.1")), QUEUE("q", buffer, servers), LINK("d", "q") LINK("q", "d")
#define MM1 LINE(RATE("0.5"), NO_ARRIVALS, FCFS, SERVER(RATE("1")))

#define FIELD(name, value) "<field name='" name "' value='" value "'/>"
#define WHAT_IF(type, to, steps, fields)                                                           \
    "<jmodel><parametric enabled='true' classPath='jmt." type                                      \
    "ParametricAnalysis'>" FIELD("To", to) FIELD("Steps", steps) fields "</parametric></jmodel>"

enum {
    JSIM_PARTS = 8
};

struct jsim_fixture {
    char text[16384];
};

/* `parts` are those of <sim>, and end with NULL. `after` follows it. */
struct jsim_fixture jsim_fixture(const char *const *parts, const char *after);
#define JSIM(after, ...) jsim_fixture((const char *const[]){__VA_ARGS__, NULL}, after)

#endif
