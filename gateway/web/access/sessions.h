/* The browsers that have logged in. Their cookies hold a random secret, and never the token. It is handed the time. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    SESSIONS_MAX = 64, /* a further one ends the one that was used longest ago */
    SESSION_LIFE_S = 30 * 24 * 3600,
    SESSION_SECRET_LENGTH = 48,
};

typedef struct {
    uint64_t number; /* 0 if the entry is unused */
    char secret[SESSION_SECRET_LENGTH + 1];
    int64_t ends_ms, used_ms;
} browser_session;

/* Starts as {0}. */
typedef struct {
    browser_session entries[SESSIONS_MAX];
    uint64_t last_number;
} sessions;

const browser_session *sessions_open(sessions *self, int64_t now_ms);
/* The number of the session with this secret, which may be NULL; or 0. */
uint64_t sessions_find(sessions *self, const char *secret, int64_t now_ms);
bool sessions_is_open(const sessions *self, uint64_t number, int64_t now_ms);
void sessions_close(sessions *self, uint64_t number);
void sessions_close_all(sessions *self);

/* Takes a time that does not depend on how much of `given` is right. */
bool secret_equal(const char *secret, const char *given);
