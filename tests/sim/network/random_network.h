/* Small networks that use every key of the format, for property tests. */
#ifndef TESTS_SIM_NETWORK_RANDOM_NETWORK_H
#define TESTS_SIM_NETWORK_RANDOM_NETWORK_H

#include <stdint.h>

enum {
    RANDOM_NETWORK_SIZE = 2048
};

/* Writes the YAML of the network with this number. */
void random_network(uint64_t number, char text[RANDOM_NETWORK_SIZE]);

#endif
