/* Writes a segment's document names. They wait, front-coded, in a temporary file. Finishing goes
 * over a sample of them twice, to choose the endings and then to learn the substrings, and over
 * all of them once, to fill pages with groups (name_group.h). There are three extents:
 *
 *   codes       the model of name_model.c
 *   groups      | page | page | ... | the long names, as they are |
 *   directory   the first docid of each page, in 32 bits
 *
 * A page is the whole payload of one block, so that no group straddles two:
 *
 *   +-----------+---------------------------------------------+--------+-------+
 *   | g: 16 bit | g + 1 entries: name, 24 bit; offset, 16 bit | groups | zeros |
 *   +-----------+---------------------------------------------+--------+-------+
 *
 * Entry i tells how many of the page's names and of its groups' bytes come before group i. A
 * long name has a group to itself: the byte PDX_GROUP_LONG, and as varints its offset among the
 * long names and its size. */
#include "index/docnames/docnames_writer.h"

#include "base/memory.h"
#include "index/docnames/name_group_writer.h"
#include "index/termdict/termdict_format.h"

enum {
    WINDOW_NAMES = 256,        /* a sample is made of windows of consecutive names */
    SAMPLE_BYTES = 384 * 1024, /* about its size, front-coded, */
    SAMPLE_NAMES = 64 * 1024,  /* and the most names in it */
    USUAL_GROUP_NAMES = 256,
    LONG_GROUP_BYTES = 1 + 2 * PDX_VARINT_MAX_BYTES,
};

struct pdx_docnames_writer {
    pdx_temp_dir *temp_dir;
    /* Each name as two varints, the bytes shared with the name before and its size, and the other
     * bytes. The first of a window shares none. */
    pdx_spool names;
    uint32_t documents;       /* the names so far */
    bool out_of_byte_order;   /* some name is not above the one before, byte by byte */
    bool out_of_number_order; /* some name is not above it by size, and then byte by byte */
    size_t last_size;
    uint8_t last[PDX_MAX_ID_BYTES + PDX_BITS_SLACK]; /* the last name added, or read back */
};

/* What finishing needs besides. */
typedef struct finisher {
    pdx_block_writer *out;
    pdx_temp_dir *temp_dir;
    uint32_t payload_bytes;
    size_t longest_bytes;   /* a name of more bytes than this is long */
    uint32_t survey_stride; /* one name in this many of the sample is surveyed for endings */
    uint32_t sampled;       /* the names of the sample that the survey has passed */
    pdx_buffer stems;       /* the sample that substrings are learned from */
    pdx_spool directory;    /* the first docid of each page so far */
    pdx_spool long_names;   /* opened for the first of them */
    uint32_t page_start;    /* the first docid of the page in hand */
    uint32_t page_names, page_groups,
        page_bytes; /* what it has so far; the bytes are its groups' */
    uint8_t table[PDX_MAX_BLOCK_BYTES + PDX_BITS_SLACK]; /* its table, and at last the whole page */
    uint8_t groups[PDX_MAX_BLOCK_BYTES + PDX_BITS_SLACK]; /* its groups */
    pdx_group_writer queue;
} finisher;

pdx_docnames_writer *pdx_docnames_writer_create(pdx_temp_dir *temp_dir, pdx_error *err)
{
    pdx_docnames_writer *writer = pdx_alloc(sizeof *writer, err);
    if (writer == NULL)
        return NULL;
    writer->temp_dir = temp_dir;
    if (pdx_spool_open(&writer->names, temp_dir, err))
        return writer;
    pdx_docnames_writer_free(writer);
    return NULL;
}

void pdx_docnames_writer_free(pdx_docnames_writer *writer)
{
    if (writer == NULL)
        return;
    pdx_spool_close(&writer->names);
    pdx_free(writer);
}

/* Most names differ from the one before in a few bytes, which one wide move copies. Both sides
 * have PDX_BITS_SLACK bytes of room after them. */
PDX_INLINE void copy_with_slack(uint8_t *to, const uint8_t *from, size_t size_bytes)
{
    if (size_bytes <= PDX_BITS_SLACK)
        memcpy(to, from, PDX_BITS_SLACK);
    else
        memcpy(to, from, size_bytes);
}

bool pdx_docnames_writer_add(pdx_docnames_writer *writer, pdx_bytes id, pdx_error *err)
{
    PDX_ASSERT(id.size <= PDX_MAX_ID_BYTES);
    pdx_spool_writer *out = &writer->names.out;
    size_t size = writer->last_size;
    size_t shared = pdx_shared_bytes(writer->last, id.data, PDX_MIN(size, id.size));
    bool above = shared < id.size && (shared == size || id.data[shared] > writer->last[shared]);
    writer->out_of_byte_order |= !above;
    writer->out_of_number_order |= id.size < size || (id.size == size && !above);
    memcpy(writer->last + shared, id.data + shared, id.size - shared);
    writer->last_size = id.size;
    if (writer->documents++ % WINDOW_NAMES == 0)
        shared = 0;
    if (!pdx_spool_room(out, 2 * (size_t)PDX_VARINT_MAX_BYTES + id.size - shared, err))
        return false;
    out->at = pdx_varint_put(pdx_varint_put(out->at, shared), id.size);
    copy_with_slack(out->at, writer->last + shared, id.size - shared);
    out->at += id.size - shared;
    return true;
}

