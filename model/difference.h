/* How a derived model differs from its original, in the words of a model file. */
#ifndef MODEL_DIFFERENCE_H
#define MODEL_DIFFERENCE_H

#include "model/model.h"

/* Lines like "machines: 40 -> 8", placed in `arena`. `derived` comes from `model_derive`. */
enum status model_differences(const struct model *original, const struct model *derived,
                              struct arena *arena, const char ***lines, size_t *count,
                              struct error *error) MUST_CHECK;

#endif
