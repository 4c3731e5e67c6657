#include "output/views/chain.h"
#include "cli/console.h"
#include "cli/one_point.h"
#include "output/views/chain_export.h"
#include "solve/views.h"

/* After those that every command has. */
enum {
    CHAIN_MTX = FORMAT_LATEX + 1,
    CHAIN_DOT,
};

static const struct flag flag_chain_format = {
    "--format", "FORMAT",
    .help = "table (default), json, csv, markdown, latex, mtx (Matrix Market) or dot (Graphviz)"};

static enum status list_chain(const struct arguments *arguments, struct workload *workload,
                              enum verdict *outcome, struct error *error) {
    static const char *const formats[] = {"table", "json", "csv", "markdown",
                                          "latex", "mtx",  "dot", NULL};
    struct options options;
    struct chain_listing chain;
    char heading[MESSAGE_SIZE];
    int format = FORMAT_TABLE;
    TRY(options_read(arguments, &options, error));
    TRY(arguments_choice(arguments, &flag_chain_format, formats, &format, error));
    TRY(one_point_open(arguments, &options, workload, heading, error));
    enum status status = view_chain(&workload->batch.jobs->model, &options.solver, &chain, error);
    if (status == STATUS_OK && format >= CHAIN_MTX) {
        (format == CHAIN_DOT ? show_chain_dot : show_chain_mtx)(heading, &chain, stdout);
    } else if (status == STATUS_OK) {
        const struct output to = console_output((enum format)format);
        status = show_chain(heading, &chain, &to, error);
    }
    arena_free(&chain.arena);
    *outcome = VERDICT_PASS;
    return status;
}

static enum status run(const struct arguments *arguments, enum verdict *outcome,
                       struct error *error) {
    return workload_run(list_chain, arguments, outcome, error);
}

static const struct flag *const flags[] = {&flag_set,  &flag_chain_format, &flag_max_states,
                                           &flag_seed, &flag_threads,      NULL};

const struct command command_chain = {
    .name = "chain",
    .usage = "MODEL",
    .summary = "show the Markov chain: states, generator and probabilities",
    .details = "Identical machines are not told apart, but each failed unit keeps its module,\n"
               "so this chain can be larger than the one that `solve` uses.\n",
    .examples = "trivet chain plant-b.yaml\n"
                "trivet chain plant-b-spare.yaml --set machines=1 --format dot | dot -Tsvg >q.svg\n"
                "trivet chain depot-markov.yaml --format mtx >q.mtx\n",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