bool pdx_docnames_writer_distinct(const pdx_docnames_writer *writer)
{
    return !writer->out_of_byte_order || !writer->out_of_number_order;
}

/* Receives a name, whose first `shared` bytes are those of the one that it received before. */
typedef bool name_fn(finisher *self, pdx_bytes name, size_t shared, pdx_error *err);

/* Reads back the names of one window in every `stride`. With `last` it gives their space back. */
PDX_INLINE bool replay(pdx_docnames_writer *writer, finisher *self, uint64_t stride, bool last,
                       name_fn *each, pdx_error *err)
{
    pdx_temp *file = writer->names.out.file;
    pdx_spool_reader in;
    bool ok =
        pdx_spool_reader_open(&in, file, 0, pdx_temp_size(file), PDX_SPOOL_BUFFER_BYTES, last, err);
    bool wanted = false;
    for (uint32_t doc = 0; ok && doc < writer->documents; doc++) {
        if (doc % WINDOW_NAMES == 0)
            wanted = doc / WINDOW_NAMES % stride == 0;
        ok = pdx_spool_need(&in, 2 * (size_t)PDX_VARINT_MAX_BYTES, err);
        if (!ok)
            break;
        size_t shared = pdx_varint_get(&in.at);
        size_t size = pdx_varint_get(&in.at);
        ok = pdx_spool_need(&in, size - shared, err);
        if (ok && wanted) {
            /* The start of a window is stored whole, though it may continue a run. */
            size_t common =
                shared > 0 || doc == 0
                    ? shared
                    : pdx_shared_bytes(writer->last, in.at, PDX_MIN(size, writer->last_size));
            copy_with_slack(writer->last + shared, in.at, size - shared);
            writer->last_size = size;
            ok = each(self, (pdx_bytes){writer->last, size}, common, err);
        }
        in.at += size - shared;
    }
    pdx_spool_reader_close(&in);
    return ok;
}

static bool survey_name(finisher *self, pdx_bytes name, size_t shared, pdx_error *err)
{
    (void)err;
    if (self->sampled++ % self->survey_stride == 0)
        pdx_endings_survey(&self->queue.endings, name.data, name.size, shared);
    return true;
}

/* Whether to take another group from the queue, after one of `taken` names. A group should not end
 * just because the queue does. So unless `all` are wanted, taking starts when the queue is full,
 * and goes on while what is left would make two more such groups. */
static bool takes_more(const finisher *self, bool all, size_t taken)
{
    size_t count = pdx_group_writer_count(&self->queue);
    return all ? count > 0
               : pdx_group_writer_is_full(&self->queue) ||
                     (taken > 0 && count >= 2 * PDX_MAX(taken, (size_t)USUAL_GROUP_NAMES));
}

static bool sample_groups(finisher *self, bool all, pdx_error *err)
{
    for (size_t taken = 0; takes_more(self, all, taken);) {
        size_t before = pdx_group_writer_count(&self->queue);
        if (!pdx_group_writer_sample(&self->queue, &self->stems, err))
            return false;
        taken = before - pdx_group_writer_count(&self->queue);
    }
    return true;
}

static bool sample_name(finisher *self, pdx_bytes name, size_t shared, pdx_error *err)
{
    if (name.size > self->longest_bytes || self->stems.size > SAMPLE_BYTES + SAMPLE_BYTES / 3)
        return sample_groups(self, true, err);
    pdx_group_writer_add(&self->queue, name.data, name.size, shared);
    return sample_groups(self, false, err);
}

static bool write_model(pdx_docnames_writer *writer, finisher *self, pdx_extent *extent,
                        pdx_error *err)
{
    pdx_group_writer *queue = &self->queue;
    uint64_t stride = 1 + PDX_MAX(pdx_temp_size(writer->names.out.file) / SAMPLE_BYTES,
                                  writer->documents / SAMPLE_NAMES);
    self->survey_stride = (uint32_t)(writer->documents / stride / PDX_SURVEYED_NAMES) | 1;
    if (!pdx_endings_open(&queue->endings, err) ||
        !replay(writer, self, stride, false, survey_name, err) ||
        !pdx_endings_choose(&queue->endings, err) ||
        !replay(writer, self, stride, false, sample_name, err) || !sample_groups(self, true, err) ||
        !pdx_substring_cutter_train(&queue->cutter, &self->stems, err))
        return false;
    pdx_name_model model = {queue->cutter.substrings, queue->endings.table, queue->cutter.count,
                            .ending_count = queue->endings.count};
    pdx_buffer stored = {0};
    bool ok = pdx_name_model_store(&model, &stored, err) &&
              pdx_block_writer_extent(self->out, stored.data, stored.size, extent, err);
    pdx_buffer_free(&stored);
    return ok;
}

