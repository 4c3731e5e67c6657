/* Seeded random models that use every part of the format. */
#ifndef TESTS_SUPPORT_RANDOM_MODEL_H
#define TESTS_SUPPORT_RANDOM_MODEL_H

struct random_model {
    char text[4096];
    char metrics[2048]; /* the default ones and some that come on request */
};

/* One seed in eight gives fixed times, and one `restart` near saturation. */
void random_model_fleet(unsigned long seed, struct random_model *model);

/* Odd seeds spread the customers over the stages. Half of those have deterministic routing, and
 * half of those are in single file. */
void random_model_network(unsigned long seed, struct random_model *model);

#endif
