/* Streams of records between ranks, gathered into messages. A stream holds two messages at its
 * sender and one at each receiver, however long it is. Records are copied as they lie in memory,
 * so all ranks must run the same build of the program.
 *
 * Rank 0 sends every rank (QUERY* END). Each rank answers each query with (MATCH* STEP* DONE) or,
 * if it is past a limit, (MATCH* REFUSED), which rank 0 heads with the QUERY itself, and closes
 * with END, or at any point with FAILED. */
#ifndef PDX_MPI_STREAM_H
#define PDX_MPI_STREAM_H

#include "job.h"

enum { JOB_TAG_QUERIES = 1, JOB_TAG_ANSWERS };
enum { JOB_TEXTS = 3 };

typedef enum job_record_kind {
    JOB_QUERY,   /* `query`; texts: id, text, the packed vector */
    JOB_MATCH,   /* `match`; texts: id, snippet, highlights */
    JOB_STEP,    /* `step`; texts: term */
    JOB_DONE,    /* `result` */
    JOB_REFUSED, /* `code`; texts: message */
    JOB_END,     /* `end`, in answers */
    JOB_FAILED,  /* `code`; texts: message */
} job_record_kind;

/* Pointers inside `as` mean nothing to the receiver. */
typedef struct job_record {
    job_record_kind kind;          /* says which member of `as` and which texts are used */
    pairdex_text texts[JOB_TEXTS]; /* its parts of variable size */
    union {
        struct {
            bool literal, has_vector;
            size_t vector_size;
        } query;
        struct {
            uint64_t document;
            double score;
        } match;
        struct {
            pairdex_step figures;
            char action[24], codec[24];
        } step;
        pairdex_result result;
        struct {
            pairdex_search_report figures;
            char io[16];
        } end;
        pairdex_code code;
    } as;
} job_record;

typedef struct job_outbox {
    job_sender *sender;   /* carries the messages */
    size_t message_bytes; /* a message leaves once it is this long */
    char *data[2];        /* the message being filled and the one on its way, in turns */
    size_t capacity[2];   /* the sizes of those two buffers */
    size_t used;          /* the bytes in the message being filled */
    unsigned filling;     /* which of the two that is */
} job_outbox;

job_outbox job_outbox_open(int first_rank, int ranks, int tag, size_t message_bytes);
void job_outbox_put(job_outbox *box, const job_record *record);
void job_outbox_put_query(job_outbox *box, const pairdex_query *query);
void job_outbox_put_match(job_outbox *box, const pairdex_match *match);
void job_outbox_flush(job_outbox *box);
/* Waits until everything has been received. */
void job_outbox_close(job_outbox *box);

/* Starts as `{.from = ..., .tag = ...}`. */
typedef struct job_inbox {
    int from, tag;     /* the sending rank, and the MPI tag of the stream */
    char *data;        /* the latest message */
    size_t size_bytes; /* its size */
    size_t position;   /* where its next record starts */
    bool peeked;       /* `head` has been unpacked and not yet taken */
    job_record head;   /* the latest record unpacked; its texts point into `data` */
    void *array;       /* the vector or the highlights of a record, aligned */
} job_inbox;

/* Waits for the next record. It is valid until the one after it is asked for. */
const job_record *job_inbox_peek(job_inbox *box);
const job_record *job_inbox_take(job_inbox *box);
/* These take a record of that kind. What they return is valid as long as the record. */
pairdex_query job_inbox_take_query(job_inbox *box);
pairdex_match job_inbox_take_match(job_inbox *box);
/* Whether the next record has arrived. */
bool job_inbox_ready(job_inbox *box);
void job_inbox_close(job_inbox *box);

#endif
