/* Prints each document as a line of JSON, part by part as it arrives, so that none has to fit in
 * memory:
 *
 *     {"id":"a","fields":{"title":"...","text":"..."}}
 */
#include "get.h"

#include <stdlib.h>

#include "console.h"
#include "destinations.h"
#include "escape.h"
#include "failure.h"
#include "tally.h"

enum { SHOWN_ID_BYTES = 200 };

typedef struct printer {
    bool begun;           /* the current document's line has been opened, and so has a field */
    bool missed;          /* some id was not found */
    cli_output *io_stats; /* where --io-stats rows go: NULL, `out` or `io_stats_file` */
    cli_output out, io_stats_file;
} printer;

static void open_line(printer *to, pairdex_text id)
{
    cli_put_string(&to->out, "{\"id\":");
    cli_put_json(&to->out, id);
    cli_put_string(&to->out, ",\"fields\":{");
}

static bool on_part(void *context, pairdex_text id, const pairdex_field_part *part)
{
    printer *to = context;
    if (part->first) {
        if (to->begun)
            cli_put_string(&to->out, "\",");
        else
            open_line(to, id);
        to->begun = true;
        cli_put_json(&to->out, part->name);
        cli_put_string(&to->out, ":\"");
    }
    cli_put_json_part(&to->out, part->text);
    return to->out.failure == 0;
}

static bool on_done(void *context, pairdex_text id, const pairdex_result *result)
{
    printer *to = context;
    if (result->hits == 0) {
        to->missed = true;
        cli_console_error("no document has the id '%.*s'",
                          id.size < SHOWN_ID_BYTES ? (int)id.size : SHOWN_ID_BYTES, id.data);
    } else {
        if (!to->begun)
            open_line(to, id);
        cli_put_string(&to->out, to->begun ? "\"}}\n" : "}}\n");
    }
    to->begun = false;
    if (to->io_stats != NULL)
        cli_put_io_row(to->io_stats, id, result);
    return to->out.failure == 0;
}

static bool print_documents(const cli_args *args, size_t count, const char *id_path, printer *to,
                            pairdex_error *error)
{
    pairdex_text *ids = calloc(count + 1, sizeof *ids);
    if (ids == NULL)
        return cli_fail(error, PAIRDEX_ERROR_MEMORY, "out of memory");
    for (size_t i = 0; i < count; i++)
        ids[i] = cli_text(args->operands[i + 1]);
    pairdex_document_sink sink = {sizeof sink, to, on_part, on_done};
    pairdex_index *index = pairdex_open(args->operands[0], &args->open, &args->runtime, error);
    bool ok = index != NULL && cli_check_destinations(args, id_path, error) &&
              cli_open_io_stats(args, &to->out, &to->io_stats_file, &to->io_stats, error) &&
              pairdex_get(index, ids, count, id_path, &sink, error);
    pairdex_close(index);
    free(ids);
    return ok;
}

bool cli_get(const cli_args *args, pairdex_error *error)
{
    printer to = {0};
    const char *id_path = NULL;
    size_t count = 0;
    if (!cli_named_ids(args, &count, &id_path, error))
        return false;
    cli_output_stdout(&to.out);
    (void)print_documents(args, count, id_path, &to, error);
    (void)cli_close_outputs(&to.out, to.io_stats, error);
    /* Each unknown id has had its message, so this error has none. */
    if (to.missed && error->code == PAIRDEX_OK)
        error->code = PAIRDEX_ERROR_INPUT;
    return error->code == PAIRDEX_OK;
}
