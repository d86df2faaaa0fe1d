/* Parses and prints the values of --codec, --sampling and --bitmaps. */
#include "index/segment/coding_names.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "codec/docids/codec.h"

enum { MOST_SAMPLING_VALUE = 1 << 20 };

const char *const pdx_bitmaps_names[] = {"auto", "off", "paper"};
static const char *const sampling_names[] = {"auto", "none", "a:", "b:"};

pdx_sampling_name pdx_sampling_name_of(const pdx_coding *coding)
{
    pdx_sampling_name name;
    (void)snprintf(name.text, sizeof name.text, "%s%.0" PRIu64, sampling_names[coding->sampling],
                   coding->sampling_value);
    return name;
}

static bool parse_sampling(pdx_coding *coding, const char *text, pdx_error *err)
{
    for (uint64_t kind = 0; kind < PDX_COUNT_OF(sampling_names); kind++) {
        size_t size = strlen(sampling_names[kind]);
        if (strncmp(text, sampling_names[kind], size) != 0)
            continue;
        coding->sampling = kind;
        coding->sampling_value = strtoull(text + size, NULL, 10);
        if ((coding->sampling_value != 0) == (kind >= PDX_SAMPLING_A) &&
            coding->sampling_value <= MOST_SAMPLING_VALUE &&
            strcmp(text, pdx_sampling_name_of(coding).text) == 0)
            return true;
    }
    return pdx_fail(
        err, PDX_ERR_USAGE,
        "unknown --sampling '%s'; use auto, none, a:K or b:B, with a number from 1 to %d", text,
        MOST_SAMPLING_VALUE);
}

bool pdx_coding_parse(pdx_coding *coding, const char *codec, const char *sampling,
                      const char *bitmaps, pdx_error *err)
{
    const char *codec_names[PDX_CODEC_COUNT];
    for (size_t number = 0; number < PDX_CODEC_COUNT; number++)
        codec_names[number] = pdx_codec_of(number)->name;
    size_t codec_number = coding->codec;
    size_t bitmaps_number = coding->bitmaps;
    bool ok = PDX_CHOOSE("codec", codec, codec_names, &codec_number, err) &&
              PDX_CHOOSE("bitmap policy", bitmaps, pdx_bitmaps_names, &bitmaps_number, err);
    coding->codec = codec_number;
    coding->bitmaps = bitmaps_number;
    return ok && (sampling == NULL || parse_sampling(coding, sampling, err));
}
