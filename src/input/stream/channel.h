/* Carries bytes from one thread to another in a fixed amount of memory. The sender fills a chunk
 * without a lock and hands it over whole, so small writes cost no more than a copy. */
#ifndef PDX_INPUT_STREAM_CHANNEL_H
#define PDX_INPUT_STREAM_CHANNEL_H

#include "input/stream/window.h"

typedef struct pdx_channel pdx_channel;

/* The sender calls this ten times a second while it waits. It returns false to abort. */
typedef bool pdx_patience_fn(void *context);

pdx_channel *pdx_channel_create(pdx_patience_fn *is_patient, void *context, pdx_error *err);
/* Neither thread may use it any more. */
void pdx_channel_free(pdx_channel *channel);

/* For the sender. Those that wait return false once the receiver has left or the channel is
 * aborted.
 */

/* Waits until the receiver first asks for bytes. */
bool pdx_channel_await_receiver(pdx_channel *channel);
bool pdx_channel_send(pdx_channel *channel, const void *data, size_t size_bytes);
/* Ends the bytes, and waits until the receiver has left. False if the channel was aborted. */
bool pdx_channel_finish(pdx_channel *channel);
/* Makes the receiver's reads fail as cancelled. Any thread may call it. */
void pdx_channel_abort(pdx_channel *channel);

/* Whether it is aborted, and whether the receiver has left. Any thread may ask, at little cost. */
bool pdx_channel_is_aborted(const pdx_channel *channel);
bool pdx_channel_is_deserted(const pdx_channel *channel);

/* For the receiver. */

/* A source of the bytes. The channel outlives it. */
pdx_source *pdx_channel_source(pdx_channel *channel, pdx_error *err);
/* Says that it will read no more, and that its work is over. */
void pdx_channel_leave(pdx_channel *channel);

#endif
