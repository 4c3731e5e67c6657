/* Which sections and parameters of a JSIM node are understood. */
#ifndef MODEL_JMT_JSIM_SECTIONS_H
#define MODEL_JMT_JSIM_SECTIONS_H

#include "model/jmt/jsim.h"

/* Refuses a node of a kind that Trivet lacks, such as a fork. */
enum status sections_refuse_kind(const struct reader *reader,
                                 const struct node *element) MUST_CHECK;

/* Fills in the kind, sections, servers and capacity of a node that has its `element`. */
enum status sections_read(const struct reader *reader, struct jsim_node *node) MUST_CHECK;

#endif
