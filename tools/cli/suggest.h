/* "Did you mean": the known name nearest to a mistyped one. */
#ifndef PDX_CLI_SUGGEST_H
#define PDX_CLI_SUGGEST_H

#include "pairdex.h"

/* Starts as `{.typed = ...}`. */
typedef struct cli_suggestion {
    pairdex_text typed; /* what the user wrote */
    pairdex_text best;  /* the nearest name offered so far; its data is NULL if none came near */
    size_t distance;    /* the edits between the two */
    char hint[96];      /* holds the result of cli_suggest_hint */
} cli_suggestion;

void cli_suggest_offer(cli_suggestion *suggestion, const char *name, size_t size_bytes);
/* "; did you mean 'PREFIXname'?", or "" if no name came near. */
const char *cli_suggest_hint(cli_suggestion *suggestion, const char *prefix);

#endif
