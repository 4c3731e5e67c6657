/* The program when the system says no: little memory, a full disk, a closed pipe, an interrupt. */
#include "tests/support/program.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "output/files.h"
#include "output/json.h"

#define LONG_SWEEP "trivet solve data/models/workshop.yaml --set machines=1..300 --format json"

static void under_a_memory_limit_every_run_ends_with_an_answer_or_a_reason(void **state) {
    (void)state;
#ifdef __SANITIZE_ADDRESS__
    skip(); /* the sanitizer itself reserves terabytes of addresses */
#endif
    static const char *const lines[] = {
        "validate data/models/plant-a.yaml --threads 64",
        "solve data/models/call-centre.yaml",
        "solve data/models/plant-a-spare.yaml --set machines=10..13",
        "solve data/models/depot-simple.yaml --solver markov --set population.running=45",
        "solve data/models/voting.yaml --solver sim --set machines=1.9e6 --events 10",
        "solve data/models/workshop.yaml --set machines=1..30 --set economics.revenue=1..3000",
    };
    for (int megabytes = 100; megabytes <= 400; megabytes *= 2) {
        for (size_t i = 0; i < COUNT_OF(lines); i++) {
            struct outcome outcome =
                program_run("ulimit -v %d; timeout 120 trivet %s", megabytes * 1024, lines[i]);
            if (outcome.status != 0) {
                assert_exit(&outcome, 3);
                assert_true(strstr(outcome.err, "memory") || strstr(outcome.out, "memory"));
            }
            outcome_free(&outcome);
        }
    }
}

static void a_library_that_gives_up_is_no_disagreement(void **state) {
    (void)state;
    struct outcome outcome =
        program_run("OMP_STACKSIZE=900000G trivet validate data/models/plant-a.yaml --threads 2");
    assert_exit(&outcome, 3);
    assert_contains(outcome.err, "ran out of memory or threads");
    outcome_free(&outcome);
}

static void *allocate_for_jansson(size_t size) {
    return malloc(size);
}

static enum status write_long_key(void *context) {
    (void)context;
    static const char key[] = "a key that is long enough to outgrow a small buffer twice over";
    char text[256] = "";
    struct error error;
    FILE *out = fmemopen(text, sizeof text, "w");
    struct json_writer writer;
    json_t *document = json_begin(&writer);
    json_put(&writer, document, key, json_text("value"));
    const enum status status = json_finish(&writer, out, &error);
    fclose(out);
    assert_true(status == STATUS_OK ? strstr(text, key) != NULL : !text[0]);
    return status;
}

static void json_is_whole_or_absent_when_any_allocation_fails(void **state) {
    (void)state;
    json_set_alloc_funcs(allocate_for_jansson, free);
    fail_each_allocation(write_long_key, NULL);
}

static enum status write_large_file(void *context) {
    enum {
        LINES = 10000
    };
    const char *path = context;
    struct file_set files = {0};
    struct error error;
    FILE *out = NULL;
    remove(path);
    enum status status = file_set_add(&files, path, &out, &error);
    for (int i = 0; status == STATUS_OK && i < LINES; i++) {
        fputs("ten bytes\n", out);
    }
    status = status == STATUS_OK ? file_set_commit(&files, &error) : status;
    file_set_free(&files);
    struct stat written = {0};
    assert_int_equal(stat(path, &written) == 0, status == STATUS_OK);
    assert_int_equal(written.st_size, status == STATUS_OK ? 10 * LINES : 0);
    return status;
}

static void a_file_is_whole_or_absent_when_any_allocation_fails(void **state) {
    (void)state;
    char path[256];
    program_write("large", "");
    snprintf(path, sizeof path, "%s/large", getenv("WORK"));
    fail_each_allocation(write_large_file, path);
}

static void a_full_disk_is_reported(void **state) {
    (void)state;
    struct outcome outcome = program_run(LONG_SWEEP " >/dev/full");
    assert_exit(&outcome, 2);
    assert_contains(outcome.err, "cannot write the results: No space left");
    outcome_free(&outcome);
}

static void a_file_that_cannot_be_finished_leaves_the_old_one(void **state) {
    (void)state;
    struct outcome outcome = program_run(
        "mkdir $WORK/out; echo old >$WORK/out/plot.svg\n"
        "(ulimit -f 1; trivet fit data/samples/repair-a.txt --plot $WORK/out/plot.svg >/dev/null)\n"
        "echo $? $(ls $WORK/out) $(cat $WORK/out/plot.svg)");
    assert_string_equal(outcome.out, "2 plot.svg old\n");
    assert_contains(outcome.err, "plot.svg: File too large");
    outcome_free(&outcome);
}

static void a_closed_pipe_ends_the_program_quietly(void **state) {
    (void)state;
    signal(SIGPIPE, SIG_DFL);
    struct outcome outcome = program_run(LONG_SWEEP " | head -n 1");
    assert_string_equal(outcome.out, "{\n");
    assert_string_equal(outcome.err, "");
    outcome_free(&outcome);
}

static void an_interrupt_leaves_no_partial_results(void **state) {
    (void)state;
    struct outcome outcome =
        program_run("timeout --preserve-status -s INT -k 60 0.3 trivet validate "
                    "data/models/voting.yaml --events 1e13");
    assert_exit(&outcome, 128 + SIGINT);
    assert_string_equal(outcome.out, "");
    outcome_free(&outcome);
}

/* A child process inherits the cores of the thread that starts it. */
static void openmp_binding_takes_no_core_away(void **state) {
    (void)state;
    program_write("cores.sh", "grep Cpus_allowed_list /proc/self/status; echo $OMP_PLACES\n");
    struct outcome outcome =
        program_run("export OMP_PLACES=cores OMP_PROC_BIND=true; sh $WORK/cores.sh >$WORK/given\n"
                    "trivet check data/models/workshop.yaml --exact --run \"sh -c 'sh "
                    "$WORK/cores.sh >$WORK/kept; echo down=1'\"; cmp $WORK/given $WORK/kept");
    assert_exit(&outcome, 0);
    outcome_free(&outcome);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(under_a_memory_limit_every_run_ends_with_an_answer_or_a_reason),
        cmocka_unit_test(openmp_binding_takes_no_core_away),
        cmocka_unit_test(a_library_that_gives_up_is_no_disagreement),
        cmocka_unit_test(json_is_whole_or_absent_when_any_allocation_fails),
        cmocka_unit_test(a_file_is_whole_or_absent_when_any_allocation_fails),
        cmocka_unit_test(a_full_disk_is_reported),
        cmocka_unit_test(a_file_that_cannot_be_finished_leaves_the_old_one),
        cmocka_unit_test(a_closed_pipe_ends_the_program_quietly),
        cmocka_unit_test(an_interrupt_leaves_no_partial_results),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
