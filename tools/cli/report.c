/* Prints a pairdex_report, for people on stderr or as JSON on stdout. */
#include "report.h"

#include <stdio.h>

#include "console.h"
#include "output.h"
#include "units.h"

#define PUT_COUNT(member) cli_put_number(&out, ",\"" #member "\":", report->member)

static bool print_json(const pairdex_report *report, pairdex_error *error)
{
    cli_output out;
    cli_output_stdout(&out);
    cli_put_number(&out, "{\"documents\":", report->documents);
    PUT_COUNT(terms);
    PUT_COUNT(postings);
    PUT_COUNT(segments);
    PUT_COUNT(total_bytes);
    cli_put_real(&out, ",\"bits_per_posting\":", report->bits_per_posting);
    PUT_COUNT(added);
    PUT_COUNT(replaced);
    PUT_COUNT(deleted);
    PUT_COUNT(unknown_ids);
    PUT_COUNT(duplicate_ids);
    PUT_COUNT(malformed_records);
    PUT_COUNT(binary_files);
    PUT_COUNT(input_bytes);
    PUT_COUNT(runs);
    PUT_COUNT(merge_passes);
    PUT_COUNT(rounds);
    PUT_COUNT(peak_memory_bytes);
    PUT_COUNT(peak_temp_bytes);
    cli_put_real(&out, ",\"seconds\":", report->seconds);
    cli_printf(&out, ",\"reused\":%s}\n", report->reused ? "true" : "false");
    cli_console_clear();
    return cli_output_close(&out, error);
}

static void print_changes(cli_command_id command, const pairdex_report *report)
{
    if (command == CLI_ADD)
        cli_console_summary("  changes  %s added, %s replaced", CLI_COUNT(report->added),
                            CLI_COUNT(report->replaced));
    if (command == CLI_DELETE)
        cli_console_summary("  changes  %s deleted, %s not found", CLI_COUNT(report->deleted),
                            CLI_COUNT(report->unknown_ids));
    if (report->malformed_records > 0 || report->binary_files > 0)
        cli_console_summary("  skipped  %s malformed %s, %s binary %s",
                            CLI_COUNTED(report->malformed_records, "record", "records"),
                            CLI_COUNTED(report->binary_files, "file", "files"));
    if (report->duplicate_ids > 0)
        cli_console_summary("  repeats  %s duplicate %s",
                            CLI_COUNTED(report->duplicate_ids, "id", "ids"));
}

static void print_work(const pairdex_report *report)
{
    char input[80] = "";
    if (report->input_bytes > 0 && report->seconds > 0)
        (void)snprintf(input, sizeof input, " for %s (%s/s)", CLI_BYTES(report->input_bytes),
                       CLI_BYTES((uint64_t)((double)report->input_bytes / report->seconds)));
    cli_console_summary("  work     %s%s; %s %s, %s merge %s, %s Re-Pair %s",
                        CLI_DURATION(report->seconds), input,
                        CLI_COUNTED(report->runs, "run", "runs"),
                        CLI_COUNTED(report->merge_passes, "pass", "passes"),
                        CLI_COUNTED(report->rounds, "round", "rounds"));
    cli_console_summary("  peak     %s of memory, %s of temporary files",
                        CLI_BYTES(report->peak_memory_bytes), CLI_BYTES(report->peak_temp_bytes));
}

bool cli_report(const cli_args *args, const pairdex_report *report, pairdex_error *error)
{
    if (args->json)
        return print_json(report, error);
    cli_console_summary("%s: %s %s, %s %s, %s %s", args->operands[0],
                        CLI_COUNTED(report->documents, "document", "documents"),
                        CLI_COUNTED(report->terms, "term", "terms"),
                        CLI_COUNTED(report->postings, "posting", "postings"));
    print_changes(args->command->id, report);
    cli_console_summary(
        "  size     %s in %s %s, %.2f bits per posting", CLI_BYTES(report->total_bytes),
        CLI_COUNTED(report->segments, "segment", "segments"), report->bits_per_posting);
    if (args->command->id != CLI_DELETE)
        print_work(report);
    return true;
}
