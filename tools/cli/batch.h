/* The two ends of a query batch: where its queries come from, and where its answers, its
 * --io-stats rows and its summary go. What lies between is the library, or a cluster. */
#ifndef PDX_CLI_BATCH_H
#define PDX_CLI_BATCH_H

#include "options.h"

typedef struct cli_batch cli_batch;

cli_batch *cli_batch_open(const cli_args *args, const pairdex_index *index, pairdex_error *error);
/* Valid until the batch is closed. One thread may use the source while another uses the sink. */
const pairdex_source *cli_batch_source(cli_batch *batch);
const pairdex_sink *cli_batch_sink(cli_batch *batch);
/* Writes what is pending. Given a report, it prints the summary. A write that failed replaces the
 * cancellation that it caused in `error`. Returns whether all went well. */
bool cli_batch_finish(cli_batch *batch, const pairdex_search_report *report, pairdex_error *error);
void cli_batch_close(cli_batch *batch);

#endif
