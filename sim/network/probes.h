/* Congested starts of a network, one for each stage. They only probe for slow mixing. */
#ifndef SIM_NETWORK_PROBES_H
#define SIM_NETWORK_PROBES_H

#include "sim/engine.h"

/* The engine's `start_probe`. */
void network_start_probe(void *group, struct stream_key key, size_t probe);

/* The engine's `spell_count` and `begin_spell`: a queue falls into a slow speed, or escapes it. */
size_t network_count_spells(const struct network *network);
void network_begin_spell(void *group, size_t spell);

#endif
