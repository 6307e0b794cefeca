/* The commands, and what they share. */
#ifndef SRC_COMMANDS_COMMAND_H
#define SRC_COMMANDS_COMMAND_H

#include "expint/base/machine.h"
#include "src/recording/recording.h"

enum { EXIT_DONE, EXIT_FAILED, EXIT_BAD_INPUT, EXIT_STOPPED };

typedef enum {
    OPTION_HELP,
    OPTION_QUIET,
    OPTION_JSON,
    OPTION_SET,
    OPTION_OUT,
    OPTION_FORCE,
    OPTION_THREADS,
    OPTION_METHODS,
    OPTION_TOLERANCES,
    OPTION_CONTROLLERS,
    OPTION_RELATIVE_TO,
    OPTION_REPEATS,
    OPTION_PROBLEM,
    OPTION_STEPS,
    OPTION_ESTIMATE,
    OPTION_PHI,
    OPTION_K,
    OPTION_Z,
    OPTION_FORMAT,
    OPTION_SEED,
    OPTION_STARTS,
    OPTIONS
} option_id;

typedef struct {
    const char *operand;
    char *options[OPTIONS]; /* null if absent, and for a flag not null if present */
    char **sets;
    size_t set_count;
    /* Both are released when the command has ended. It fills the parts of `run` that it needs. */
    xp_arena arena;
    recording run;
    bool stopped_early; /* set by the command */
} invocation;

typedef struct {
    const char *name, *summary, *help;
    const char *operand; /* what it is, or null if there is none */
    bool needs_operand;
    bool is_resumable; /* it spreads over MPI ranks, and saves its work on a signal */
    unsigned options;  /* a bit for each option_id that it takes besides the first three */
    expint_status (*execute)(invocation *call, expint_error *error);
} command;

#define TAKES(option) (1U << OPTION_##option)

extern const command run_command, resume_command, bench_command, order_command, check_command,
    modes_command, derive_command, phi_command, plot_command, list_command;

/* arguments.c: argv[0] is the command's name. */
expint_status read_arguments(const command *c, int argc, char **argv, invocation *call,
                             expint_error *error);

enum { MAX_ITEMS = 256 };

typedef struct {
    char *items[MAX_ITEMS];
    size_t count;
} item_list;

/* Splits an option at its commas, in place. An absent one gives no items, unless it is required. */
expint_status option_items(const invocation *call, option_id id, bool required, item_list *list,
                           expint_error *error);

/* A null text leaves the count as it is. */
expint_status option_count(option_id id, const char *text, size_t least, size_t most, size_t *count,
                           expint_error *error);

/* Puts the option's name before the message that `error` holds, and returns its status. */
expint_status option_blame(option_id id, expint_error *error);

/* Applies --set to the settings. If there are none yet, any operand is read as their run file. */
expint_status command_settings(invocation *call, expint_error *error);

/* Sets a key as --set does, unless the value is null. */
expint_status command_set(invocation *call, const char *key, const char *value,
                          expint_error *error);

/* Claims the folder of --out, or else a fresh one that is named after `stem`. */
expint_status claim_folder(invocation *call, const char *stem, file_group group,
                           expint_error *error);

/* messages.c */

/* To standard error, from rank 0; notes are dropped with --quiet. */
void say_note(const invocation *call, const char *format, ...) XP_PRINTF(2, 3);
void say_warning(const invocation *call, const char *format, ...) XP_PRINTF(2, 3);

void say_warnings(const invocation *call, const warning_list *list, size_t first);

/* The result, on standard output: as JSON with --json, and else as text unless that is null. */
void say_result(const invocation *call, file_writer as_json, file_writer as_text,
                const void *content);

/* Draws the folder's figures, unless the format is null, and says where the results are and what
 * could not be drawn. */
expint_status finish_folder(const invocation *call, const char *format, expint_error *error);

/* check_model.c */
expint_status check_model(invocation *call, expint_error *error);

/* run.c, for resume too */

/* Builds the run, with FFTW's plans from its checkpoint or else from beside the run file. */
expint_status run_create(invocation *call, expint_error *error);

/* Opens the files, runs, and tells the user. */
expint_status run_to_the_end(invocation *call, double started, expint_error *error);

#endif
