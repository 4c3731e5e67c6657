/* The keys that fleets and stations share: `order` and `preempt`. */
#include "model/read/read.h"

#include <stdint.h>

const char *const preempt_names[] = {"none", "resume", "restart", NULL};

enum status read_order(const struct reader *reader, const struct node *order,
                       const struct node *names, const bool *member, const char *what,
                       size_t *ranks) {
    for (size_t i = 0; i < names->count; i++) {
        ranks[i] = SIZE_MAX;
    }
    for (size_t rank = 0; field_item(order, rank); rank++) {
        const struct node *item = field_item(order, rank);
        const char *name = "";
        size_t index = 0;
        TRY(field_text(reader, item, &name));
        TRY(field_lookup(reader, item, name, names, what, &index));
        if (member && !member[index]) {
            return FIELD_FAIL(reader, item, "the %s '%s' is not served here", what, name);
        }
        if (ranks[index] != SIZE_MAX) {
            return FIELD_FAIL(reader, item, "the %s '%s' is listed twice", what, name);
        }
        ranks[index] = rank;
    }
    for (size_t i = 0; i < names->count; i++) {
        if (ranks[i] == SIZE_MAX && (!member || member[i])) {
            return FIELD_FAIL(reader, order, "the %s '%s' is missing from the order", what,
                              names->children[i]->key);
        }
    }
    return STATUS_OK;
}

enum status read_unused_order(const struct reader *reader, const struct node *map) {
    const struct node *order = node_find_any_case(map, "order");
    const struct node *discipline = node_find_any_case(map, "discipline");
    if (!order || (discipline && discipline->overridden)) {
        return STATUS_OK;
    }
    return FIELD_FAIL(reader, order, "an order needs `discipline: priority`");
}
