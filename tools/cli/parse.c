/* Splits argv into a command, options and operands. Unlike getopt_long it takes no abbreviations,
 * so a later release can add options without breaking a script. */
#include <string.h>

#include "failure.h"
#include "options.h"
#include "suggest.h"

typedef struct parser {
    cli_args *args;       /* the result so far */
    char **next;          /* the next argument, in argv, which ends with NULL */
    pairdex_error *error; /* where a usage error goes */
} parser;

/* Before the command is known, only the options that every command takes apply. */
static bool applies(const cli_option *option, const cli_args *args)
{
    unsigned wanted = args->command != NULL ? args->command->id : CLI_EVERY_COMMAND;
    return (option->commands & wanted) == wanted;
}

/* `attached` is a value in the same argument, as in --top=5 or -j2, or NULL. */
static bool take_option(parser *p, const cli_option *option, const char *attached)
{
    if (option->kind == CLI_FLAG)
        return attached == NULL ? cli_set_option(p->args, option, "", p->error)
                                : cli_fail_usage(p->error, "--%s takes no value", option->name);
    const char *value = attached;
    if (value == NULL && *p->next != NULL && strncmp(*p->next, "--", 2) != 0)
        value = *p->next++;
    if (value == NULL || *value == '\0')
        return cli_fail_usage(p->error, "--%s needs a value: --%s %s", option->name, option->name,
                              option->value_name);
    return cli_set_option(p->args, option, value, p->error);
}

/* Fails for an option that exists but belongs to another command, and names that command. */
static bool refuse_elsewhere(parser *p, const cli_option *option)
{
    const cli_command *owner = cli_commands;
    while ((option->commands & owner->id) == 0)
        owner++;
    if (p->args->command == NULL)
        return cli_fail_usage(p->error, "--%s must follow its command, such as %s", option->name,
                              owner->name);
    return cli_fail_usage(p->error, "--%s is an option of %s, not of %s", option->name, owner->name,
                          p->args->command->name);
}

static bool take_long(parser *p, const char *text)
{
    size_t size = strcspn(text, "=");
    cli_suggestion near = {.typed = {text, size}};
    const cli_option *elsewhere = NULL;
    for (const cli_option *option = cli_options; option->name != NULL; option++) {
        bool named = strlen(option->name) == size && memcmp(option->name, text, size) == 0;
        if (named && applies(option, p->args))
            return take_option(p, option, text[size] == '=' ? text + size + 1 : NULL);
        if (named && elsewhere == NULL)
            elsewhere = option;
    }
    if (elsewhere != NULL)
        return refuse_elsewhere(p, elsewhere);
    for (const cli_option *option = cli_options; option->name != NULL; option++)
        if (applies(option, p->args))
            cli_suggest_offer(&near, option->name, strlen(option->name));
    return cli_fail_usage(p->error, "unknown option '--%.*s'%s", (int)size, text,
                          cli_suggest_hint(&near, "--"));
}

/* Takes an argument of short options, such as -f, -j2 or -fS 64M. */
static bool take_letters(parser *p, const char *argument)
{
    for (const char *letter = argument + 1; *letter != '\0'; letter++) {
        const cli_option *option = cli_options;
        while (option->name != NULL && (option->letter != *letter || !applies(option, p->args)))
            option++;
        if (option->name == NULL)
            return cli_fail_usage(p->error,
                                  "unknown option '%s'; an operand that starts with '-' must "
                                  "follow '--'",
                                  argument);
        if (option->kind != CLI_FLAG)
            return take_option(p, option, letter[1] != '\0' ? letter + 1 : NULL);
        if (!take_option(p, option, NULL))
            return false;
    }
    return true;
}

