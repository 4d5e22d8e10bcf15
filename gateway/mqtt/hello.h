/* BASE/bridge/hello, on which a gateway says its random name after subscribing. Our own comes back behind the retained
 * records, and so marks their end. Another's is a second gateway with our base topic. */
#pragma once

#include "gateway/base/instance.h"
#include "gateway/broker/message.h"

#include <stdint.h>

typedef struct {
    const char *base_topic;
    char instance[INSTANCE_NAME_SIZE];
    bool recalling;         /* retained records are still arriving */
    bool has_other_gateway; /* one has spoken since we last asked */
    uint64_t other_gateway; /* the hash of the last one's instance; 0 if there never was one */
    int64_t answer_due_ms;
} hello_state;

message *hello_message(const hello_state *self, bool is_answer);
/* The hello of a new connection. */
message *hello_begin(hello_state *self);
/* Returns true if the hello wants an answer. */
bool hello_receive(hello_state *self, const char *payload, size_t length);

/* Starts the time that a second gateway may need to answer. */
void hello_await_other_gateway(hello_state *self, bool after_outage);
/* From when on the topics of unknown keys may be cleared. NEVER with a second gateway, whose displays they may be. */
int64_t hello_may_clear_ms(const hello_state *self);
