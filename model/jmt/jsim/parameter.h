/* The sections of a JSIM node hold the arguments of Java constructors: each a <parameter> with a
 * classPath, and a <value> or nested <subParameter> elements. */
#ifndef MODEL_JMT_JSIM_PARAMETER_H
#define MODEL_JMT_JSIM_PARAMETER_H

#include "formats/field.h"

/* The child element with this tag at this position among them, or NULL. */
const struct node *parameter_child(const struct node *element, const char *tag, size_t position);

/* The section's parameter of that name, or NULL. */
const struct node *parameter_find(const struct node *section, const char *name);
enum status parameter_require(const struct reader *reader, const struct node *section,
                              const char *name, const struct node **found) MUST_CHECK;

/* The entry of an array that belongs to a class. */
enum status parameter_of_class(const struct reader *reader, const struct node *array,
                               const char *class, const struct node **entry) MUST_CHECK;

/* The last part of its classPath. */
const char *parameter_type(const struct node *parameter);

/* The scalar in its <value>. */
enum status parameter_value(const struct reader *reader, const struct node *parameter,
                            const struct node **value) MUST_CHECK;

/* That scalar's text, or "". */
const char *parameter_text(const struct node *parameter);

/* Refuses a feature at the node that holds `element`. `name` is JSIM's own for it. */
#define PARAMETER_REFUSE(reader, element, feature, name)                                           \
    FIELD_FAIL(reader, element, "Trivet has no %s: '%.200s' has '%.80s'", feature,                 \
               parameter_owner(element), name)
const char *parameter_owner(const struct node *element);

/* Refuses every attribute and child element but those in a list that ends with NULL. */
enum status parameter_known(const struct reader *reader, const struct node *element,
                            const char *const *known) MUST_CHECK;

#endif
