/* The command line's grammar. Two tables, of commands and of options, drive the parser, --help,
 * the manual page and (through --help) the shell's completion. */
#ifndef PDX_CLI_OPTIONS_H
#define PDX_CLI_OPTIONS_H

#include "pairdex.h"

enum { CLI_EXIT_FAILURE = 1, CLI_EXIT_USAGE = 2 };
/* The options of kind CLI_FIELDS in one command, the joined values of each, and the patterns. */
enum { CLI_FIELD_LISTS = 3, CLI_FIELDS_BYTES = 4096, CLI_MOST_EXCLUDES = 1024 };

/* Bits, so that an option can name the commands that take it. */
typedef enum cli_command_id {
    CLI_BUILD = 1 << 0,
    CLI_QUERY = 1 << 1,
    CLI_STATS = 1 << 2,
    CLI_TERMS = 1 << 3,
    CLI_VERIFY = 1 << 4,
    CLI_ADD = 1 << 5,
    CLI_DELETE = 1 << 6,
    CLI_MERGE = 1 << 7,
    CLI_EXPORT = 1 << 8,
    CLI_GET = 1 << 9,
    CLI_ANALYZE = 1 << 10,
    CLI_EVERY_COMMAND = (1 << 11) - 1,
} cli_command_id;

typedef struct cli_command {
    const char *name;                     /* as it is typed */
    cli_command_id id;                    /* its bit in a set of commands */
    const char *operands;                 /* their synopsis, such as "INDEX INPUT..." */
    size_t least_operands, most_operands; /* how many it takes */
    const char *summary;                  /* its line in the list of commands */
    const char *description;              /* the paragraph of its own --help */
    const char *examples;                 /* one a line, each without the program's name */
} cli_command;

typedef struct cli_program {
    const char *name;     /* the name of the executable */
    const char *launcher; /* what stands before the name in examples */
    const char *about;    /* the paragraph of --help */
    unsigned commands;    /* the set of cli_command_id that it has */
} cli_program;

/* A parsed command line. Its strings point into argv, or into itself. */
typedef struct cli_args {
    const cli_program *program;  /* the program that was run */
    const cli_command *command;  /* the command; NULL only with `help` or `version` */
    const char *const *operands; /* the arguments that are not options; the first is the index */
    size_t operand_count;        /* how many there are */
    /* The options that the programs act on themselves. A path is NULL unless it was given. */
    bool help, version, quiet, progress, json, count, explain;
    const char *query_path, *output_path, *io_stats_path, *id_path, *export_format;
    /* The options that go to the library as they are. */
    pairdex_runtime runtime;
    pairdex_build_options build;
    pairdex_open_options open;
    pairdex_query_file_options query_file;
    pairdex_search_options search;
    /* The values of the options that may be repeated. */
    char field_lists[CLI_FIELD_LISTS][CLI_FIELDS_BYTES];
    const char *excludes[CLI_MOST_EXCLUDES];
} cli_args;

/* The type of the member of cli_args that an option sets. */
typedef enum cli_value_kind {
    CLI_FLAG,     /* bool */
    CLI_TEXT,     /* const char * */
    CLI_FIELDS,   /* const char *; repeats are joined by commas */
    CLI_NUMBER,   /* uint32_t */
    CLI_NUMBER64, /* uint64_t */
    CLI_SIZE32,   /* uint32_t */
    CLI_SIZE,     /* size_t */
    CLI_REAL,     /* double */
    CLI_SHARD,    /* build.shard and build.shards */
    CLI_EXCLUDE,  /* build.excludes and build.exclude_count */
} cli_value_kind;

typedef struct cli_option {
    const char *name;       /* the long name, without "--" */
    char letter;            /* the short name, or 0 */
    const char *value_name; /* what --help calls its value; NULL for a flag */
    unsigned commands;      /* the set of cli_command_id that take it */
    cli_value_kind kind;    /* how its value is read */
    size_t offset;          /* where in cli_args the value goes */
    const char *help;       /* its text in --help and the manual page */
    const char *choices;    /* the valid values, separated by ", "; NULL if any text will do */
    uint64_t least, most;   /* a number's range, unless 0; a real with a `least` is just above 0 */
    size_t given_offset;    /* unless 0, the offset of a bool that records the option's use */
} cli_option;

/* Each ends with an entry whose name is NULL. */
extern const cli_command cli_commands[];
extern const cli_option cli_options[];

/* Reorders argv. Every failure is a usage error. */
bool cli_parse(const cli_program *program, int argc, char **argv, cli_args *args,
               pairdex_error *error);
/* For get and delete: how many operands after the index are ids, and the file of ids or NULL. */
bool cli_named_ids(const cli_args *args, size_t *count, const char **path, pairdex_error *error);
/* Checks a value and stores it in the member of `args` that the option names. */
bool cli_set_option(cli_args *args, const cli_option *option, const char *value,
                    pairdex_error *error);

#endif
