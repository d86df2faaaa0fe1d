/* Packs records into messages and unpacks them. A message is a row of whole records:
 *
 *     kind (4 bytes) | sizes of the two texts (4 + 4) | the kind's member of `as` | text | text
 *
 * Nothing is aligned, so records are copied out. An outbox fills one buffer while the other is
 * sent. */
#include "stream.h"

#include <stdlib.h>
#include <string.h>

typedef struct header {
    uint32_t kind;          /* a job_record_kind */
    uint32_t text_bytes[2]; /* the sizes of the two texts */
} header;

#define BYTES_OF(member) sizeof((job_record){0}.as.member)

static const size_t fixed_bytes[] = {
    [JOB_QUERY] = BYTES_OF(literal), [JOB_MATCH] = BYTES_OF(match), [JOB_STEP] = BYTES_OF(step),
    [JOB_DONE] = BYTES_OF(result),   [JOB_END] = BYTES_OF(end),     [JOB_FAILED] = BYTES_OF(code),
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

void job_outbox_put(job_outbox *box, const job_record *record)
{
    const pairdex_text *texts = record->texts;
    header head = {record->kind, {(uint32_t)texts[0].size, (uint32_t)texts[1].size}};
    append(box, &head, sizeof head);
    append(box, &record->as, fixed_bytes[record->kind]);
    append(box, texts[0].data, texts[0].size);
    append(box, texts[1].data, texts[1].size);
    if (box->used >= box->message_bytes)
        job_outbox_flush(box);
}

void job_outbox_put_query(job_outbox *box, const pairdex_query *query)
{
    job_outbox_put(
        box, &(job_record){JOB_QUERY, {query->id, query->text}, .as.literal = query->literal});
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
    for (int i = 0; i < 2; i++)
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

bool job_inbox_ready(job_inbox *box)
{
    return box->peeked || box->position < box->size_bytes || job_message_waits(box->from, box->tag);
}

void job_inbox_close(job_inbox *box)
{
    free(box->data);
}
