/* Commands may run a little ahead of the oldest unfinished one, so results come in order from a
 * bounded ring. */
#include "cli/run/process.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <omp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/run/child.h"
#include "cli/run/guard.h"

enum {
    RING_PER_PROCESS = 4,
    LONGEST_WAIT_MS = 1000,
};

struct pool {
    const struct process_batch *batch;
    struct guard guard;
    size_t parallel;
    struct child *ring;
    size_t taken, started, running;
    struct error *error;
};

static struct child *child_at(const struct pool *pool, size_t index) {
    return &pool->ring[index % (RING_PER_PROCESS * pool->parallel)];
}

/* The file has no name, so nothing is left however this program ends. */
static enum status open_spool(struct child *child, struct error *error) {
    const char *folder = getenv("TMPDIR");
    folder = folder && *folder ? folder : "/tmp";
    char *path = arena_printf(&child->arena, "%s/trivet-XXXXXX", folder);
    const int file = path ? mkostemp(path, O_CLOEXEC) : -1;
    if (file < 0) {
        return FAIL(error, STATUS_IO, "cannot make a temporary file in %s: %s; set TMPDIR", folder,
                    strerror(errno));
    }
    unlink(path);
    child->spool = fdopen(file, "r");
    if (!child->spool) {
        close(file);
    }
    return child->spool ? STATUS_OK : FAIL_MEMORY(error);
}

static bool overfills_spool(const struct child *child) {
    struct stat file;
    return child->spool && fstat(fileno(child->spool), &file) == 0 &&
           file.st_size >> 30 >= PROCESS_MAX_FILE_GIB;
}

static enum status start_more(struct pool *pool) {
    const struct process_batch *batch = pool->batch;
    while (pool->started < batch->count && pool->running < pool->parallel &&
           pool->started < pool->taken + RING_PER_PROCESS * pool->parallel) {
        struct child *child = child_at(pool, pool->started);
        if (batch->input) {
            TRY(batch->input(batch->context, pool->started, &child->arena, &child->input,
                             pool->error));
        }
        TRY(batch->command(batch->context, pool->started++, &child->arena, &child->words,
                           pool->error));
        TRY(batch->take_file ? open_spool(child, pool->error) : STATUS_OK);
        TRY(child_start(child, pool->error));
        pool->running++;
    }
    return STATUS_OK;
}

static enum status await(const struct pool *pool) {
    struct pollfd watched[1 + 2 * PROCESS_MAX_PARALLEL] = {{pool->guard.wake[0], POLLIN, 0}};
    nfds_t count = 1;
    double wait = LONGEST_WAIT_MS;
    for (size_t i = pool->taken; i < pool->started; i++) {
        const struct child *child = child_at(pool, i);
        if (child->pid > 0) {
            watched[count++] = (struct pollfd){child->pipes[0], POLLIN, 0};
            watched[count++] = (struct pollfd){child->pipes[1], POLLIN, 0};
            wait = fmin(wait, 1000 * (child->started + pool->batch->timeout - omp_get_wtime()));
        }
    }
    if (poll(watched, count, (int)fmax(0, ceil(wait))) < 0 && errno != EINTR) {
        return FAIL(pool->error, STATUS_LIMIT, "cannot wait for the commands: %s", strerror(errno));
    }
    return guard_signal(&pool->guard) ? FAIL(pool->error, STATUS_LIMIT, "interrupted") : STATUS_OK;
}

static enum status judge_ending(const struct pool *pool, const struct child *child, bool ended,
                                int status) {
    if (child->size > PROCESS_MAX_OUTPUT) {
        return FAIL(pool->error, STATUS_BAD_INPUT,
                    "it printed more than the limit of %d MiB; send its log to standard error",
                    PROCESS_MAX_OUTPUT >> 20);
    }
    if (overfills_spool(child)) {
        return FAIL(pool->error, STATUS_BAD_INPUT, "it printed more than the limit of %d GiB",
                    PROCESS_MAX_FILE_GIB);
    }
    if (!ended) {
        return FAIL(pool->error, STATUS_BAD_INPUT, "it timed out after %g s (see --timeout)",
                    pool->batch->timeout);
    }
    if (WIFSIGNALED(status)) {
        return FAIL(pool->error, STATUS_BAD_INPUT, "it crashed with signal %d (%s)",
                    WTERMSIG(status), strsignal(WTERMSIG(status)));
    }
    return WEXITSTATUS(status) == 0 ? STATUS_OK
                                    : FAIL(pool->error, STATUS_BAD_INPUT,
                                           "it exited with status %d", WEXITSTATUS(status));
}

static enum status blame(const struct pool *pool, const struct child *child, enum status status) {
    if (status == STATUS_BAD_INPUT) {
        child_blame(child, pool->error);
    }
    return status;
}

static enum status attend(struct pool *pool, struct child *child) {
    child_read(child);
    const bool ended = child_has_ended(child);
    if (!ended && child->size <= PROCESS_MAX_OUTPUT && !overfills_spool(child) &&
        omp_get_wtime() < child->started + pool->batch->timeout) {
        return STATUS_OK;
    }
    const int status = child_stop(child);
    pool->running--;
    return blame(pool, child, judge_ending(pool, child, ended, status));
}

static enum status take(const struct pool *pool, const struct child *child) {
    const struct process_batch *batch = pool->batch;
    if (!child->spool) {
        return batch->take(batch->context, pool->taken, child->output, child->size, pool->error);
    }
    return fseek(child->spool, 0, SEEK_SET) == 0
               ? batch->take_file(batch->context, pool->taken, child->spool, pool->error)
               : FAIL(pool->error, STATUS_IO, "cannot read its output: %s", strerror(errno));
}

static enum status take_finished(struct pool *pool) {
    while (pool->taken < pool->started && child_at(pool, pool->taken)->pid == 0) {
        struct child *child = child_at(pool, pool->taken);
        TRY(blame(pool, child, take(pool, child)));
        child_free(child);
        pool->taken++;
    }
    return STATUS_OK;
}

static enum status work(struct pool *pool) {
    while (pool->taken < pool->batch->count) {
        TRY(start_more(pool));
        TRY(await(pool));
        for (size_t i = pool->taken; i < pool->started; i++) {
            if (child_at(pool, i)->pid > 0) {
                TRY(attend(pool, child_at(pool, i)));
            }
        }
        TRY(take_finished(pool));
    }
    return STATUS_OK;
}

enum status process_run_all(const struct process_batch *batch, struct error *error) {
    struct arena arena = {0};
    struct pool pool = {.batch = batch, .error = error};
    pool.parallel = batch->parallel < PROCESS_MAX_PARALLEL ? batch->parallel : PROCESS_MAX_PARALLEL;
    pool.ring = arena_array(&arena, RING_PER_PROCESS * pool.parallel, sizeof *pool.ring);
    enum status status = pool.ring ? guard_begin(&pool.guard, error) : FAIL_MEMORY(error);
    if (status == STATUS_OK) {
        status = work(&pool);
        for (size_t i = pool.taken; i < pool.started; i++) {
            child_free(child_at(&pool, i));
        }
        guard_end(&pool.guard);
    }
    arena_free(&arena);
    return status;
}
