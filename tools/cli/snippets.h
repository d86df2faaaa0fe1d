/* Prints a match's snippet with its matched words marked. */
#ifndef PDX_CLI_SNIPPETS_H
#define PDX_CLI_SNIPPETS_H

#include "output.h"

/* False if the environment asks for no colours, or names a terminal that has none. */
bool cli_colours_wanted(void);
/* One field of TSV. Unless it is `coloured`, nothing is marked. */
void cli_put_tsv_snippet(cli_output *out, const pairdex_match *match, bool coloured);
/* The members `snippet` and `highlights` of a JSON object, each after a comma. */
void cli_put_json_snippet(cli_output *out, const pairdex_match *match);

#endif