static bool take_command(parser *p, const char *name)
{
    const cli_program *program = p->args->program;
    cli_suggestion near = {.typed = {name, strlen(name)}};
    if (strcmp(name, "help") == 0) {
        p->args->help = true;
        return true;
    }
    for (const cli_command *command = cli_commands; command->name != NULL; command++) {
        if ((program->commands & command->id) == 0)
            continue;
        if (strcmp(command->name, name) == 0) {
            p->args->command = command;
            return true;
        }
        cli_suggest_offer(&near, command->name, strlen(command->name));
    }
    return cli_fail_usage(p->error, "unknown command '%s'%s", name,
                          near.best.data != NULL ? cli_suggest_hint(&near, "")
                                                 : "; --help lists the commands");
}

/* A query such as '-cat dog' is an operand. */
static bool is_option(const cli_args *args, const char *argument)
{
    bool query = args->command != NULL && (args->command->id & (CLI_QUERY | CLI_ANALYZE)) != 0;
    return argument[0] == '-' && argument[1] != '\0' &&
           !(query && argument[1] != '-' && strchr(argument, ' ') != NULL);
}

static bool check_operands(const cli_args *args, pairdex_error *error)
{
    const cli_command *command = args->command;
    if (command == NULL)
        return cli_fail_usage(error, "no command; '%s --help' lists them", args->program->name);
    if (args->operand_count < command->least_operands ||
        args->operand_count > command->most_operands)
        return cli_fail_usage(error, "too %s operands; usage: %s %s [OPTION...] %s",
                              args->operand_count < command->least_operands ? "few" : "many",
                              args->program->name, command->name, command->operands);
    return args->operands[0][0] != '\0' || cli_fail_usage(error, "the index's path is empty");
}

static bool check_query(const cli_args *args, pairdex_error *error)
{
    if (args->query_path != NULL && args->operand_count > 1)
        return cli_fail_usage(error, "give queries as arguments or with -q, not both");
    if (args->count && args->search.top > 0)
        return cli_fail_usage(error, "--count and --top exclude each other");
    if (args->search.top == 0 && (args->search.bm25_given || args->search.exhaustive))
        return cli_fail_usage(error, "--k1, --b and --exhaustive need --top");
    if (args->count && args->search.snippets)
        return cli_fail_usage(error, "--count and --snippets exclude each other");
    return true;
}

bool cli_parse(const cli_program *program, int argc, char **argv, cli_args *args,
               pairdex_error *error)
{
    *args = (cli_args){
        .program = program,
        .operands = (const char *const *)argv + 1,
        .runtime = {.struct_size = sizeof args->runtime},
        .build = {.struct_size = sizeof args->build},
        .open = {.struct_size = sizeof args->open},
        .query_file = {.struct_size = sizeof args->query_file},
        .search = {.struct_size = sizeof args->search, .k1 = 0.9, .b = 0.4},
    };
    parser p = {args, argv + (argc > 0), error};
    bool options_ended = false, ok = true;
    while (ok && *p.next != NULL) {
        char *argument = *p.next++;
        if (!options_ended && strcmp(argument, "--") == 0)
            options_ended = true;
        else if (!options_ended && is_option(args, argument))
            ok = argument[1] == '-' ? take_long(&p, argument + 2) : take_letters(&p, argument);
        else if (args->command == NULL)
            ok = take_command(&p, argument);
        else
            argv[1 + args->operand_count++] = argument;
    }
    if (!ok || args->help || args->version)
        return ok;
    /* With Anserini's analyzer, ranked queries have operators only if --op is given. That suits a
     * file of topics, but what is typed as an argument means its quotes and parentheses. */
    bool typed = args->operand_count > 1 && strcmp(args->operands[1], "-") != 0;
    if (typed && args->search.top > 0 && args->search.op == NULL)
        args->search.op = "or";
    return check_operands(args, error) && check_query(args, error);
}

bool cli_named_ids(const cli_args *args, size_t *count, const char **path, pairdex_error *error)
{
    *path = args->id_path;
    *count = args->operand_count - 1;
    if (*path == NULL && *count == 1 && strcmp(args->operands[1], "-") == 0) {
        *path = "-";
        *count = 0;
    }
    return *path != NULL || *count > 0 ||
           cli_fail_usage(error, "name the documents to %s, or give --ids FILE",
                          args->command->name);
}
