/* Packs records into messages and unpacks them. A message is a row of whole records:
 *
 *     kind (4 bytes) | sizes of the three texts (4 each) | the kind's member of `as` | the texts
 *
 * A packed vector is its pairdex_weighted_term structures, and then the bytes of their terms.
 *
 * Nothing is aligned, so records are copied out. An outbox fills one buffer while the other is
 * sent. */
#include "stream.h"

#include <stdlib.h>
#include <string.h>

typedef struct header {
    uint32_t kind;                  /* a job_record_kind */
    uint32_t text_bytes[JOB_TEXTS]; /* the sizes of the texts */
} header;

#define BYTES_OF(member) sizeof((job_record){0}.as.member)

static const size_t fixed_bytes[] = {
    [JOB_QUERY] = BYTES_OF(query),  [JOB_MATCH] = BYTES_OF(match), [JOB_STEP] = BYTES_OF(step),
    [JOB_DONE] = BYTES_OF(result),  [JOB_END] = BYTES_OF(end),     [JOB_FAILED] = BYTES_OF(code),
    [JOB_REFUSED] = BYTES_OF(code),
};

job_outbox job_outbox_open(int first_rank, int ranks, int tag, size_t message_bytes)
{
    return (job_outbox){.sender = job_sender_open(first_rank, ranks, tag),
                        .message_bytes = message_bytes};
}

static void append(job_outbox *box, const void *data, size_t size_bytes)
{
    unsigned i = box->filling;
    if (size_bytes == 0)
        return;
    if (box->used + size_bytes > box->capacity[i]) {
        box->capacity[i] = box->used + size_bytes + box->message_bytes;
        box->data[i] = job_resize(box->data[i], box->capacity[i]);
    }
    memcpy(box->data[i] + box->used, data, size_bytes);
    box->used += size_bytes;
}

/* All but the record's last `later_bytes`, which belong to its last text. */
static void begin_record(job_outbox *box, const job_record *record, size_t later_bytes)
{
    const pairdex_text *texts = record->texts;
    header head = {record->kind,
                   {(uint32_t)texts[0].size, (uint32_t)texts[1].size,
                    (uint32_t)(texts[2].size + later_bytes)}};
    append(box, &head, sizeof head);
    append(box, &record->as, fixed_bytes[record->kind]);
    for (int i = 0; i < JOB_TEXTS; i++)
        append(box, texts[i].data, texts[i].size);
}

static void end_record(job_outbox *box)
{
    if (box->used >= box->message_bytes)
        job_outbox_flush(box);
}

void job_outbox_put(job_outbox *box, const job_record *record)
{
    begin_record(box, record, 0);
    end_record(box);
}

void job_outbox_put_query(job_outbox *box, const pairdex_query *query)
{
    const pairdex_weighted_term *vector = query->vector;
    size_t count = vector != NULL ? query->vector_size : 0, term_bytes = 0;
    for (size_t i = 0; i < count; i++)
        term_bytes += vector[i].term.size;
    begin_record(
        box,
        &(job_record){JOB_QUERY,
                      {query->id, query->text, {(const char *)vector, count * sizeof *vector}},
                      .as.query = {query->literal, vector != NULL, count}},
        term_bytes);
    for (size_t i = 0; i < count; i++)
        append(box, vector[i].term.data, vector[i].term.size);
    end_record(box);
}

void job_outbox_put_match(job_outbox *box, const pairdex_match *match)
{
    pairdex_text highlights = {(const char *)match->highlights,
                               match->highlight_count * sizeof *match->highlights};
    job_outbox_put(box, &(job_record){JOB_MATCH,
                                      {match->id, match->snippet, highlights},
                                      .as.match = {match->document, match->score}});
}

void job_outbox_flush(job_outbox *box)
{
    if (box->used == 0)
        return;
    job_send(box->sender, box->data[box->filling], box->used);
    box->filling ^= 1;
    box->used = 0;
}

void job_outbox_close(job_outbox *box)
{
    job_outbox_flush(box);
    job_sender_close(box->sender);
    free(box->data[0]);
    free(box->data[1]);
}

static const char *consume(job_inbox *box, size_t size_bytes)
{
    box->position += size_bytes;
    return box->data + box->position - size_bytes;
}

const job_record *job_inbox_peek(job_inbox *box)
{
    if (box->peeked)
        return &box->head;
    if (box->position == box->size_bytes) {
        box->size_bytes = job_receive(box->from, box->tag, &box->data);
        box->position = 0;
    }
    header head;
    memcpy(&head, consume(box, sizeof head), sizeof head);
    box->head.kind = head.kind;
    memcpy(&box->head.as, consume(box, fixed_bytes[head.kind]), fixed_bytes[head.kind]);
    for (int i = 0; i < JOB_TEXTS; i++)
        box->head.texts[i] = (pairdex_text){consume(box, head.text_bytes[i]), head.text_bytes[i]};
    box->peeked = true;
    return &box->head;
}

const job_record *job_inbox_take(job_inbox *box)
{
    const job_record *record = job_inbox_peek(box);
    box->peeked = false;
    return record;
}

static void *aligned_copy(job_inbox *box, const char *data, size_t size_bytes)
{
    box->array = job_resize(box->array, size_bytes + 1);
    return memcpy(box->array, data, size_bytes);
}

pairdex_query job_inbox_take_query(job_inbox *box)
{
    const job_record *record = job_inbox_take(box);
    pairdex_query query = {.id = record->texts[0],
                           .text = record->texts[1],
                           .literal = record->as.query.literal,
                           .vector_size = record->as.query.vector_size};
    if (!record->as.query.has_vector)
        return query;
    size_t array_bytes = query.vector_size * sizeof *query.vector;
    pairdex_weighted_term *vector = aligned_copy(box, record->texts[2].data, array_bytes);
    const char *term = record->texts[2].data + array_bytes;
    for (size_t i = 0; i < query.vector_size; i++) {
        vector[i].term.data = term;
        term += vector[i].term.size;
    }
    query.vector = vector;
    return query;
}

pairdex_match job_inbox_take_match(job_inbox *box)
{
    const job_record *record = job_inbox_take(box);
    pairdex_text highlights = record->texts[2];
    return (pairdex_match){record->texts[0],
                           record->as.match.document,
                           record->as.match.score,
                           record->texts[1],
                           highlights.size > 0 ? aligned_copy(box, highlights.data, highlights.size)
                                               : NULL,
                           highlights.size / sizeof(pairdex_range)};
}

bool job_inbox_ready(job_inbox *box)
{
    return box->peeked || box->position < box->size_bytes || job_message_waits(box->from, box->tag);
}

void job_inbox_close(job_inbox *box)
{
    free(box->data);
    free(box->array);
}
