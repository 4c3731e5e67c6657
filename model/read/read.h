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
extern const char *const queue_keys[];
extern const char *const fleet_disciplines[];
extern const char *const station_disciplines[];
extern const char *const preempt_names[];

enum status read_distribution(const struct reader *reader, const struct node *node,
                              bool may_be_zero, struct distribution *dist) MUST_CHECK;
enum status read_fleet(const struct reader *reader, const struct node *root,
                       struct fleet *fleet) MUST_CHECK;
enum status read_network(const struct reader *reader, const struct node *root,
                         struct network *network) MUST_CHECK;

enum status read_queue(const struct reader *reader, const struct node *root,
                       struct network *network) MUST_CHECK;

/* The keys that a station or a stage shares with `kind: queue`: `servers` and `capacity`, and
 * `patience`. */
enum status read_station_size(const struct reader *reader, const struct node *map,
                              struct station *station) MUST_CHECK;
/* For a key that is known, but not in this place. */
enum status read_refuse_key(const struct reader *reader, const struct node *map, const char *key,
                            const char *why) MUST_CHECK;
enum status read_patience(const struct reader *reader, const struct node *map,
                          struct stage *stage) MUST_CHECK;

/* Reads `population`, `arrivals`, and the `next`, `visits` and `chain` of stages that are otherwise
 * complete, and finds the chains. */
enum status read_routing(const struct reader *reader, const struct node *root,
                         struct network *network) MUST_CHECK;

/* Checks that customers keep coming to every stage of a chain, and that an open one lets them out.
 */
enum status read_check_paths(const struct reader *reader, const struct node *stages,
                             const struct network *network, size_t chain) MUST_CHECK;

/* Checks that closed chains fit at the start, and never lose a customer. */
enum status read_check_losses(const struct reader *reader, const struct node *root,
                              const struct network *network) MUST_CHECK;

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
