/* A JSIM node as a station: its discipline, what it does when full, and its customers' patience. */
#ifndef MODEL_JMT_JSIM_STATIONS_H
#define MODEL_JMT_JSIM_STATIONS_H

#include "model/jmt/jsim.h"

/* Adds its servers and capacity. */
enum status stations_add(const struct reader *reader, const struct jsim_node *node,
                         struct node *root) MUST_CHECK;

/* Notes that customers of a class come to `node` from another. */
enum status stations_admit(const struct reader *reader, const struct jsim_node *from,
                           const struct jsim_node *node, const char *class,
                           struct node *root) MUST_CHECK;

/* Adds the discipline and patience, once all stages are there. */
enum status stations_finish(const struct reader *reader, const struct jsim *jsim,
                            const struct jsim_node *node, struct node *root) MUST_CHECK;

#endif
