/* pairdex-mpi build. Each rank builds one shard as an index of its own, and rank 0 publishes them
 * as the segments of one index, without copying. When a rank fails the others still finish, so
 * that a rerun has only that shard to build. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/console.h"
#include "cli/failure.h"
#include "cli/process.h"
#include "cli/report.h"
#include "cli/units.h"
#include "commands.h"
#include "shards.h"

typedef struct outcome {
    bool built;            /* whether the rank's shard is complete */
    pairdex_report report; /* what its build reported */
} outcome;

typedef struct build_job {
    const cli_args *args; /* the command line */
    job_place place;      /* this rank, and how many there are */
    char *directory;      /* where the shards are built */
    double start_seconds; /* when the job began */
} build_job;

static bool check_arguments(const cli_args *args, pairdex_error *error)
{
    if (args->build.shards != 0)
        return cli_fail_usage(error, "--shard is for pairdex; here each rank is a shard");
    for (size_t i = 1; i < args->operand_count; i++)
        if (strcmp(args->operands[i], "-") == 0)
            return cli_fail_usage(error, "ranks cannot share stdin; give files");
    return pairdex_check_target(args->operands[0], &args->build, error);
}

static outcome build_shard(const build_job *job, pairdex_error *error)
{
    const cli_args *args = job->args;
    pairdex_build_options options = args->build;
    options.shard = (unsigned)job->place.rank;
    options.shards = (unsigned)job->place.ranks;
    options.replace = options.reuse = true;
    char *path = job_shard_path(job->directory, job->place.rank, job->place.ranks);
    outcome mine = {.report.struct_size = sizeof mine.report};
    mine.built = pairdex_build(path, args->operands + 1, args->operand_count - 1, &options,
                               &args->runtime, &mine.report, error);
    if (mine.built && mine.report.reused)
        cli_console_warn("reusing the finished shard %s", path);
    free(path);
    return mine;
}

static bool check_shards(const build_job *job, const outcome *outcomes, pairdex_error *error)
{
    int failed = 0, first = 0;
    uint64_t documents = 0;
    for (int rank = job->place.ranks - 1; rank >= 0; rank--) {
        documents += outcomes[rank].report.documents;
        failed += !outcomes[rank].built;
        first = outcomes[rank].built ? first : rank;
    }
    if (failed == 0 && documents == 0) {
        job_shards_remove(job->directory);
        return cli_fail(error, PAIRDEX_ERROR_INPUT, "the input holds no document");
    }
    if (failed == 0)
        return true;
    bool emptied = rmdir(job->directory) == 0;
    cli_console_name(job->args->program->name);
    cli_console_error("rank %d failed (%d of %d did), so nothing was published%s%s", first, failed,
                      job->place.ranks, emptied ? "" : "; a rerun reuses the shards in ",
                      emptied ? "" : job->directory);
    return false;
}

static uint64_t most(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static void add_work(pairdex_report *sum, const pairdex_report *shard)
{
    sum->malformed_records += shard->malformed_records;
    sum->binary_files += shard->binary_files;
    sum->input_bytes += shard->input_bytes;
    sum->runs += shard->runs;
    sum->merge_passes = most(sum->merge_passes, shard->merge_passes);
    sum->rounds = most(sum->rounds, shard->rounds);
    sum->peak_memory_bytes = most(sum->peak_memory_bytes, shard->peak_memory_bytes);
    sum->peak_temp_bytes += shard->peak_temp_bytes;
}

static bool publish(const build_job *job, const outcome *outcomes, pairdex_error *error)
{
    int ranks = job->place.ranks;
    char **paths = job_resize(NULL, (size_t)ranks * sizeof *paths);
    for (int rank = 0; rank < ranks; rank++)
        paths[rank] = job_shard_path(job->directory, rank, ranks);
    pairdex_report report = {.struct_size = sizeof report};
    bool ok = pairdex_join(job->args->operands[0], (const char *const *)paths, (size_t)ranks,
                           &job->args->build, &job->args->runtime, &report, error);
    for (int rank = 0; rank < ranks; rank++) {
        add_work(&report, &outcomes[rank].report);
        free(paths[rank]);
    }
    free(paths);
    if (!ok)
        return false;
    job_shards_remove(job->directory);
    report.seconds = cli_now_seconds() - job->start_seconds;
    return cli_report(job->args, &report, error);
}

static int build_and_publish(const build_job *job)
{
    pairdex_error error = {0};
    outcome mine = build_shard(job, &error);
    int status = cli_conclude(&error);
    outcome *outcomes = job_share(&mine, sizeof mine);
    error = (pairdex_error){0};
    if (job->place.rank == 0 && check_shards(job, outcomes, &error))
        (void)publish(job, outcomes, &error);
    free(outcomes);
    return status != 0 ? status : cli_conclude(&error);
}

int job_build(const cli_args *args, job_place place)
{
    build_job job = {args, place, job_shards_directory(args->operands[0]), cli_now_seconds()};
    pairdex_error error = {0};
    int claim = -1;
    cli_catch_interruptions();
    if (place.rank == 0 && check_arguments(args, &error))
        claim = job_shards_claim(job.directory, args, &error);
    int status =
        job_agree(place.rank != 0 || claim >= 0) ? build_and_publish(&job) : cli_conclude(&error);
    if (claim >= 0)
        (void)close(claim);
    free(job.directory);
    return status;
}
