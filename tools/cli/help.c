/* Prints --help from the tables of commands and options, wrapped to 80 columns. */
#include "help.h"

#include <stdio.h>

#include "output.h"

enum { WIDTH = 80, HELP_COLUMN = 28 };

/* Fills lines from column `indent`, where the output already stands. */
static void put_wrapped(cli_output *out, const char *text, size_t indent)
{
    for (size_t column = indent; *text != '\0'; text += strspn(text, " ")) {
        size_t size = strcspn(text, " ");
        if (column > indent && column + 1 + size > WIDTH) {
            cli_printf(out, "\n%*s", (int)indent, "");
            column = indent;
        } else if (column > indent) {
            cli_put_string(out, " ");
            column++;
        }
        cli_put(out, text, size);
        text += size;
        column += size;
    }
    cli_put_string(out, "\n");
}

/* The shell's completion reads this layout. */
static void put_option(cli_output *out, const cli_option *option)
{
    char letter[4] = "", text[512];
    if (option->letter != 0)
        (void)snprintf(letter, sizeof letter, "-%c,", option->letter);
    (void)snprintf(text, sizeof text, "  %3s --%s %s", letter, option->name,
                   option->kind != CLI_FLAG ? option->value_name : "");
    cli_printf(out, "%-*s", HELP_COLUMN, text);
    put_wrapped(out, option->help, HELP_COLUMN);
    if (option->choices != NULL) {
        (void)snprintf(text, sizeof text, "One of: %s.", option->choices);
        cli_printf(out, "%*s", HELP_COLUMN, "");
        put_wrapped(out, text, HELP_COLUMN);
    }
}

static void put_examples(cli_output *out, const cli_program *program, const char *examples)
{
    for (; *examples != '\0'; examples += strspn(examples, "\n")) {
        size_t size = strcspn(examples, "\n");
        cli_printf(out, "  %s%s %.*s\n", program->launcher, program->name, (int)size, examples);
        examples += size;
    }
}

static void put_command(cli_output *out, const cli_program *program, const cli_command *command)
{
    cli_printf(out, "Usage: %s%s %s [OPTION...] %s\n\n", program->launcher, program->name,
               command->name, command->operands);
    put_wrapped(out, command->description, 0);
    cli_put_string(out, "\nOptions (sizes take K, M, G; - is stdin or stdout):\n");
    for (const cli_option *option = cli_options; option->name != NULL; option++)
        if ((option->commands & command->id) != 0)
            put_option(out, option);
    cli_put_string(out, strchr(command->examples, '\n') != NULL ? "\nExamples:\n" : "\nExample:\n");
    put_examples(out, program, command->examples);
}

static void put_overview(cli_output *out, const cli_program *program)
{
    cli_printf(out, "Usage: %s%s COMMAND [OPTION...] OPERAND...\n\n", program->launcher,
               program->name);
    put_wrapped(out, program->about, 0);
    cli_put_string(out, "\nCommands:\n");
    for (const cli_command *command = cli_commands; command->name != NULL; command++)
        if ((program->commands & command->id) != 0)
            cli_printf(out, "  %-7s %-17s %s\n", command->name, command->operands,
                       command->summary);
    cli_put_string(out, "\nExample:\n");
    put_examples(out, program, "build notes.idx ~/notes\nquery notes.idx 'solar panel'");
    cli_printf(out, "\n'%s COMMAND --help' lists a command's options.\n", program->name);
}

bool cli_help(const cli_args *args, pairdex_error *error)
{
    cli_output out;
    cli_output_stdout(&out);
    if (args->version)
        cli_printf(&out, "%s %s\n", args->program->name, pairdex_version());
    else if (args->command != NULL)
        put_command(&out, args->program, args->command);
    else
        put_overview(&out, args->program);
    return cli_output_close(&out, error);
}
