/* Lists what the outputs of a batch must spare, and has the library compare them by file and not by
 * name. The standard streams count too, since the shell may have redirected them to files. */
#include "destinations.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "failure.h"
#include "tally.h"

enum { STREAM_PATH_BYTES = 48 };

bool cli_is_stdout(const char *path)
{
    return path == NULL || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

/* A path to what the user gave as a standard stream. A launcher such as mpirun keeps that file
 * itself and relays it through a pipe, so there it is a descriptor of the parent process. */
static const char *stream_path(const cli_args *args, int fd, char path[STREAM_PATH_BYTES])
{
    pid_t holder = args->program->launcher[0] != '\0' ? getppid() : getpid();
    (void)snprintf(path, STREAM_PATH_BYTES, "/proc/%ld/fd/%d", (long)holder, fd);
    return access(path, F_OK) == 0 ? path : NULL;
}

bool cli_check_destinations(const cli_args *args, const char *queries, pairdex_error *error)
{
    char in[STREAM_PATH_BYTES], out[STREAM_PATH_BYTES];
    bool from_stdin = queries != NULL && strcmp(queries, "-") == 0;
    const char *inputs[] = {args->operands[0], queries,
                            from_stdin ? stream_path(args, STDIN_FILENO, in) : NULL};
    const size_t count = sizeof inputs / sizeof *inputs;
    const char *answers = cli_is_stdout(args->output_path) ? "-" : args->output_path;
    const char *rows = cli_is_stdout(args->io_stats_path) ? "-" : args->io_stats_path;
    if (!pairdex_check_output(answers, inputs, count, error))
        return false;
    if (args->io_stats_path == NULL || (cli_is_stdout(answers) && cli_is_stdout(rows)))
        return true;
    if (!pairdex_check_output(rows, inputs, count, error))
        return false;
    const char *file = cli_is_stdout(rows) ? answers : rows;
    const char *other = cli_is_stdout(rows) || cli_is_stdout(answers)
                            ? stream_path(args, STDOUT_FILENO, out)
                            : answers;
    return pairdex_check_output(file, &other, 1, NULL) ||
           cli_fail_usage(error, "the answers and --io-stats would both go to %s", file);
}

bool cli_open_io_stats(const cli_args *args, cli_output *results, cli_output *file,
                       cli_output **io_stats, pairdex_error *error)
{
    const char *path = args->io_stats_path;
    if (path == NULL)
        return true;
    bool shared = cli_is_stdout(path) && cli_is_stdout(args->output_path);
    if (!shared && !cli_output_open(file, path, error))
        return false;
    *io_stats = shared ? results : file;
    cli_put_io_header(*io_stats);
    return true;
}

bool cli_close_outputs(cli_output *results, cli_output *io_stats, pairdex_error *error)
{
    pairdex_error writing = {0};
    /* The stats file goes first, because a closed stdout is no error and must not hide one. */
    if (io_stats != NULL && io_stats != results)
        (void)cli_output_close(io_stats, &writing);
    bool written = cli_output_close(results, &writing) && writing.code == PAIRDEX_OK;
    if (!written && (error->code == PAIRDEX_OK || error->code == PAIRDEX_ERROR_CANCELLED))
        *error = writing;
    return written;
}
