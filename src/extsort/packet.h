/* Writing and reading the packets of fragment.h. */
#ifndef PDX_EXTSORT_PACKET_H
#define PDX_EXTSORT_PACKET_H

#include "extsort/fragment.h"

/* The most that a head takes in a packet. */
enum { PDX_MAX_HEAD_BYTES = 1 + PDX_MAX_TERM_BYTES + 5 * 5 };

static inline void pdx_packet_clear(pdx_packet *packet)
{
    packet->heads.size = packet->lists.size = packet->positions.size = 0;
}

static inline void pdx_packet_free(pdx_packet *packet)
{
    pdx_buffer_free(&packet->heads);
    pdx_buffer_free(&packet->lists);
    pdx_buffer_free(&packet->positions);
}

/* Takes in a fragment whose list and positions were written at the ends of their buffers. `heads`
 * has room, and 16 bytes after the term are readable. */
static inline void pdx_packet_commit(pdx_packet *packet, const pdx_fragment *fragment,
                                     pdx_index_options index_options)
{
    uint8_t *at = packet->heads.data + packet->heads.size;
    *at++ = (uint8_t)fragment->term.size;
    for (size_t done = 0; done < fragment->term.size; done += 16)
        memcpy(at + done, fragment->term.data + done, 16);
    at = pdx_short_varint_put(at + fragment->term.size, fragment->first_doc);
    at = pdx_short_varint_put(at, fragment->last_doc - fragment->first_doc);
    at = pdx_varint_put(at, fragment->list.size);
    if (index_options == PDX_INDEX_POSITIONS)
        at = pdx_varint_put(pdx_varint_put(at, fragment->first_position), fragment->positions.size);
    packet->heads.size = (size_t)(at - packet->heads.data);
    packet->lists.size += fragment->list.size;
    packet->positions.size += fragment->positions.size;
}

typedef struct pdx_packet_reader {
    const uint8_t *head, *list, *positions; /* the next fragment in each of the packet's buffers */
    const pdx_packet *packet;
    pdx_origin origin;
    pdx_index_options index_options;
} pdx_packet_reader;

static inline pdx_packet_reader pdx_packet_open(const pdx_packet *packet, pdx_origin origin,
                                                pdx_index_options index_options)
{
    return (pdx_packet_reader){
        packet->heads.data, packet->lists.data, packet->positions.data, packet, origin,
        index_options};
}

static inline bool pdx_packet_ended(const pdx_packet_reader *in)
{
    return (size_t)(in->head - in->packet->heads.data) == in->packet->heads.size;
}

/* Gives the next fragment, with the origin added to its docids and to its first position. */
static inline void pdx_packet_next(pdx_packet_reader *in, pdx_fragment *fragment)
{
    const uint8_t *at = in->head;
    fragment->term = (pdx_bytes){at + 1, *at};
    at += 1 + *at;
    uint32_t doc = (uint32_t)pdx_short_varint_get(&at);
    fragment->first_doc = in->origin.doc + doc;
    fragment->last_doc = fragment->first_doc + (uint32_t)pdx_short_varint_get(&at);
    fragment->list = (pdx_bytes){in->list, pdx_varint_get(&at)};
    in->list += fragment->list.size;
    fragment->positions.size = 0;
    if (in->index_options == PDX_INDEX_POSITIONS) {
        fragment->first_position =
            (uint32_t)pdx_varint_get(&at) + (doc == 0 ? in->origin.position : 0);
        fragment->positions = (pdx_bytes){in->positions, pdx_varint_get(&at)};
        in->positions += fragment->positions.size;
    }
    in->head = at;
}

#endif
