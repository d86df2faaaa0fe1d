/* The forms that a query's answer takes: matches, counts, a TREC run, JSON or an explanation. */
#ifndef PDX_CLI_ANSWERS_H
#define PDX_CLI_ANSWERS_H

#include "options.h"
#include "output.h"

/* The longest that finished answers wait in a buffer while others keep coming. */
#define CLI_FLUSH_SECONDS 0.1

typedef struct cli_answer {
    const cli_args *args;    /* the options that choose the form */
    cli_output *out;         /* where the answers go */
    uint64_t matches, steps; /* how many have been printed for the current query */
    bool coloured;           /* the matched words of snippets are shown in colour */
    bool warned;             /* the warning of an id that a TREC run cannot hold has been given */
} cli_answer;

/* Any may be NULL: `match` if the hits are only counted, `step` if nothing is explained. */
typedef struct cli_answer_form {
    void (*match)(cli_answer *answer, const pairdex_query *query, const pairdex_match *match);
    void (*step)(cli_answer *answer, const pairdex_query *query, const pairdex_step *step);
    void (*done)(cli_answer *answer, const pairdex_query *query, const pairdex_result *result);
    void (*refused)(cli_answer *answer, const pairdex_query *query, const pairdex_error *error);
} cli_answer_form;

cli_answer_form cli_answer_form_of(const cli_args *args);

#endif
