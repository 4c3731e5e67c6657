/* Small JMVA files with the classes a and b. */
#ifndef TESTS_MODEL_JMT_FIXTURE_H
#define TESTS_MODEL_JMT_FIXTURE_H

#define CLASSES(a, b)                                                                              \
    "<closedclass name='a' population='" a "'/><closedclass name='b' population='" b "'/>"

#define VISITED(open, close, name, a, b, visits_of_a)                                              \
    "<" open " name='" name "'><servicetimes><servicetime customerclass='a'>" a "</servicetime>"   \
    "<servicetime customerclass='b'>" b "</servicetime></servicetimes><visits>"                    \
    "<visit customerclass='a'>" visits_of_a                                                        \
    "</visit><visit customerclass='b'>1</visit></visits></" close ">"

#define STATION(open, close, name, a, b) VISITED(open, close, name, a, b, "1")
#define CREW STATION("listation servers='2'", "listation", "crew", "4", "4")

struct fixture {
    char text[4096];
};

/* The first station is `floor`, a delay with a demand of 10 that class a visits twice. `after`
 * follows the parameters. */
struct fixture fixture_model(const char *classes, const char *stations, const char *after);

#endif
