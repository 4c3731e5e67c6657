/* A model file as written, from which any number of models can be built with overrides. */
#ifndef MODEL_READ_SOURCE_H
#define MODEL_READ_SOURCE_H

#include "formats/node.h"
#include "model/model.h"
#include "model/sweep.h"

struct source {
    const char *name; /* for messages */
    struct node *root;
    struct sweep_axis what_if; /* a sweep that the file itself asks for, or no rows */
    const struct jmva *jmva;   /* NULL unless the file is one of JMVA's */
    const struct jsim *jsim;   /* or of JSIM's */
    const char *caveat;        /* where that tool's metrics differ from ours, or NULL */
    struct arena arena;
};

enum status source_read(const char *path, struct source *source, struct error *error) MUST_CHECK;

/* `text` is UTF-8 and ends with a null. */
enum status source_parse(const char *name, const char *text, struct source *source,
                         struct error *error) MUST_CHECK;

/* Builds and checks the model at one point (NULL for the file as it is). The model does not
 * borrow from the source, and several threads may build from one source. */
enum status source_build(const struct source *source, const struct point *point,
                         struct model *model, struct error *error) MUST_CHECK;

void source_free(struct source *source);

#endif
