/* The pairdex program: each command is a call of the public interface. */
#include <string.h>

#include "analyze.h"
#include "batch.h"
#include "console.h"
#include "failure.h"
#include "get.h"
#include "help.h"
#include "inspect.h"
#include "process.h"
#include "report.h"

static const cli_program program = {
    .name = "pairdex",
    .launcher = "",
    .about = "An inverted indexer for collections larger than RAM. It compresses its lists with "
             "Re-Pair, answers batches of queries, and counts the disk blocks that each needs.",
    .commands = CLI_EVERY_COMMAND,
};

static bool delete_documents(const cli_args *args, pairdex_report *report, pairdex_error *error)
{
    const char *id_path = NULL;
    size_t count = 0;
    return cli_named_ids(args, &count, &id_path, error) &&
           pairdex_delete(args->operands[0], args->operands + 1, count, id_path, &args->runtime,
                          report, error);
}

static bool change(const cli_args *args, pairdex_report *report, pairdex_error *error)
{
    const char *path = args->operands[0], *const *inputs = args->operands + 1;
    size_t count = args->operand_count - 1;
    switch (args->command->id) {
    case CLI_BUILD:
        return pairdex_build(path, inputs, count, &args->build, &args->runtime, report, error);
    case CLI_ADD:
        return pairdex_add(path, inputs, count, &args->build, &args->runtime, report, error);
    case CLI_MERGE:
        return pairdex_merge(path, inputs, count, &args->build, &args->runtime, report, error);
    default:
        return delete_documents(args, report, error);
    }
}

static bool commit(const cli_args *args, pairdex_error *error)
{
    pairdex_report report = {.struct_size = sizeof report};
    cli_catch_interruptions();
    return change(args, &report, error) && cli_report(args, &report, error);
}

static bool ends_with(const char *text, const char *ending)
{
    size_t size = strlen(text), ending_size = strlen(ending);
    return size >= ending_size && strcmp(text + size - ending_size, ending) == 0;
}

static bool export_lists(const cli_args *args, pairdex_error *error)
{
    const char *format = args->export_format;
    if (format == NULL &&
        (ends_with(args->operands[1], ".ciff") || ends_with(args->operands[1], ".ciff.gz")))
        format = "ciff";
    if (format == NULL)
        return cli_fail_usage(error, "export needs --format ciff or --format pisa");
    cli_catch_interruptions();
    return pairdex_export(args->operands[0], args->operands[1], format, &args->runtime, error);
}

static bool query(const cli_args *args, pairdex_error *error)
{
    pairdex_index *index = pairdex_open(args->operands[0], &args->open, &args->runtime, error);
    if (index == NULL)
        return false;
    cli_batch *batch = cli_batch_open(args, index, error);
    bool ok = batch != NULL;
    if (ok) {
        pairdex_search_report report = {.struct_size = sizeof report};
        ok = pairdex_search(index, &args->search, cli_batch_source(batch), cli_batch_sink(batch),
                            &report, error);
        ok = cli_batch_finish(batch, ok ? &report : NULL, error);
    }
    cli_batch_close(batch);
    pairdex_close(index);
    return ok;
}

static bool run(cli_args *args, pairdex_error *error)
{
    if (args->help || args->version)
        return cli_help(args, error);
    cli_console_attach(args);
    switch (args->command->id) {
    case CLI_QUERY:
        return query(args, error);
    case CLI_GET:
        return cli_get(args, error);
    case CLI_ANALYZE:
        return cli_analyze(args, error);
    case CLI_STATS:
        return cli_stats(args, error);
    case CLI_TERMS:
        return cli_terms(args, error);
    case CLI_VERIFY:
        return cli_verify(args, error);
    case CLI_EXPORT:
        return export_lists(args, error);
    default:
        return commit(args, error);
    }
}

int main(int argc, char **argv)
{
    cli_args args;
    pairdex_error error = {0};
    cli_prepare_process();
    cli_console_name(program.name);
    if (cli_parse(&program, argc, argv, &args, &error))
        (void)run(&args, &error);
    return cli_conclude(&error);
}
