#include "simulator/outbox.h"

#include "support/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    BURSTS_MAX = 1024
};

struct sim_burst {
    struct sim_burst *next;
    int64_t due_ns; /* of the next byte */
    int64_t byte_ns;
    size_t length, sent;
    uint8_t bytes[SICP_FRAME_MAX];
};

void sim_outbox_add(sim_outbox *outbox, const uint8_t *bytes, size_t length, int64_t start_ns, int64_t byte_ns)
{
    if (length == 0 || outbox->count == BURSTS_MAX)
        return;
    if (start_ns < outbox->free_ns)
        start_ns = outbox->free_ns;
    struct sim_burst *burst = sicp_alloc(1, sizeof *burst);
    *burst = (struct sim_burst){.due_ns = start_ns + byte_ns, .byte_ns = byte_ns, .length = length};
    memcpy(burst->bytes, bytes, length);

    *(outbox->first ? &outbox->last->next : &outbox->first) = burst;
    outbox->last = burst;
    outbox->count++;
    outbox->free_ns = start_ns + (int64_t)length * byte_ns;
}

static void drop_first(sim_outbox *outbox)
{
    struct sim_burst *burst = outbox->first;
    outbox->first = burst->next;
    outbox->count--;
    free(burst);
}

size_t sim_outbox_take(sim_outbox *outbox, int64_t now_ns, uint8_t *bytes, size_t capacity)
{
    size_t length = 0;
    while (length < capacity && outbox->first && outbox->first->due_ns <= now_ns) {
        struct sim_burst *burst = outbox->first;
        bytes[length++] = burst->bytes[burst->sent++];
        burst->due_ns += burst->byte_ns;
        if (burst->sent == burst->length)
            drop_first(outbox);
    }
    return length;
}

int64_t sim_outbox_due_ns(const sim_outbox *outbox)
{
    return outbox->first ? outbox->first->due_ns : INT64_MAX;
}

void sim_outbox_clear(sim_outbox *outbox)
{
    while (outbox->first)
        drop_first(outbox);
}
