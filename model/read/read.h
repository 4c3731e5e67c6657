/* The readers of the parts of a model file. */
#ifndef MODEL_READ_READ_H
#define MODEL_READ_READ_H

#include "formats/field.h"
#include "model/model.h"
#include "model/sweep.h"

enum {
    MODEL_MAX_COUNT = 10000000, /* machines, repairers, standby machines, servers, customers */
    MODEL_MAX_UNITS = 10000,    /* `needed`, `spares`, `phases` */
    MODEL_MAX_MODULES = 1000,
    MODEL_MAX_STAGES = 2000, /* also stations and regions */
};

/* The keys at the top of a file, and the words for each enum. Each list ends with NULL. */
extern const char *const fleet_keys[];
extern const char *const network_keys[];
extern const char *const fleet_disciplines[];
extern const char *const station_disciplines[];
extern const char *const preempt_names[];

enum status read_distribution(const struct reader *reader, const struct node *node,
                              bool may_be_zero, struct distribution *dist) MUST_CHECK;
enum status read_fleet(const struct reader *reader, const struct node *root,
                       struct fleet *fleet) MUST_CHECK;
enum status read_network(const struct reader *reader, const struct node *root,
                         struct network *network) MUST_CHECK;

/* Reads `next`, `visits` and `chain` of stages that are otherwise complete, finds the chains, and
 * checks that customers keep coming to every stage. */
enum status read_routing(const struct reader *reader, const struct node *stages,
                         const struct node *population, struct network *network) MUST_CHECK;

/* Reads `order` as ranks for the keys of `names`. `member` marks the keys that
 * it must list, each once; NULL marks all. */
enum status read_order(const struct reader *reader, const struct node *order,
                       const struct node *names, const bool *member, const char *what,
                       size_t *ranks) MUST_CHECK;

/* Refuses an `order` that no priority discipline uses, unless an override took that away. */
enum status read_unused_order(const struct reader *reader, const struct node *map) MUST_CHECK;

/* Changes the tree as one setting says. */
enum status read_override(const struct reader *reader, struct node *root,
                          const struct setting *setting) MUST_CHECK;

#endif
