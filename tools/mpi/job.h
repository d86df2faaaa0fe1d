/* This process's place in the job, and all use of MPI. Blocking MPI calls spin, which would take a
 * core from the ranks that still work, so every wait here polls and sleeps. Calls are serialised:
 * any thread may make them. A failure of MPI itself ends the job. */
#ifndef PDX_MPI_JOB_H
#define PDX_MPI_JOB_H

#include "pairdex.h"

typedef struct job_place {
    int rank, ranks; /* this process's number from 0, and the number of processes */
    int neighbours;  /* ranks on this machine, this one included */
} job_place;

/* From now on the console's messages name the rank. */
job_place job_start(const char *program);
void job_finish(void);
/* Ends every rank. */
_Noreturn void job_abort(int status);
/* Says so, and ends every rank. */
_Noreturn void job_out_of_memory(void);
/* Like realloc, but a failure ends the job. */
void *job_resize(void *block, size_t size_bytes);

/* Every rank calls it, and gets all the ranks' items in order. The caller frees them. */
void *job_share(const void *item, size_t size_bytes);
/* Every rank calls it, and learns whether `ok` holds on all. */
bool job_agree(bool ok);

/* One message at a time on its way to `count` ranks from `first`. */
typedef struct job_sender job_sender;

job_sender *job_sender_open(int first, int count, int tag);
/* Waits until all have taken the previous message, whose bytes are then free, and starts this one.
 * So a slow receiver holds the sender back, and nothing piles up inside MPI. */
void job_send(job_sender *sender, const void *data, size_t size_bytes);
void job_sender_close(job_sender *sender);

bool job_message_waits(int from, int tag);
/* Waits for a message, resizes *data to hold it, and returns its size. */
size_t job_receive(int from, int tag, char **data);

#endif
