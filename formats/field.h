/* Typed values out of a document's nodes. Every refusal gives file, line, key and what was
 * expected. Known keys and choices are read in any letter case. */
#ifndef FORMATS_FIELD_H
#define FORMATS_FIELD_H

#include "formats/node.h"

struct reader {
    const char *file;
    struct arena *arena; /* for what is read */
    struct error *error;
};

void field_complain(const struct reader *reader, const struct node *node, const char *format, ...)
    PRINTF_LIKE(3, 4);

#define FIELD_FAIL(reader, node, ...)                                                              \
    (field_complain(reader, node, __VA_ARGS__), (enum status)STATUS_BAD_INPUT)
#define FIELD_LIMIT(reader, node, ...)                                                             \
    (field_complain(reader, node, __VA_ARGS__), (enum status)STATUS_LIMIT)

/* Checks that the node is a mapping with no keys but these. The list ends with NULL. */
enum status field_keys(const struct reader *reader, const struct node *map,
                       const char *const *keys) MUST_CHECK;

enum status field_require(const struct reader *reader, const struct node *map, const char *key,
                          const struct node **found) MUST_CHECK;

/* Checks that the node maps between 1 and `most` names of the user's own to something. */
enum status field_names(const struct reader *reader, const struct node *map,
                        size_t most) MUST_CHECK;

/* The position in `map` of the key `name`, which `node` mentions. `what` is like "stage". */
enum status field_lookup(const struct reader *reader, const struct node *node, const char *name,
                         const struct node *map, const char *what, size_t *index) MUST_CHECK;

/* The readers below leave `*value` at its default when `node` is NULL. */

enum status field_text(const struct reader *reader, const struct node *node,
                       const char **value) MUST_CHECK;

enum field_range {
    FIELD_POSITIVE,
    FIELD_NOT_NEGATIVE,
    FIELD_SHARE,
};

/* Numbers other than 0 must lie within these, so that products of a few cannot overflow. */
#define FIELD_SMALLEST 1e-50
#define FIELD_LARGEST 1e50

enum status field_number(const struct reader *reader, const struct node *node,
                         enum field_range range, double *value) MUST_CHECK;

/* Below `least` is bad input; above `most` is past a limit. */
enum status field_count(const struct reader *reader, const struct node *node, size_t least,
                        size_t most, size_t *value) MUST_CHECK;

/* A position in a list of words that ends with NULL. */
enum status field_choice(const struct reader *reader, const struct node *node,
                         const char *const *choices, int *value) MUST_CHECK;

/* The items of a list, where a lone value stands for a list of one. NULL past the end. */
const struct node *field_item(const struct node *node, size_t index);

/* Checks that probabilities sum to 1 within 1e-9. */
enum status field_sums_to_one(const struct reader *reader, const struct node *node,
                              double sum) MUST_CHECK;

#endif
