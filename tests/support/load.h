/* Loads a model in one call, for tests and benchmarks. */
#ifndef TESTS_SUPPORT_LOAD_H
#define TESTS_SUPPORT_LOAD_H

#include "model/read/source.h"

/* `model` is YAML if it holds a colon, and otherwise names a file of data/models or tests/data. */
enum status load_source(const char *model, struct source *source, struct error *error) MUST_CHECK;

/* `settings` is like "machines=1..3 repairers=2", or NULL. Spaces inside brackets do not split. */
enum status load_sweep(const char *settings, struct sweep *sweep, struct error *error) MUST_CHECK;

/* The model at the first point of the settings. */
enum status load_model(const char *model, const char *settings, struct model *loaded,
                       struct error *error) MUST_CHECK;

#endif
