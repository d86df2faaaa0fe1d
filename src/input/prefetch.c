/* Reads and decompresses files ahead of the reader.
 *
 * Parsing is serial, because a document's number depends on all before it. Opening, reading and
 * decompressing need not be. The next files of the walk wait in a ring, and each takes these steps:
 *
 *   load      It is opened and measured. A small file is read whole.
 *   start     If it is compressed, it gets one of a few lanes. Files get lanes in order.
 *   inflate   Its lane decompresses one more chunk into the file's queue, until the file ends.
 *
 * There are no threads here. Each step is short, and is done by whichever thread has time: one that
 * assists, or the reader itself when it needs a result. The oldest file's steps come first. A step
 * waits while the memory for its kind is taken, but the file that the reader is in never has to.
 *
 * Work ahead is only ever a shortcut. If a step fails, for any reason, its error is dropped, and
 * the reader goes the plain way: it opens the file itself, or runs its own decompressor past the
 * bytes that it has had. It then meets any real fault at the same place as without assistance. */
#include "input/prefetch.h"

#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

#include "base/budget.h"
#include "input/stream/decompress.h"
#include "io/system.h"

enum {
    SMALL_FILE_BYTES = 64 * 1024, /* a larger file gains little from being loaded */
    CHUNK_BYTES = 64 * 1024,
    ENTRY_BYTES = 256, /* what an entry is taken to cost, with its path */
    MOST_ENTRIES = 2048,
    MOST_LANES = 16,
    LANE_BYTES = 768 * 1024, /* a lane's windows, and a decompressor that needs no budget */
};

/* Decompressed bytes. Only a file's last chunk is not full. */
typedef struct chunk {
    struct chunk *next;  /* in a file's queue, or among the spare ones */
    size_t size, taken;  /* the bytes that it has, and those of them that the reader has had */
    uint64_t offset;     /* how much of the stored file was used up when it was made */
    size_t needed_bytes; /* the decompressor's memory at that time */
    uint8_t bytes[CHUNK_BYTES];
} chunk;

typedef enum progress {
    FOUND,     /* the walk has named it */
    LOADED,    /* it is compressed, and waits for a lane */
    INFLATING, /* it has a lane */
    COMPLETE,  /* all that is left of its decompressed bytes is in its queue */
    PLAIN,     /* the reader is on its own, once it has emptied the queue */
} progress;

/* A file in the ring. While it is `busy`, all but its queue belongs to the thread at work on it. */
typedef struct entry {
    pdx_found_file file; /* with a path of its own */
    progress state;
    bool busy;           /* a step is running, outside the lock */
    bool abandoned;      /* the reader has left it, so no further step may begin */
    bool measured;       /* `file` has its size */
    uint8_t *content;    /* all of a small file as it is stored, or NULL */
    size_t usual_bytes;  /* the budget that its decompressor gets */
    struct lane *lane;   /* NULL unless it is INFLATING */
    chunk *first, *last; /* its queue */
} entry;

typedef struct lane {
    entry *owner;    /* NULL if the lane is free */
    pdx_input input; /* the file and its decompressor, opened by the first step */
} lane;

/* Memory of one kind, or a count of things. */
typedef struct allowance {
    size_t used, most;
} allowance;

struct pdx_prefetch {
    /* These are the reader's own. */
    pdx_file_walk walk;
    pdx_shard shard;
    uint64_t walked_bytes; /* in a shard, the sum of the sizes of the files found so far */
    bool walk_ended;
    entry *current;  /* the file that the reader is in, which is number `oldest`; or NULL */
    uint64_t offset; /* see pdx_prefetch_offset */

    pthread_mutex_t lock;   /* guards all that follows, and the entries */
    pthread_cond_t stepped; /* signalled after every step */
    entry *ring;            /* file number n is at n % capacity */
    size_t capacity;
    /* The numbers of the first file in the ring, the first that has not been offered a lane, the
     * first that has not begun to load, and the first that is not in the ring. */
    uint64_t oldest, unstarted, unloaded, unfound;
    allowance content_bytes, decompressor_bytes, chunks;
    size_t most_decompressor_bytes; /* for any one of them: what the reader's own would get */
    chunk *spare;                   /* chunks that are in no queue, and not counted in `chunks` */
    size_t lane_count;
    lane lanes[];
};

