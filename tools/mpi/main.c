/* The pairdex-mpi program: the options and outputs of pairdex, with the work spread over ranks. */

#include <unistd.h>

#include "cli/console.h"
#include "cli/failure.h"
#include "cli/help.h"
#include "cli/process.h"
#include "commands.h"

/* -S caps the whole rank, so the library gets what MPI and the streams leave. */
enum { MPI_MEBIBYTES = 32, LEAST_MEBIBYTES = 64, DEFAULT_MEBIBYTES = 512 };

static const cli_program program = {
    .name = "pairdex-mpi",
    .launcher = "mpirun -n 4 ",
    .about = "Builds or searches a Pairdex index on many machines that share a file system. Each "
             "rank builds one shard, or searches its share of the segments. -S (at least 64M) and "
             "-j apply to each rank.",
    .commands = CLI_BUILD | CLI_QUERY,
};

static bool share_memory(pairdex_runtime *runtime, pairdex_error *error)
{
    if (runtime->memory_bytes == 0)
        runtime->memory_bytes = (size_t)DEFAULT_MEBIBYTES << 20;
    if (runtime->memory_bytes < (size_t)LEAST_MEBIBYTES << 20)
        return cli_fail_usage(error, "--memory must be at least %dM for a rank", LEAST_MEBIBYTES);
    runtime->memory_bytes -= (size_t)MPI_MEBIBYTES << 20;
    return true;
}

/* A rank that the launcher has not bound must leave cores for its neighbours. */
static void share_cores(pairdex_runtime *runtime, job_place place)
{

    long share = sysconf(_SC_NPROCESSORS_ONLN) / place.neighbours;
    if (runtime->threads == 0 && share < (long)pairdex_default_threads())
        runtime->threads = share > 1 ? (unsigned)share : 1;
}

static int run(cli_args *args, job_place place)
{
    share_cores(&args->runtime, place);
    cli_console_attach(args);
    return args->command->id == CLI_BUILD ? job_build(args, place) : job_query(args, place);
}

int main(int argc, char **argv)
{
    cli_args args;
    pairdex_error error = {0};
    cli_prepare_process();
    cli_console_name(program.name);
    bool ok = cli_parse(&program, argc, argv, &args, &error);
    if (ok && (args.help || args.version)) {
        (void)cli_help(&args, &error);
        return cli_conclude(&error);
    }
    ok = ok && share_memory(&args.runtime, &error);
    job_place place = job_start(program.name);
    int status = ok ? run(&args, place) : 0;
    if (!ok && place.rank == 0) {
        cli_console_name(program.name);
        status = cli_conclude(&error);
    }
    job_finish();
    return status;
}
