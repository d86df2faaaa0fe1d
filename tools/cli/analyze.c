/* Prints one line of terms for each text, also for a text that has none, so that line N of the
 * output belongs to line N of the input. */
#include "analyze.h"

#include "destinations.h"
#include "escape.h"
#include "failure.h"

typedef struct printer {
    bool begun;     /* the current line has a term */
    cli_output out; /* stdout */
} printer;

static bool put_token(void *context, const pairdex_token *token)
{
    printer *to = context;
    cli_put_string(&to->out, to->begun ? " " : "");
    cli_put_tsv(&to->out, token->term);
    to->begun = true;
    return to->out.failure == 0;
}

static bool put_line(const pairdex_index *index, pairdex_text text, printer *to,
                     pairdex_error *error)
{
    to->begun = false;
    if (!pairdex_analyze(index, text, put_token, to, error))
        return false;
    cli_put_string(&to->out, "\n");
    return to->out.failure == 0;
}

static void put_lines_of_stdin(const pairdex_index *index, const cli_args *args, printer *to,
                               pairdex_error *error)
{
    pairdex_query_file_options options = {sizeof options, .format = "bare", .blank_lines = true};
    pairdex_query_file *file = pairdex_query_file_open("-", &options, &args->runtime, error);
    if (file == NULL)
        return;
    const pairdex_source *source = pairdex_query_file_source(file);
    for (bool ok = true; ok;) {
        pairdex_query line = {0};
        ok = (source->ready(source->context) || cli_output_flush(&to->out)) &&
             source->next(source->context, &line, error) && line.id.data != NULL;
        if (ok && line.text.size > PAIRDEX_MAX_QUERY_BYTES)
            ok = cli_fail(error, PAIRDEX_ERROR_LIMIT,
                          "stdin, line %.*s: it is too long (the limit is %d bytes)",
                          (int)line.id.size, line.id.data, PAIRDEX_MAX_QUERY_BYTES);
        ok = ok && put_line(index, line.text, to, error);
    }
    pairdex_query_file_close(file);
}

bool cli_analyze(const cli_args *args, pairdex_error *error)
{
    const pairdex_open_options options = {.struct_size = sizeof options, .buffered = true};
    pairdex_index *index = pairdex_open(args->operands[0], &options, &args->runtime, error);
    if (index == NULL)
        return false;
    printer to;
    cli_output_stdout(&to.out);
    if (args->operand_count == 1 ||
        (args->operand_count == 2 && strcmp(args->operands[1], "-") == 0))
        put_lines_of_stdin(index, args, &to, error);
    else
        for (size_t i = 1; i < args->operand_count; i++)
            if (!put_line(index, cli_text(args->operands[i]), &to, error))
                break;
    pairdex_close(index);
    (void)cli_close_outputs(&to.out, NULL, error);
    return error->code == PAIRDEX_OK;
}
