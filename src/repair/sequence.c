/* Keeps the chunks in a temporary file, and runs a pass over them as a pipeline: chunks are read
 * in turn, unpacked and worked on in parallel, and then written and finished in turn. So the
 * output does not depend on the number of threads. */
#include "repair/sequence.h"

#include "base/memory.h"
#include "base/threads.h"

/* A consuming pass gives disk space back in steps of this size. */
#define DISCARD_BYTES (2 * PDX_MIB)

pdx_sequence pdx_sequence_like(const pdx_sequence *model)
{
    return (pdx_sequence){.temp_dir = model->temp_dir,
                          .chunk_symbols = model->chunk_symbols,
                          .longest_list = model->longest_list};
}

void pdx_sequence_close(pdx_sequence *sequence)
{
    pdx_temp_close(sequence->file);
    *sequence = pdx_sequence_like(sequence);
}

uint64_t pdx_sequence_bytes(const pdx_sequence *sequence)
{
    return sequence->file == NULL ? 0 : pdx_temp_size(sequence->file);
}

bool pdx_sequence_append(pdx_sequence *sequence, const pdx_chunk *chunk, pdx_error *err)
{
    if (sequence->file == NULL)
        sequence->file = pdx_temp_create(sequence->temp_dir, err);
    if (sequence->file == NULL)
        return false;
    if (chunk->head.number == 0)
        sequence->origin = pdx_sequence_bytes(sequence);
    sequence->chunks++;
    if (!pdx_sequence_sets_aside(sequence, chunk))
        sequence->symbols += chunk->head.count - chunk->head.lists;
    return pdx_temp_append(sequence->file, chunk->packed, chunk->head.packed_bytes, NULL, err);
}

bool pdx_sequence_set_length(pdx_sequence *sequence, uint64_t offset, uint32_t length,
                             pdx_error *err)
{
    for (pdx_chunk_head head; offset < pdx_sequence_bytes(sequence); offset += head.packed_bytes) {
        if (!pdx_temp_read(sequence->file, offset, &head, sizeof head, err))
            return false;
        head.whole_length = length;
        if (length > sequence->longest_list)
            sequence->symbols -= head.count - head.lists;
        if (!pdx_temp_overwrite(sequence->file, offset, &head, sizeof head, err))
            return false;
    }
    return true;
}

typedef struct pass_state {
    const pdx_sequence *in;
    const pdx_pass *pass;
    pdx_chunk_job *jobs; /* one for each slot */
    uint64_t offset;     /* of the next chunk in the file */
    uint64_t kept_from;  /* the disk space from here to `offset` is not yet given back */
    uint64_t passed;     /* the chunks so far, those that the stride leaves out included */
    uint64_t turns;      /* those of them that were taken */
    uint64_t done_bytes; /* the size of all that were passed */
} pass_state;

/* Reads the next chunk's head and moves past the chunk. At the end of the file it goes on from
 * the start. */
static bool step_over(pass_state *run, pdx_chunk_head *head, pdx_error *err)
{
    if (run->offset == pdx_sequence_bytes(run->in))
        run->offset = run->kept_from = 0;
    if (!pdx_temp_read(run->in->file, run->offset, head, sizeof *head, err))
        return false;
    run->offset += head->packed_bytes;
    run->done_bytes += head->packed_bytes;
    run->passed++;
    return true;
}

static bool produce(void *context, unsigned slot, bool *done, pdx_error *err)
{
    pass_state *run = context;
    pdx_chunk_job *job = &run->jobs[slot];
    uint64_t stride = run->pass->stride > 0 ? run->pass->stride : 1;
    pdx_chunk_head head;
    do {
        *done = run->passed == run->in->chunks;
        if (*done)
            return true;
        if (!step_over(run, &head, err))
            return false;
    } while (run->passed % stride != (stride / 2 + 1) % stride);
    job->turn = run->turns++;
    job->end_offset = run->offset;
    job->slot = slot;
    if ((job->chunk.packed == NULL &&
         !pdx_chunk_create(&job->chunk, run->in->chunk_symbols, err)) ||
        !pdx_temp_read(run->in->file, run->offset - head.packed_bytes, job->chunk.packed,
                       head.packed_bytes, err))
        return false;
    if (run->pass->consume && run->offset - run->kept_from >= DISCARD_BYTES)
        run->kept_from = pdx_temp_discard(run->in->file, run->kept_from, run->offset);
    return pdx_progress(run->pass->pool.observer, run->pass->phase, run->done_bytes,
                        pdx_sequence_bytes(run->in), err);
}

static bool work(void *context, unsigned slot, unsigned thread, pdx_error *err)
{
    (void)thread;
    (void)err;
    pass_state *run = context;
    pdx_chunk_job *job = &run->jobs[slot];
    pdx_chunk_unpack(&job->chunk);
    if (run->pass->work != NULL)
        run->pass->work(run->pass->context, job);
    if (run->pass->out != NULL)
        pdx_chunk_pack(&job->chunk);
    return true;
}

static bool consume(void *context, unsigned slot, pdx_error *err)
{
    pass_state *run = context;
    const pdx_pass *pass = run->pass;
    return (pass->out == NULL || pdx_sequence_append(pass->out, &run->jobs[slot].chunk, err)) &&
           (pass->finish == NULL || pass->finish(pass->context, &run->jobs[slot], err));
}

bool pdx_sequence_pass(const pdx_sequence *sequence, const pdx_pass *pass, pdx_error *err)
{
    unsigned slots = pdx_worker_pool_slots(&pass->pool);
    pass_state run = {.in = sequence, .pass = pass};
    run.offset = run.kept_from = pass->rotated ? pass->start : sequence->origin;
    run.jobs = pdx_alloc_array(slots, sizeof *run.jobs, err);
    if (run.jobs == NULL)
        return false;
    unsigned threads = sequence->chunks > 1 ? pass->pool.threads : 1;
    bool ok =
        pdx_pipeline_run(&(pdx_pipeline){threads, slots, &run, produce, work, consume, NULL}, err);
    for (unsigned slot = 0; slot < slots; slot++)
        pdx_chunk_free(&run.jobs[slot].chunk);
    pdx_free(run.jobs);
    return ok;
}

bool pdx_sequence_rewrite(pdx_sequence *sequence, pdx_pass *pass, pdx_error *err)
{
    pdx_sequence fresh = pdx_sequence_like(sequence);
    pass->out = &fresh;
    pass->consume = true;
    bool ok = pdx_sequence_pass(sequence, pass, err);
    pass->out = NULL;
    pdx_sequence_close(sequence);
    *sequence = fresh;
    return ok;
}
