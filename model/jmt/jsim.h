/* The models of JMT's simulator JSIM. docs/reference/jmt.md says how one becomes a network. */
#ifndef MODEL_JMT_JSIM_H
#define MODEL_JMT_JSIM_H

#include <stdint.h>

#include "formats/field.h"
#include "model/distribution.h"
#include "model/sweep.h"

#define JSIM_ALL SIZE_MAX /* in place of a class or node */

struct jsim_class {
    const char *name; /* also that of a stage without time, at its source or reference station */
    bool open;
    size_t population;
    double priority;  /* the largest goes first */
    size_t reference; /* a closed class's node */
    const struct node *element;
};

/* A distribution with JSIM's own parameters, in JSIM's order. */
struct jsim_time {
    enum distribution_kind kind;
    double parameters[3];
};

/* What one class does at one node. */
struct jsim_visit {
    const char *stage;     /* NULL if it never comes */
    struct jsim_time time; /* at a source, between arrivals */
};

enum jsim_node_kind {
    JSIM_SOURCE,
    JSIM_SINK,
    JSIM_ROUTER, /* or a logger */
    JSIM_CLASS_SWITCH,
    JSIM_DELAY,
    JSIM_SERVER,
    JSIM_PREEMPTIVE_SERVER,
    JSIM_SHARED_SERVER,
};

struct jsim_node {
    const char *name;
    enum jsim_node_kind kind;
    size_t servers;            /* 0 where nobody waits for one */
    size_t capacity;           /* 0 for none */
    struct jsim_visit *visits; /* by class */
    const struct node *element;
    const struct node *input, *service, *output; /* its sections; a sink has only the first */
};

struct jsim {
    const struct node *sim;
    const struct node *parametric; /* the what-if analysis, or NULL unless it is enabled */
    const struct node *results;    /* or NULL */
    size_t class_count;
    struct jsim_class *classes;
    size_t node_count;
    struct jsim_node *nodes;
};

bool jsim_detect(const struct node *document);

/* Reads the classes and nodes of an XML tree, and refuses what is not known. */
enum status jsim_read(const struct reader *reader, const struct node *document,
                      struct jsim *jsim) MUST_CHECK;

/* The position of the class or node that the scalar `name` names. */
enum status jsim_find_class(const struct reader *reader, const struct jsim *jsim,
                            const struct node *name, size_t *index) MUST_CHECK;
enum status jsim_find_node(const struct reader *reader, const struct jsim *jsim,
                           const struct node *name, size_t *index) MUST_CHECK;

/* The tree that a model file with the same network would have. Fills in the visits. */
enum status jsim_network(const struct reader *reader, struct jsim *jsim,
                         struct node **root) MUST_CHECK;

/* A warning where JSIM would give that tree's metrics another meaning, or NULL. */
const char *jsim_caveat(const struct node *root);

/* After overrides of that tree: a class whose population was set loses its other starting places,
 * and stages that no customer reaches any more are taken out. */
void jsim_settle(const struct jsim *jsim, struct node *root);

/* The file's what-if analysis as settings of that tree. One over seeds has no rows. */
enum status jsim_what_if(const struct reader *reader, const struct jsim *jsim,
                         struct sweep_axis *axis) MUST_CHECK;

enum jsim_measure {
    JSIM_NUMBER,
    JSIM_THROUGHPUT,
    JSIM_RESPONSE_TIME,
    JSIM_RESIDENCE_TIME,
    JSIM_QUEUE_TIME,
    JSIM_UTILIZATION,
    JSIM_DROP_RATE,
    JSIM_OTHER_MEASURE,
};

/* One estimate that the file holds. */
struct jsim_value {
    const char *name; /* such as "Class1@Queue 1.number" */
    size_t row;       /* of the what-if analysis, or JSIM_ALL for the file as it is */
    size_t node;      /* JSIM_ALL for the system */
    size_t class;
    enum jsim_measure measure;
    double mean;
    double half_width; /* of its interval, or 0 if it has none */
    double confidence;
    bool finished;
};

struct jsim_results {
    size_t count;
    struct jsim_value *values; /* row by row */
};

/* `rows` is the number of rows of the what-if analysis, or 0. */
enum status jsim_results(const struct reader *reader, const struct jsim *jsim, size_t rows,
                         struct jsim_results *results) MUST_CHECK;

#endif
