/* Opens a segment's lists: checks their summary against the file, and loads the model and the
 * directory. */
#include "codec/cursor/lists.h"
#include "base/memory.h"
#include "codec/cursor/lists_state.h"

static bool load_model(pdx_lists *lists, pdx_extent extent, pdx_error *err)
{
    const pdx_codec *codec = pdx_codec_of(lists->settings.codec);
    lists->decoder = pdx_decoder_of(codec, lists->documents, lists->settings.ordinals);
    if (codec->load == NULL)
        return true;
    uint8_t *stored = pdx_block_file_load(lists->file, extent, err);
    if (stored == NULL)
        return false;
    return codec->load(&lists->decoder, stored, extent.size_bytes, err) ||
           pdx_damaged(lists->file, extent.first_block, "the dictionary is malformed", err);
}

static bool load(pdx_lists *lists, const pdx_list_summary *summary, pdx_error *err)
{
    pdx_block_file *file = lists->file;
    const pdx_list_settings *settings = &lists->settings;
    bool valued = settings->sampling == PDX_SAMPLING_A || settings->sampling == PDX_SAMPLING_B;
    if (summary->first_block > file->blocks ||
        summary->list_blocks > file->blocks - summary->first_block ||
        summary->directory_bytes !=
            summary->list_blocks * lists->directory_step * sizeof(uint32_t) ||
        lists->documents > PDX_MAX_SEGMENT_DOCUMENTS || settings->codec >= PDX_CODEC_COUNT ||
        settings->sampling > PDX_SAMPLING_B || (valued && settings->sampling_value == 0))
        return pdx_damaged(file, summary->first_block, "the lists are described wrongly", err);
    pdx_extent model = {summary->first_block + summary->list_blocks, summary->model_bytes};
    pdx_extent directory = {model.first_block +
                                pdx_blocks_for(model.size_bytes, file->payload_bytes),
                            summary->directory_bytes};
    if (load_model(lists, model, err))
        lists->directory = (void *)pdx_block_file_load(file, directory, err);
    return lists->directory != NULL;
}

pdx_lists *pdx_lists_open(struct pdx_block_file *file, const pdx_list_settings *settings,
                          uint32_t documents, const pdx_list_summary *summary, pdx_error *err)
{
    pdx_lists *lists = pdx_alloc(sizeof *lists, err);
    if (lists == NULL)
        return NULL;
    lists->file = file;
    lists->settings = *settings;
    lists->documents = documents;
    lists->first_block = summary->first_block;
    lists->blocks = summary->list_blocks;
    lists->directory_step = settings->ordinals ? 2 : 1;
    if (load(lists, summary, err))
        return lists;
    pdx_lists_close(lists);
    return NULL;
}

void pdx_lists_close(pdx_lists *lists)
{
    if (lists == NULL)
        return;
    pdx_decoder_free(&lists->decoder);
    pdx_free(lists->directory);
    pdx_free(lists);
}

size_t pdx_lists_resident_bytes(const pdx_lists *lists)
{
    return sizeof *lists + lists->blocks * lists->directory_step * sizeof(uint32_t) +
           lists->decoder.model_bytes;
}
