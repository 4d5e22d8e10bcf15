/* Decides who is answered. docs/http-api.md gives the rules. Its functions take the fleet's lock themselves, and those
 * that check a call answer it if they return false. */
#pragma once

#include "gateway/fleet/fleet.h"
#include "gateway/web/http/call.h"

typedef struct guard guard;

guard *guard_new(fleet *model);
void guard_free(guard *self);
/* With the fleet's lock held. Other rules of access end every login. */
void guard_note_reload(guard *self, const config *before);

/* The client's address, and the name by which it calls the console. */
bool guard_check_address(guard *self, http_call *call);
/* The page that sent the request, if any did. */
bool guard_check_sender(guard *self, http_call *call);

/* These two set the call's `logged_in` and `login`, and hand it to `next` when it is its turn; or they refuse it. The
 * first goes by the Authorization header or the cookie. The second opens a session. */
void guard_identify(guard *self, http_call *call, http_handler *next);
void guard_log_in(guard *self, http_call *call, const char *token, http_handler *next);
void guard_log_out(guard *self, http_call *call);

bool guard_requires_login(guard *self);
/* False once the login of an earlier call has ended. */
bool guard_still_admits(guard *self, const http_call *call);
