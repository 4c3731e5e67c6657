/* YAML, and so JSON, to a tree of nodes. */
#ifndef FORMATS_YAML_H
#define FORMATS_YAML_H

#include "formats/node.h"

enum {
    DOCUMENT_MAX_DEPTH = 32,
    DOCUMENT_MAX_NODES = 1000000, /* with every alias written out */
    DOCUMENT_MAX_KEYS = 10000,    /* in one mapping; also the most anchors */
};

/* Aliases and merge keys are written out. A repeated key is an error. With `name` NULL the text is
 * not a file: messages have no place in them, and nodes no line. */
enum status document_parse(const char *name, const char *text, struct arena *arena,
                           struct node **root, struct error *error) MUST_CHECK;

#endif
