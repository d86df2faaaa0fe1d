/* What a batch cost: the rows of --io-stats, and the summary. */
#ifndef PDX_CLI_TALLY_H
#define PDX_CLI_TALLY_H

#include "histogram.h"
#include "output.h"

/* Starts zeroed. */
typedef struct cli_tally {
    uint64_t queries, hits, reads, read_bytes; /* the sums over all queries so far */
    uint64_t refusals;           /* the queries past a limit, which are in no other figure */
    cli_histogram blocks, nanos; /* the blocks and the latency of each query */
} cli_tally;

void cli_tally_add(cli_tally *tally, const pairdex_result *result);
void cli_tally_summarise(const cli_tally *tally, const pairdex_search_report *report);

void cli_put_io_header(cli_output *out);
void cli_put_io_row(cli_output *out, pairdex_text id, const pairdex_result *result);

#endif