/* The bytes that one more group may take in the page. */
static size_t page_room(const finisher *self)
{
    size_t used = pdx_name_table_bytes(self->page_groups + 1) + self->page_bytes;
    return self->payload_bytes - PDX_MIN(used, self->payload_bytes);
}

/* Enters the group that was just written into the page's table. */
static void note_group(finisher *self, size_t names, size_t size_bytes)
{
    self->page_names += (uint32_t)names;
    self->page_bytes += (uint32_t)size_bytes;
    PDX_ASSERT(self->page_names >> PDX_NAME_ENTRY_DOC_BITS == 0);
    pdx_store64(self->table + pdx_name_table_bytes(self->page_groups++),
                self->page_names | (uint64_t)self->page_bytes << PDX_NAME_ENTRY_DOC_BITS);
}

static bool end_page(finisher *self, pdx_error *err)
{
    PDX_ASSERT(self->page_groups > 0);
    size_t table_bytes = pdx_name_table_bytes(self->page_groups);
    size_t size_bytes = table_bytes + self->page_bytes;
    pdx_store32(self->table, self->page_groups); /* entry 0, which this overlaps, is all zeros */
    memcpy(self->table + table_bytes, self->groups, self->page_bytes);
    memset(self->table + size_bytes, 0, self->payload_bytes - size_bytes);
    bool ok =
        pdx_block_writer_append(self->out, self->table, self->payload_bytes, err) &&
        pdx_spool_write(&self->directory.out, &self->page_start, sizeof self->page_start, err);
    self->page_start += self->page_names;
    self->page_names = self->page_groups = self->page_bytes = 0;
    return ok;
}

static bool write_groups(finisher *self, bool all, pdx_error *err)
{
    for (size_t names = 0; takes_more(self, all, names);) {
        size_t size_bytes = 0;
        names = pdx_group_writer_write(&self->queue, self->groups + self->page_bytes,
                                       page_room(self), &size_bytes);
        if (names > 0)
            note_group(self, names, size_bytes);
        else if (!end_page(self, err))
            return false;
    }
    return true;
}

static bool write_long_name(finisher *self, pdx_bytes name, pdx_error *err)
{
    pdx_spool_writer *long_names = &self->long_names.out;
    if (!write_groups(self, true, err) ||
        (page_room(self) < LONG_GROUP_BYTES && !end_page(self, err)) ||
        (long_names->file == NULL && !pdx_spool_open(&self->long_names, self->temp_dir, err)))
        return false;
    uint8_t *group = self->groups + self->page_bytes;
    group[0] = PDX_GROUP_LONG;
    const uint8_t *end =
        pdx_varint_put(pdx_varint_put(group + 1, pdx_spool_offset(long_names)), name.size);
    note_group(self, 1, (size_t)(end - group));
    return pdx_spool_write(long_names, name.data, name.size, err);
}

static bool write_name(finisher *self, pdx_bytes name, size_t shared, pdx_error *err)
{
    if (name.size > self->longest_bytes)
        return write_long_name(self, name, err);
    pdx_group_writer_add(&self->queue, name.data, name.size, shared);
    return write_groups(self, false, err);
}

static bool write_pages(pdx_docnames_writer *writer, finisher *self, pdx_docnames_summary *summary,
                        pdx_error *err)
{
    return pdx_spool_open(&self->directory, self->temp_dir, err) &&
           replay(writer, self, 1, true, write_name, err) && write_groups(self, true, err) &&
           (self->page_groups == 0 || end_page(self, err)) &&
           (self->long_names.out.file != NULL
                ? pdx_block_writer_spool(self->out, &self->long_names, &summary->groups, err)
                : pdx_block_writer_end(self->out, &summary->groups, err)) &&
           pdx_block_writer_spool(self->out, &self->directory, &summary->directory, err);
}

bool pdx_docnames_writer_finish(pdx_docnames_writer *writer, pdx_block_writer *out,
                                pdx_docnames_summary *summary, pdx_error *err)
{
    finisher *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return false;
    self->out = out;
    self->temp_dir = writer->temp_dir;
    self->payload_bytes = pdx_block_writer_payload(out);
    self->longest_bytes = PDX_MIN(self->payload_bytes / 2, (size_t)PDX_MAX_CUT_BYTES);
    bool ok = pdx_spool_flush(&writer->names.out, err) &&
              write_model(writer, self, &summary->codes, err) &&
              write_pages(writer, self, summary, err);
    pdx_spool_close(&self->directory);
    pdx_spool_close(&self->long_names);
    pdx_buffer_free(&self->stems);
    pdx_substring_cutter_free(&self->queue.cutter);
    pdx_endings_close(&self->queue.endings);
    pdx_free(self);
    return ok;
}