static entry *entry_at(const pdx_prefetch *self, uint64_t number)
{
    return &self->ring[number % self->capacity];
}

/* Decompressors get half of the memory, and lanes up to a quarter. The rest is for chunks,
 * contents and the ring. Without further threads, the ring holds just the current file. */
pdx_prefetch *pdx_prefetch_create(const pdx_reader_options *options, pdx_shard shard,
                                  pdx_error *err)
{
    size_t quarter = options->threads > 1 ? options->prefetch_bytes / 4 : 0;
    size_t lanes = PDX_MIN(PDX_MIN(quarter / LANE_BYTES, options->threads), (size_t)MOST_LANES);
    size_t queues = 2 * quarter - lanes * LANE_BYTES;
    pdx_prefetch *self = pdx_alloc(sizeof *self + lanes * sizeof(lane), err);
    if (self == NULL)
        return NULL;
    *self = (pdx_prefetch){
        .walk = {.options = options},
        .shard = shard,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .stepped = PTHREAD_COND_INITIALIZER,
        .capacity = PDX_CLAMP(queues / 8 / ENTRY_BYTES, 1U, (size_t)MOST_ENTRIES),
        .content_bytes.most = queues / 8 * 3,
        .chunks.most = queues / 2 / sizeof(chunk),
        .decompressor_bytes.most = 2 * quarter,
        .most_decompressor_bytes = pdx_budget_reader(options->memory_bytes).decompress_bytes,
        .lane_count = lanes,
    };
    self->ring = pdx_alloc_array(self->capacity, sizeof *self->ring, err);
    if (self->ring != NULL)
        return self;
    pdx_free(self);
    return NULL;
}

/* Measures a file, and reads it if it is small. Returns whether it is compressed. */
static bool load_file(entry *file)
{
    int fd = -1;
    struct stat status;
    if (pdx_open_file(file->file.path, O_RDONLY | O_NONBLOCK, &fd) != 0)
        return false;
    pdx_error ignored = {0};
    uint8_t magic[PDX_MAGIC_BYTES];
    pdx_bytes head = {magic, 0};
    if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode)) {
        if (!file->measured)
            file->file.size_bytes = (uint64_t)status.st_size;
        file->measured = true;
        size_t size = (size_t)PDX_MIN(file->file.size_bytes, SMALL_FILE_BYTES + 1U);
        /* Asking for one byte more shows that the file ends where its size says. */
        file->content = size <= SMALL_FILE_BYTES ? pdx_alloc(size + 1, &ignored) : NULL;
        if (file->content != NULL && pread(fd, file->content, size + 1, 0) == (ssize_t)size) {
            head = (pdx_bytes){file->content, size};
        } else {
            pdx_free(file->content);
            file->content = NULL;
            head.size = pread(fd, magic, sizeof magic, 0) == sizeof magic ? sizeof magic : 0;
        }
    }
    (void)close(fd);
    return pdx_compression_of(head, &file->usual_bytes);
}

static size_t content_bytes(const entry *file)
{
    return file->content != NULL ? (size_t)file->file.size_bytes : 0;
}

static bool open_file(const entry *file, pdx_input *input, pdx_error *err)
{
    input->full_reads = file->file.regular;
    if (file->content == NULL)
        return pdx_input_open(input, file->file.path, err);
    return pdx_input_open_loaded(input, file->file.path,
                                 (pdx_bytes){file->content, content_bytes(file)}, err);
}

/* Fills a chunk from a file's lane. */
static bool inflate_chunk(entry *file, chunk *out)
{
    pdx_error ignored = {0};
    pdx_input *input = &file->lane->input;
    if (input->depth == 0) {
        input->memory_bytes = file->usual_bytes;
        if (!open_file(file, input, &ignored) || !pdx_decompress(input, &ignored) ||
            input->depth < 2)
            return false;
    }
    pdx_source *source = pdx_input_top(input)->source;
    out->size = source->read(source, out->bytes, sizeof out->bytes, &ignored);
    out->next = NULL;
    out->taken = 0;
    out->offset = pdx_window_offset(&input->layers[0]);
    out->needed_bytes = file->usual_bytes - input->memory_bytes;
    return !pdx_failed(&ignored);
}

