/* The thread that keeps a connection to the broker and feeds it. It holds the fleet's lock except in the broker's
 * calls.
 */
#pragma once

/* Takes an mqtt_face, and returns once that is stopping. */
void session_run(void *context);
