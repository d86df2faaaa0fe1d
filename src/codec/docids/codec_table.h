/* The table of codecs. A codec's number is its place here, and indexes store that number, so a
 * codec is added at the end and none is ever moved or removed. */
#ifndef PDX_CODEC_DOCIDS_CODEC_TABLE_H
#define PDX_CODEC_DOCIDS_CODEC_TABLE_H

/* Each line names a constant PDX_CODEC_X and the `pdx_codec_x` that codec_x.c defines. */
#define PDX_CODEC_TABLE(CODEC)                                                                     \
    CODEC(REPAIR, repair)                                                                          \
    CODEC(REPAIR_FIXED, repair_fixed)                                                              \
    CODEC(VBYTE, vbyte)                                                                            \
    CODEC(RICE, rice)

#define PDX_CODEC_NUMBER(NAME, name) PDX_CODEC_##NAME,
typedef enum pdx_codec_number {
    PDX_CODEC_TABLE(PDX_CODEC_NUMBER) PDX_CODEC_COUNT
} pdx_codec_number;

#endif