/* From here to `step`, functions are entered and left with the lock held. */

static void begin_step(pdx_prefetch *self, entry *file)
{
    file->busy = true;
    pthread_mutex_unlock(&self->lock);
}

static void end_step(pdx_prefetch *self, entry *file)
{
    pthread_mutex_lock(&self->lock);
    file->busy = false;
    pthread_cond_broadcast(&self->stepped);
}

static void load_step(pdx_prefetch *self, entry *file)
{
    self->content_bytes.used += SMALL_FILE_BYTES;
    begin_step(self, file);
    bool compressed = load_file(file);
    end_step(self, file);
    self->content_bytes.used -= SMALL_FILE_BYTES - content_bytes(file);
    file->usual_bytes = PDX_MIN(PDX_MIN(file->usual_bytes, self->most_decompressor_bytes),
                                self->decompressor_bytes.most);
    file->state = compressed && self->lane_count > 0 ? LOADED : PLAIN;
}

/* Gives lanes to the files that wait for one, in order, as far as lanes and their memory last. */
static void start_files(pdx_prefetch *self)
{
    for (lane *vacant = self->lanes; self->unstarted < self->unloaded; self->unstarted++) {
        entry *file = entry_at(self, self->unstarted);
        if (file->state == FOUND)
            return;
        if (file->state != LOADED)
            continue;
        while (vacant < self->lanes + self->lane_count && vacant->owner != NULL)
            vacant++;
        if (vacant == self->lanes + self->lane_count ||
            self->decompressor_bytes.used + file->usual_bytes > self->decompressor_bytes.most)
            return;
        self->decompressor_bytes.used += file->usual_bytes;
        vacant->owner = file;
        file->lane = vacant;
        file->state = INFLATING;
    }
}

static void leave_lane(pdx_prefetch *self, entry *file, progress state)
{
    pdx_input_pop(&file->lane->input, 0);
    self->decompressor_bytes.used -= file->usual_bytes;
    file->lane->owner = NULL;
    file->lane = NULL;
    file->state = state;
}

static void release_chunk(pdx_prefetch *self, chunk *done)
{
    self->chunks.used--;
    if (done != NULL) {
        done->next = self->spare;
        self->spare = done;
    }
}

static void inflate_step(pdx_prefetch *self, entry *file)
{
    pdx_error ignored = {0};
    chunk *out = self->spare;
    self->spare = out != NULL ? out->next : NULL;
    self->chunks.used++;
    begin_step(self, file);
    out = out != NULL ? out : pdx_alloc(sizeof *out, &ignored);
    bool ok = out != NULL && inflate_chunk(file, out);
    end_step(self, file);
    if (!ok) {
        release_chunk(self, out);
        leave_lane(self, file, PLAIN);
        return;
    }
    *(file->first != NULL ? &file->last->next : &file->first) = out;
    file->last = out;
    if (out->size < sizeof out->bytes)
        leave_lane(self, file, COMPLETE);
}

/* The oldest file whose lane can go on, or NULL. Later files leave half the chunks to the oldest.
 */
static entry *choose_lane(const pdx_prefetch *self)
{
    entry *oldest = entry_at(self, self->oldest);
    entry *chosen = NULL;
    size_t least_distance = SIZE_MAX;
    for (size_t i = 0; i < self->lane_count; i++) {
        entry *file = self->lanes[i].owner;
        if (file == NULL || file->busy || file->abandoned)
            continue;
        size_t distance = (size_t)(file - oldest + (ptrdiff_t)self->capacity) % self->capacity;
        bool has_room = distance == 0 ? file->first == NULL || self->chunks.used < self->chunks.most
                                      : self->chunks.used < self->chunks.most / 2;
        if (has_room && distance < least_distance) {
            chosen = file;
            least_distance = distance;
        }
    }
    return chosen;
}

