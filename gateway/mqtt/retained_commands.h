/* Commands that the broker retains. A stored one never runs, and neither does the empty message that clears it, which
 * would otherwise press a button.
 *
 * MQTT 5 shows the retain flag of a live message. 3.1.1 hides it, so after each press the broker is asked what it has
 * stored, and the next empty message on such a topic counts as its clearing. */
#pragma once

#include "gateway/broker/message.h"

/* Starts as {0}. */
typedef struct {
    message_list topics; /* all that were warned of; `retained` until cleared */
    bool flag_is_shown;  /* by this connection */
    bool must_ask;       /* the broker for its stored commands */
} retained_commands;

void retained_commands_begin_connection(retained_commands *self);
void retained_commands_free(retained_commands *self);

/* Warns of it, once. */
void retained_commands_note_stored(retained_commands *self, const char *topic);
/* Notes a message on a command topic, and returns true if it is to run. */
bool retained_commands_let_run(retained_commands *self, const incoming_message *in);
