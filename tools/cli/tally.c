/* Adds up the results of a batch for its summary, and prints the rows of --io-stats. */
#include "tally.h"

#include <math.h>

#include "console.h"
#include "escape.h"
#include "units.h"

void cli_tally_add(cli_tally *tally, const pairdex_result *result)
{
    tally->queries++;
    tally->hits += result->hits;
    tally->reads += result->reads;
    tally->read_bytes += result->read_bytes;
    cli_histogram_add(&tally->blocks, result->blocks);
    cli_histogram_add(&tally->nanos, (uint64_t)(result->micros * 1e3));
}

static double latency_seconds(const cli_tally *tally, unsigned percent)
{
    return (double)cli_histogram_percentile(&tally->nanos, percent) * 1e-9;
}

void cli_tally_summarise(const cli_tally *tally, const pairdex_search_report *report)
{
    if (tally->queries == 1 && tally->refusals == 0) {
        uint64_t blocks = (uint64_t)cli_histogram_mean(&tally->blocks);
        cli_console_summary("%s %s in %s, from %s %s", CLI_COUNTED(tally->hits, "hit", "hits"),
                            CLI_DURATION(report->seconds), CLI_COUNTED(blocks, "block", "blocks"));
        return;
    }
    double rate = report->seconds > 0 ? (double)tally->queries / report->seconds : 0;
    cli_console_summary("%s %s in %s (%s queries/s), %s %s",
                        CLI_COUNTED(tally->queries, "query", "queries"),
                        CLI_DURATION(report->seconds), CLI_COUNT((uint64_t)llrint(rate)),
                        CLI_COUNTED(tally->hits, "hit", "hits"));
    if (tally->refusals > 0)
        cli_console_summary("  refused  %s more %s, past a limit",
                            CLI_COUNTED(tally->refusals, "query", "queries"));
    cli_console_summary("  blocks   mean %.2f, median %s, p95 %s, p99 %s",
                        cli_histogram_mean(&tally->blocks),
                        CLI_COUNT(cli_histogram_percentile(&tally->blocks, 50)),
                        CLI_COUNT(cli_histogram_percentile(&tally->blocks, 95)),
                        CLI_COUNT(cli_histogram_percentile(&tally->blocks, 99)));
    cli_console_summary("  latency  mean %s, median %s, p95 %s, p99 %s",
                        CLI_DURATION(cli_histogram_mean(&tally->nanos) * 1e-9),
                        CLI_DURATION(latency_seconds(tally, 50)),
                        CLI_DURATION(latency_seconds(tally, 95)),
                        CLI_DURATION(latency_seconds(tally, 99)));
    cli_console_summary("  read     %s in %s %s; %s, %s, %s %s, depth %u",
                        CLI_BYTES(tally->read_bytes), CLI_COUNTED(tally->reads, "read", "reads"),
                        report->io, report->direct ? "direct" : "buffered",
                        CLI_COUNTED(report->threads, "thread", "threads"), report->depth);
    cli_console_summary("  memory   %s resident, %s read at opening, cache %s",
                        CLI_BYTES(report->resident_bytes), CLI_BYTES(report->opening_bytes),
                        CLI_BYTES(report->cache_bytes));
}

void cli_put_io_header(cli_output *out)
{
    cli_put_string(out, "qid\thits\tblocks\tlist_blocks\tvocabulary_blocks\tname_blocks\t"
                        "full_list_blocks\tread_blocks\treads\tread_bytes\tmicros\tfreq_blocks\t"
                        "position_blocks\ttext_blocks\n");
}

void cli_put_io_row(cli_output *out, pairdex_text id, const pairdex_result *result)
{
    const uint64_t columns[] = {
        result->hits,        result->blocks,
        result->list_blocks, result->vocabulary_blocks,
        result->name_blocks, result->full_list_blocks,
        result->read_blocks, result->reads,
        result->read_bytes,  (uint64_t)llrint(result->micros),
        result->freq_blocks, result->position_blocks,
        result->text_blocks,
    };
    cli_put_tsv(out, id);
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        cli_put_number(out, "\t", columns[i]);
    cli_put_string(out, "\n");
}
