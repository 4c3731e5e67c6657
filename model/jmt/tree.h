/* What the readers of JMVA and JSIM files share, as both write the tree of a model file. */
#ifndef MODEL_JMT_TREE_H
#define MODEL_JMT_TREE_H

#include "formats/field.h"
#include "model/sweep.h"

/* The text of an element's attribute, or "". */
const char *tree_attribute(const struct node *element, const char *key);

/* The attribute `name`, which no earlier element with the same parent and kind may have. With
 * `any_kind`, elements of other kinds count too. */
enum status tree_read_name(const struct reader *reader, const struct node *element, bool any_kind,
                           const char **name) MUST_CHECK;

/* A class's `priority`, or 0. */
enum status tree_read_priority(const struct reader *reader, const struct node *element,
                               double *priority) MUST_CHECK;

/* A network with empty `population`, `arrivals`, `stations` and `stages`, or NULL. */
struct node *tree_network(struct arena *arena);

struct node *tree_add_number(struct arena *arena, struct node *parent, const char *key,
                             double value);

/* Later complaints about the network then point into the file. */
void tree_set_lines(struct node *node, const struct node *element);

/* A new stage at a station, for the file's `element`. */
enum status tree_add_stage(const struct reader *reader, const struct node *element,
                           struct node *root, const char *name, const char *station,
                           struct node **stage) MUST_CHECK;

struct ranked_stage {
    const char *name;
    double priority;
};

/* Makes the station serve the largest priority first, and sorts `ranked`. Its other stages must
 * take no time. If all priorities are equal it stays first come, first served. */
enum status tree_add_order(const struct reader *reader, struct node *root, struct node *station,
                           struct ranked_stage *ranked, size_t count, bool preempts) MUST_CHECK;

/* Whether this entry of `population` is 0. */
bool tree_is_zero(const struct node *entry);

/* Also takes it out of its station's order. */
void tree_remove_stage(struct node *root, const struct node *stage);

/* Takes out `population` and `arrivals` where they are empty. */
void tree_drop_empty_lists(struct node *root);

/* Adds the setting SECTION.NAME`rest` to a row of a sweep. */
enum status tree_add_setting(const struct reader *reader, struct point *row, const char *section,
                             const char *name, const char *rest, const char *value) MUST_CHECK;

#endif