/* Does the most urgent step that can be done. False if there is none. */
static bool step(pdx_prefetch *self)
{
    while (self->unloaded < self->unfound && entry_at(self, self->unloaded)->state != FOUND)
        self->unloaded++;
    start_files(self);
    bool may_load = self->unloaded < self->unfound &&
                    (self->unloaded == self->oldest ||
                     self->content_bytes.used + SMALL_FILE_BYTES <= self->content_bytes.most);
    entry *inflating = choose_lane(self);
    if (inflating != NULL)
        inflate_step(self, inflating);
    else if (may_load)
        load_step(self, entry_at(self, self->unloaded++));
    return inflating != NULL || may_load;
}

/* The reader waits for a step that another thread is in, and meanwhile does others. */
static void step_or_wait(pdx_prefetch *self)
{
    if (!step(self))
        pthread_cond_wait(&self->stepped, &self->lock);
}

bool pdx_prefetch_assist(pdx_prefetch *prefetch)
{
    pthread_mutex_lock(&prefetch->lock);
    bool worked = step(prefetch);
    pthread_mutex_unlock(&prefetch->lock);
    return worked;
}

/* Removes the first file from the ring, however far it has got. */
static void drop_oldest(pdx_prefetch *self)
{
    entry *file = entry_at(self, self->oldest);
    pthread_mutex_lock(&self->lock);
    file->abandoned = true;
    while (file->busy)
        pthread_cond_wait(&self->stepped, &self->lock);
    if (file->lane != NULL)
        leave_lane(self, file, PLAIN);
    for (chunk *next = NULL; file->first != NULL; file->first = next) {
        next = file->first->next;
        release_chunk(self, file->first);
    }
    self->content_bytes.used -= content_bytes(file);
    self->oldest++;
    self->unloaded = PDX_MAX(self->unloaded, self->oldest);
    self->unstarted = PDX_MAX(self->unstarted, self->oldest);
    pthread_mutex_unlock(&self->lock);
    pdx_free(file->content);
    pdx_free((char *)file->file.path);
}

/* Adds the walk's next file to the ring, unless it is gone. A shard must measure each file to know
 * which are its own. */
static bool find_file(pdx_prefetch *self, pdx_error *err)
{
    entry found = {.measured = self->walk.options->shards > 1};
    if (!pdx_file_walk_next(&self->walk, &found.file, err))
        return false;
    self->walk_ended = found.file.path == NULL;
    if (self->walk_ended || (found.measured && !pdx_file_measure(&found.file, err)))
        return !pdx_failed(err);
    bool wanted = found.file.regular && self->capacity > 1 &&
                  pdx_shard_owns(self->shard, self->walked_bytes, found.file.size_bytes);
    found.state = wanted ? FOUND : PLAIN;
    self->walked_bytes += found.file.size_bytes;
    found.file.path = pdx_strdup(found.file.path, err);
    if (found.file.path == NULL)
        return false;
    pthread_mutex_lock(&self->lock);
    *entry_at(self, self->unfound++) = found;
    pthread_mutex_unlock(&self->lock);
    return true;
}

bool pdx_prefetch_next(pdx_prefetch *prefetch, pdx_found_file *file, pdx_error *err)
{
    *file = (pdx_found_file){0};
    prefetch->offset = 0;
    do {
        if (prefetch->current != NULL)
            drop_oldest(prefetch);
        prefetch->current = NULL;
        while (!prefetch->walk_ended && prefetch->unfound - prefetch->oldest < prefetch->capacity)
            if (!find_file(prefetch, err))
                return false;
        if (prefetch->oldest == prefetch->unfound)
            return true;
        entry *current = prefetch->current = entry_at(prefetch, prefetch->oldest);
        pthread_mutex_lock(&prefetch->lock);
        while (current->state == FOUND)
            step_or_wait(prefetch);
        pthread_mutex_unlock(&prefetch->lock);
        pdx_found_file found = current->file;
        if (current->measured || pdx_file_measure(&found, err))
            *file = found;
    } while (file->path == NULL && !pdx_failed(err));
    return !pdx_failed(err);
}

bool pdx_prefetch_open(pdx_prefetch *prefetch, pdx_input *input, pdx_error *err)
{
    return open_file(prefetch->current, input, err);
}

