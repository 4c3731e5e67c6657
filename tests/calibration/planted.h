/* Faults in the logic of the test simulators, each with a model on which it shows. */
#ifndef TESTS_CALIBRATION_PLANTED_H
#define TESTS_CALIBRATION_PLANTED_H

#include "tests/calibration/checked_model.h"
#include "tests/calibration/toy.h"

struct planted {
    const char *title;
    enum fault fault;
    const char *name; /* of the model, where it is not a file's */
    const char *model;
    const char *settings;
    uint64_t events;
    size_t replications; /* with these, the values state the warm-up that they should have had */
    const char *cause;   /* words of a hint that names it, or NULL where `check` has none */
};

extern const struct planted PLANTED[];
extern const size_t PLANTED_COUNT;

void planted_open(const struct planted *row, struct checked_model *checked);

/* Runs the simulator, with or without the fault, and adds what it reports. */
enum status planted_simulate(const struct planted *row, const struct checked_model *checked,
                             bool faulty, uint64_t seed, struct claim_list *claims,
                             struct error *error) MUST_CHECK;

#endif
