/* Wraps the MPI calls. Each is non-blocking and made under one lock, and each wait polls with
 * pauses that grow from 20 microseconds to 10 milliseconds. */
#include "job.h"

#include <mpi.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "cli/console.h"
#include "cli/failure.h"
#include "cli/process.h"

enum { SHORTEST_PAUSE_NANOS = 20 * 1000, LONGEST_PAUSE_NANOS = 10 * 1000 * 1000 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static job_place place;

#define SERIALLY(call)                                                                             \
    do {                                                                                           \
        pthread_mutex_lock(&lock);                                                                 \
        (void)(call);                                                                              \
        pthread_mutex_unlock(&lock);                                                               \
    } while (0)

struct job_sender {
    int first, count;       /* the receivers: `count` ranks from `first` */
    int tag;                /* the MPI tag of its messages */
    MPI_Request requests[]; /* the send under way to each receiver */
};

/* Each pause is an eighth longer, so a wait overshoots by about that much. */
static void pause_longer(long *nanos)
{
    if (cli_interrupted())
        cli_die_of_interruption();
    *nanos = *nanos == 0 ? SHORTEST_PAUSE_NANOS : *nanos + *nanos / 8;
    if (*nanos > LONGEST_PAUSE_NANOS)
        *nanos = LONGEST_PAUSE_NANOS;
    (void)nanosleep(&(struct timespec){.tv_nsec = *nanos}, NULL);
}

static void await(MPI_Request *requests, int count)
{
    for (long nanos = 0;; pause_longer(&nanos)) {
        int done = 0;
        SERIALLY(MPI_Testall(count, requests, &done, MPI_STATUSES_IGNORE));
        if (done)
            return;
    }
}

static int count_neighbours(void)
{
    MPI_Comm machine;
    int count = 1;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &count);
    MPI_Comm_free(&machine);
    return count;
}

job_place job_start(const char *program)
{
    int level = 0;
    char name[96], host[48] = "";
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &place.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &place.ranks);
    place.neighbours = count_neighbours();
    if (place.neighbours < place.ranks)
        (void)gethostname(host, sizeof host - 1);
    (void)snprintf(name, sizeof name, "%s: rank %d%s%s", program, place.rank,
                   host[0] != '\0' ? " on " : "", host);
    cli_console_name(name);
    if (level < MPI_THREAD_SERIALIZED) {
        cli_console_error("this MPI library lacks MPI_THREAD_SERIALIZED");
        job_abort(CLI_EXIT_FAILURE);
    }
    return place;
}

void job_finish(void)
{
    (void)job_agree(true);
    MPI_Finalize();
}

void job_abort(int status)
{
    SERIALLY(MPI_Abort(MPI_COMM_WORLD, status));
    _exit(status);
}

void job_out_of_memory(void)
{
    cli_console_error("out of memory");
    job_abort(CLI_EXIT_FAILURE);
}

void *job_resize(void *block, size_t size_bytes)
{
    void *resized = realloc(block, size_bytes);
    if (resized == NULL)
        job_out_of_memory();
    return resized;
}

/* The checker knows only MPI_Wait, and await() completes requests with MPI_Testall.
 * NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker) */
void *job_share(const void *item, size_t size_bytes)
{
    void *items = job_resize(NULL, size_bytes * (size_t)place.ranks);
    MPI_Request request;
    SERIALLY(MPI_Iallgather(item, (int)size_bytes, MPI_BYTE, items, (int)size_bytes, MPI_BYTE,
                            MPI_COMM_WORLD, &request));
    await(&request, 1);
    return items;
}

bool job_agree(bool ok)
{
    bool *votes = job_share(&ok, sizeof ok);
    for (int rank = 0; rank < place.ranks; rank++)
        ok = ok && votes[rank];
    free(votes);
    return ok;
}

job_sender *job_sender_open(int first, int count, int tag)
{
    job_sender *sender = job_resize(NULL, sizeof *sender + (size_t)count * sizeof(MPI_Request));
    *sender = (job_sender){.first = first, .count = count, .tag = tag};
    for (int i = 0; i < count; i++)
        sender->requests[i] = MPI_REQUEST_NULL;
    return sender;
}

void job_send(job_sender *sender, const void *data, size_t size_bytes)
{
    await(sender->requests, sender->count);
    for (int i = 0; i < sender->count; i++)
        SERIALLY(MPI_Issend(data, (int)size_bytes, MPI_BYTE, sender->first + i, sender->tag,
                            MPI_COMM_WORLD, &sender->requests[i]));
}

void job_sender_close(job_sender *sender)
{
    await(sender->requests, sender->count);
    free(sender);
}

/* The first probe may only set the transport going. */
static bool probe(int from, int tag, MPI_Status *status)
{
    int found = 0;
    for (int tries = 0; tries < 2 && !found; tries++)
        SERIALLY(MPI_Iprobe(from, tag, MPI_COMM_WORLD, &found, status));
    return found != 0;
}

bool job_message_waits(int from, int tag)
{
    return probe(from, tag, MPI_STATUS_IGNORE);
}

size_t job_receive(int from, int tag, char **data)
{
    MPI_Status status;
    MPI_Request request;
    int size_bytes = 0;
    for (long nanos = 0; !probe(from, tag, &status);)
        pause_longer(&nanos);
    SERIALLY(MPI_Get_count(&status, MPI_BYTE, &size_bytes));
    *data = job_resize(*data, (size_t)size_bytes + 1);
    SERIALLY(MPI_Irecv(*data, size_bytes, MPI_BYTE, from, tag, MPI_COMM_WORLD, &request));
    await(&request, 1);
    return (size_t)size_bytes;
}
/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */
