/* `kind: queue` is a short way to write an open network of one stage. */
#include "model/read/read.h"

const char *const queue_keys[] = {"format",   "kind",     "arrivals",   "service", "servers",
                                  "capacity", "patience", "discipline", NULL};

enum status read_queue(const struct reader *reader, const struct node *root,
                       struct network *network) {
    static const char *const disciplines[] = {"fcfs", "ps", NULL};
    struct station *station = arena_array(reader->arena, 1, sizeof *station);
    struct stage *stage = arena_array(reader->arena, 1, sizeof *stage);
    struct chain *chain = arena_array(reader->arena, 1, sizeof *chain);
    if (!station || !stage || !chain) {
        return FAIL_MEMORY(reader->error);
    }
    *station = (struct station){.name = "queue"};
    *stage = (struct stage){.name = "queue", .exit = 1, .has_arrivals = true};
    *chain = (struct chain){.name = "queue", .open = true};
    *network = (struct network){.station_count = 1,
                                .stations = station,
                                .stage_count = 1,
                                .stages = stage,
                                .chain_count = 1,
                                .chains = chain,
                                .single_queue = true};

    const struct node *time = NULL;
    int discipline = STATION_FCFS;
    TRY(read_refuse_key(reader, root, "population",
                        "a queue is open, and has no 'population'; for a fixed number of "
                        "customers, use `kind: fleet` or `kind: network`"));
    TRY(field_keys(reader, root, queue_keys));
    TRY(field_require(reader, root, "arrivals", &time));
    TRY(read_distribution(reader, time, false, &stage->arrivals));
    TRY(field_require(reader, root, "service", &time));
    TRY(read_distribution(reader, time, false, &stage->time));
    TRY(read_station_size(reader, root, station));
    TRY(field_choice(reader, node_find_any_case(root, "discipline"), disciplines, &discipline));
    station->discipline = station->infinite ? STATION_FCFS : (enum station_discipline)discipline;
    return read_patience(reader, root, stage);
}
