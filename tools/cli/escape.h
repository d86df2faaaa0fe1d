/* Writes users' text so that it stays one field of valid UTF-8, whatever bytes it holds. */
#ifndef PDX_CLI_ESCAPE_H
#define PDX_CLI_ESCAPE_H

#include "output.h"

/* \\, \t, \n and \r; \xHH for each byte of other controls, line separators and invalid UTF-8. */
void cli_put_tsv(cli_output *out, pairdex_text text);
/* A JSON string, with its quotes. A byte of invalid UTF-8 becomes \u00HH. */
void cli_put_json(cli_output *out, pairdex_text text);
/* The same without the quotes, for a string that comes in parts. */
void cli_put_json_part(cli_output *out, pairdex_text text);
/* A field of a TREC run: %HH for each byte of white space, controls and invalid UTF-8, and %00 for
 * no text at all. Returns whether the text stayed as it was. */
bool cli_put_run_field(cli_output *out, pairdex_text text);

static inline pairdex_text cli_text(const char *string)
{
    return (pairdex_text){string, strlen(string)};
}

#endif