/* Takes the place of the reader's decompressor, and reads the current file's queue instead. */
typedef struct queue_source {
    pdx_source source;
    pdx_prefetch *prefetch;
    pdx_input *input;         /* the reader's */
    pdx_source *decompressor; /* the reader's own, which is idle unless the queue fails */
    bool failed;              /* it has, and that decompressor has caught up */
    uint64_t given_bytes;     /* what the earlier reads have returned */
    size_t charged_bytes;     /* what that decompressor would have taken from the input's budget */
} queue_source;

/* Gives back the current file's first chunk if it is used up, and waits for one that is not. NULL
 * if there will be none; *failed then says whether the file has more. */
static chunk *await_chunk(pdx_prefetch *self, bool *failed)
{
    entry *file = self->current;
    pthread_mutex_lock(&self->lock);
    for (;;) {
        chunk *first = file->first;
        if (first != NULL && first->taken == first->size) {
            file->first = first->next;
            release_chunk(self, first);
        } else if (first == NULL && file->state < COMPLETE) {
            step_or_wait(self);
        } else {
            *failed = first == NULL && file->state == PLAIN;
            pthread_mutex_unlock(&self->lock);
            return first;
        }
    }
}

/* Runs the reader's own decompressor past the bytes that the queue has given. */
static void catch_up(queue_source *self, uint8_t *scratch, size_t capacity, pdx_error *err)
{
    pdx_input_charge(self->input, &self->charged_bytes, 0);
    for (size_t got = 1; self->given_bytes > 0 && got > 0; self->given_bytes -= got)
        got = self->decompressor->read(self->decompressor, scratch,
                                       (size_t)PDX_MIN(capacity, self->given_bytes), err);
}

static size_t read_queue(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    queue_source *self = (queue_source *)source;
    if (!self->failed) {
        size_t size = 0;
        for (chunk *from; size < capacity && (from = await_chunk(self->prefetch, &self->failed));) {
            size_t part = PDX_MIN(capacity - size, from->size - from->taken);
            memcpy(out + size, from->bytes + from->taken, part);
            from->taken += part;
            size += part;
            self->prefetch->offset = from->offset;
            pdx_input_charge(self->input, &self->charged_bytes, from->needed_bytes);
        }
        if (!self->failed) {
            self->given_bytes += size;
            return size;
        }
        catch_up(self, out, capacity, err);
    }
    return pdx_failed(err) ? 0 : self->decompressor->read(self->decompressor, out, capacity, err);
}

static void close_queue(pdx_source *source)
{
    queue_source *self = (queue_source *)source;
    pdx_input_charge(self->input, &self->charged_bytes, 0);
    self->decompressor->close(self->decompressor);
    pdx_free(self->decompressor);
}

bool pdx_prefetch_decompress(pdx_prefetch *prefetch, pdx_input *input, pdx_error *err)
{
    PDX_ASSERT(input->depth == 1);
    if (!pdx_decompress(input, err))
        return false;
    if (input->depth == 1 || prefetch->lane_count == 0)
        return true;
    queue_source *queue = pdx_alloc(sizeof *queue, err);
    if (queue == NULL)
        return false;
    pdx_window *top = pdx_input_top(input);
    *queue =
        (queue_source){{read_queue, close_queue}, prefetch, input, .decompressor = top->source};
    top->source = &queue->source;
    return true;
}

uint64_t pdx_prefetch_offset(const pdx_prefetch *prefetch)
{
    return prefetch->offset;
}

void pdx_prefetch_free(pdx_prefetch *prefetch)
{
    if (prefetch == NULL)
        return;
    while (prefetch->oldest < prefetch->unfound)
        drop_oldest(prefetch);
    for (chunk *next = NULL; prefetch->spare != NULL; prefetch->spare = next) {
        next = prefetch->spare->next;
        pdx_free(prefetch->spare);
    }
    for (size_t i = 0; i < prefetch->lane_count; i++)
        pdx_input_free(&prefetch->lanes[i].input);
    pdx_file_walk_close(&prefetch->walk);
    pdx_free(prefetch->ring);
    pdx_free(prefetch);
}
