/* Models that give each rule and each kind of draw something to do. */
#ifndef TESTS_VALIDATE_AUDIT_MODELS_H
#define TESTS_VALIDATE_AUDIT_MODELS_H

#define DESKS "{kind: queue, arrivals: {rate: 2}, service: {mean: 1}, servers: 3}"

#define CALLERS                                                                                    \
    "{kind: queue, arrivals: {rate: 3}, service: {mean: 1}, servers: 2, capacity: 6, "             \
    "patience: {mean: 2}}"

#define CLOCKWORK                                                                                  \
    "{kind: queue, arrivals: {dist: deterministic, mean: 1}, servers: 2, capacity: 4, "            \
    "service: {dist: deterministic, mean: 3}, patience: {dist: deterministic, mean: 2}}"

#define APPOINTMENTS                                                                               \
    "{kind: queue, arrivals: {dist: deterministic, mean: 1}, servers: 4, "                         \
    "service: {dist: lognormal, mean: 3, sd: 6}}"

#define SPEEDS                                                                                     \
    "{kind: network, population: {think: 6}, stations: {users: {servers: infinite}, "              \
    "cpu: {discipline: ps, speeds: [1, 1.8, 1.2]}}, stages: {"                                     \
    "think: {at: users, time: {mean: 3}, next: run}, "                                             \
    "run: {at: cpu, time: {dist: uniform, min: 0.5, max: 1.5}, next: think}}}"

#define FORK                                                                                       \
    "{kind: network, arrivals: {sort: {rate: 1}}, stations: {gate: {servers: 2}, "                 \
    "benches: {servers: 4}, pack: {capacity: 2}}, stages: {"                                       \
    "sort: {at: gate, time: {mean: 1}, next: {left: 0.5, right: 0.5}}, "                           \
    "left: {at: benches, time: {mean: 1}, next: box}, "                                            \
    "right: {at: benches, time: {dist: deterministic, mean: 0.5}, next: box}, "                    \
    "box: {at: pack, time: {mean: 0.7}}}}"

#define TRIAGE                                                                                     \
    "{kind: network, arrivals: {acute: {rate: 0.5}, mild: {rate: 1}}, stations: {doctors: "        \
    "{servers: 2, discipline: priority, order: [acute, mild], preempt: resume}}, stages: {"        \
    "acute: {at: doctors, time: {dist: gamma, mean: 1, sd: 1.5}}, "                                \
    "mild: {at: doctors, time: {dist: triangular, min: 0.5, mode: 1, max: 1.5}, "                  \
    "patience: {dist: weibull, shape: 2, scale: 4}}}}"

#define REWORK                                                                                     \
    "{kind: network, arrivals: {make: {rate: 0.6}}, stations: {bench: "                            \
    "{discipline: priority, order: [mend, make]}}, stages: {"                                      \
    "make: {at: bench, time: {mean: 1}, next: {mend: 0.4, exit: 0.6}}, "                           \
    "mend: {at: bench, time: {mean: 0.5}, next: {make: 0.1, exit: 0.9}}}}"

#define SLOW_SPARE                                                                                 \
    "{kind: fleet, machines: 2, discipline: stopped-first, preempt: resume, modules: {"            \
    "A: {failure: {mean: 4}, repair: {dist: erlang, mean: 2, phases: 4}, spares: 1}, "             \
    "B: {failure: {mean: 2}, repair: {mean: 0.2}}}}"

#define UNEQUAL_REPAIRS                                                                            \
    "{kind: fleet, machines: 6, discipline: priority, modules: {"                                  \
    "A: {failure: {mean: 4}, repair: {mean: 0.2}}, B: {failure: {mean: 12}, repair: {mean: 2}}}}"

#define COLD_SPARES                                                                                \
    "{kind: fleet, machines: 8, repairers: 3, modules: {pump: {spares: 2, "                        \
    "failure: {dist: weibull, shape: 3, scale: 4}, repair: {dist: deterministic, mean: 1}}}}"

#define WARM_SPARES                                                                                \
    "{kind: fleet, machines: 3, repairers: 2, modules: {pump: {needed: 2, spares: 2, "             \
    "dormancy: 0.4, failure: {dist: weibull, shape: 2, scale: 8}, repair: {mean: 1}}, "            \
    "belt: {failure: {dist: uniform, min: 5, max: 9}, repair: {mean: 0.5}}}}"

#define POOL                                                                                       \
    "{kind: fleet, machines: 3, pool: 3, repairers: 2, modules: {"                                 \
    "engine: {failure: {dist: normal, mean: 5, sd: 1}, repair: {mean: 1}}, "                       \
    "tyre: {needed: 2, failure: {mean: 12}, repair: {dist: deterministic, mean: 0.5}}}}"

#define BUSY_CREW                                                                                  \
    "{kind: fleet, machines: 6, repairers: 3, discipline: stopped-first, preempt: restart, "       \
    "modules: {A: {failure: {mean: 6}, repair: {mean: 2}, spares: 2, dormancy: 0.5}, "             \
    "B: {failure: {mean: 8}, repair: {dist: uniform, min: 0.2, max: 0.8}}}}"

#define SERVICE_PLAN                                                                               \
    "{kind: fleet, machines: 4, repairers: 2, discipline: priority, preempt: resume, modules: {"   \
    "A: {needed: 2, spares: 1, dormancy: 1, failure: {dist: deterministic, mean: 8}, "             \
    "repair: {dist: deterministic, mean: 1}}, "                                                    \
    "B: {failure: {dist: deterministic, mean: 4}, repair: {dist: deterministic, mean: 0.5}}}}"

#define AUDIT_MODELS                                                                               \
    ((const char *const[]){DESKS, CALLERS, CLOCKWORK, APPOINTMENTS, SPEEDS, FORK, TRIAGE, REWORK,  \
                           SLOW_SPARE, UNEQUAL_REPAIRS, COLD_SPARES, WARM_SPARES, POOL, BUSY_CREW, \
                           SERVICE_PLAN})

#endif
