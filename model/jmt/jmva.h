/* The models of JMT's solver JMVA. docs/reference/jmt.md says how one becomes a network. */
#ifndef MODEL_JMT_JMVA_H
#define MODEL_JMT_JMVA_H

#include "formats/field.h"
#include "model/sweep.h"

struct jmva_class {
    const char *name; /* also that of a stage without time, visited once in a cycle or on arrival */
    bool open;
    size_t population;
    double rate;
    double priority;       /* the largest goes first */
    const char *reference; /* the name of its reference station, or "" */
    const struct node *element;
};

/* What one class asks of one station. */
struct jmva_service {
    const char *stage; /* NULL when there are no visits */
    double visits;
    size_t time_count;
    double *times; /* with 1, 2, ... customers at the station */
};

enum jmva_station_kind {
    JMVA_DELAY,
    JMVA_LOAD_INDEPENDENT,
    JMVA_LOAD_DEPENDENT,
    JMVA_HEAD_OF_LINE,
    JMVA_PREEMPTIVE,
};

struct jmva_station {
    const char *name;
    enum jmva_station_kind kind;
    size_t servers;
    struct jmva_service *services; /* by class */
    const struct node *element;
};

struct jmva {
    const struct node *document;
    size_t class_count;
    struct jmva_class *classes;
    size_t station_count;
    struct jmva_station *stations;
};

/* Reads the classes and stations of an XML tree. */
enum status jmva_read(const struct reader *reader, const struct node *document,
                      struct jmva *jmva) MUST_CHECK;

/* The position of the class or station that the attribute `name` names. */
enum status jmva_find_class(const struct reader *reader, const struct jmva *jmva,
                            const struct node *name, size_t *index) MUST_CHECK;
enum status jmva_find_station(const struct reader *reader, const struct jmva *jmva,
                              const struct node *name, size_t *index) MUST_CHECK;

/* Reads a list like "1.0;1.5;2" of numbers that are not negative. */
enum status jmva_numbers(const struct reader *reader, const struct node *list, double **numbers,
                         size_t *count) MUST_CHECK;

/* The tree that a model file with the same network would have. */
enum status jmva_network(const struct reader *reader, const struct jmva *jmva,
                         struct node **root) MUST_CHECK;

/* Takes out of that tree the classes that have no customers, unless that is all of them. */
void jmva_drop_empty_classes(const struct jmva *jmva, struct node *root);

/* Every combination of the steps of the file's what-if analyses, as settings of that tree. The
 * last varies fastest. Without one there are no rows. */
enum status jmva_what_if(const struct reader *reader, const struct jmva *jmva,
                         struct sweep_axis *axis) MUST_CHECK;

enum jmva_measure {
    JMVA_NUMBER,
    JMVA_THROUGHPUT,
    JMVA_RESIDENCE_TIME,
    JMVA_UTILIZATION,
};

/* One number of a solution that the file holds. */
struct jmva_value {
    size_t row; /* of the what-if analysis, or 0 */
    size_t station;
    size_t class;
    enum jmva_measure measure;
    const struct node *number;
    const char *algorithm; /* "" in the older layout */
};

struct jmva_solutions {
    size_t count;
    struct jmva_value *values;
    const char *approximation; /* an approximate algorithm whose values were left out, or NULL */
    size_t unknown;            /* values left out as unsuccessful, or of another measure */
};

/* `rows` is the number of rows of the what-if analysis, or 0. */
enum status jmva_solutions(const struct reader *reader, const struct jmva *jmva, size_t rows,
                           struct jmva_solutions *solutions) MUST_CHECK;

#endif
