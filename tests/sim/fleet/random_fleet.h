/* Small fleets that use every key of the format, for property tests. */
#ifndef TESTS_SIM_FLEET_RANDOM_FLEET_H
#define TESTS_SIM_FLEET_RANDOM_FLEET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    RANDOM_FLEET_SIZE = 1024
};

/* Writes the YAML of the fleet with this number. */
void random_fleet(uint64_t number, bool exponential, char text[RANDOM_FLEET_SIZE]);

#endif
