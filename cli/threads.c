#include "cli/threads.h"

#include <cblas.h>
#include <malloc.h>
#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <sys/resource.h>

static cpu_set_t allowed;
static bool narrowed;

/* As it loads, OpenBLAS starts a thread for each core it sees. Each asks for a large buffer, and
 * under a memory limit asks for ever. So while the libraries load, they see one core. */
static void show_one_core(void) {
    const int core = sched_getcpu();
    if (core >= 0 && sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        cpu_set_t one;
        CPU_ZERO(&one);
        CPU_SET((size_t)core, &one);
        narrowed = sched_setaffinity(0, sizeof one, &one) == 0;
    }
}

__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(void) = show_one_core;

static rlim_t address_limit(void) {
    struct rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

void threads_start(void) {
    if (narrowed) {
        sched_setaffinity(0, sizeof allowed, &allowed);
    }
    openblas_set_num_threads(1);

    /* A heap for each thread reserves 64 MB of addresses, which a limit counts. */
    if (address_limit() != RLIM_INFINITY) {
        mallopt(M_ARENA_MAX, 1);
    }
}

int threads_available(void) {
    return narrowed ? CPU_COUNT(&allowed) : omp_get_num_procs();
}

struct chain_of_threads {
    int wanted;
    int started;
};

/* Each thread starts the next and waits for it, so that all exist at once. */
static void *start_next(void *context) {
    struct chain_of_threads *chain = context;
    pthread_t next;
    if (++chain->started < chain->wanted && pthread_create(&next, NULL, start_next, chain) == 0) {
        pthread_join(next, NULL);
    }
    return NULL;
}

int threads_possible(int wanted) {
    /* Stacks of the usual 8 MB get at most a quarter of a memory limit. */
    const rlim_t affordable = address_limit() / (32U << 20);
    struct chain_of_threads chain = {(rlim_t)wanted > affordable ? (int)affordable : wanted, 0};
    start_next(&chain);
    if (chain.started > 1) {
        /* OpenMP keeps this team, so memory that runs short later cannot take its stacks. */
        int team = 0;
#pragma omp parallel num_threads(chain.started) reduction(+ : team)
        team++;
        return team;
    }
    return 1;
}
