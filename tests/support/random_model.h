/* Seeded random models that use every part of the format. */
#ifndef TESTS_SUPPORT_RANDOM_MODEL_H
#define TESTS_SUPPORT_RANDOM_MODEL_H

struct random_model {
    char text[4096];
    char metrics[2048]; /* the default ones and some that come on request */
};

void random_model_fleet(unsigned long seed, struct random_model *model);
void random_model_network(unsigned long seed, struct random_model *model);

#endif
