#include "gateway/web/access/sessions.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

bool secret_equal(const char *secret, const char *given)
{
    size_t length = strlen(secret);
    size_t given_length = strlen(given);
    volatile size_t difference = length ^ given_length;
    for (size_t i = 0; i < given_length; i++)
        difference |= (unsigned char)(given[i] ^ secret[i % (length + 1)]);
    return difference == 0;
}

static void make_secret(char secret[SESSION_SECRET_LENGTH + 1])
{
    uint8_t bytes[SESSION_SECRET_LENGTH / 2];
    while (getrandom(bytes, sizeof bytes, 0) != (ssize_t)sizeof bytes) {
        if (errno != EINTR)
            abort();
    }
    for (size_t i = 0; i < sizeof bytes; i++)
        snprintf(secret + 2 * i, 3, "%02x", bytes[i]);
}

const browser_session *sessions_open(sessions *self, int64_t now_ms)
{
    browser_session *place = self->entries;
    for (browser_session *at = self->entries; at < self->entries + SESSIONS_MAX && place->number; at++) {
        if (!at->number || at->used_ms < place->used_ms)
            place = at;
    }
    *place = (browser_session){
        .number = ++self->last_number, .ends_ms = now_ms + (int64_t)SESSION_LIFE_S * 1000, .used_ms = now_ms};
    make_secret(place->secret);
    return place;
}

uint64_t sessions_find(sessions *self, const char *secret, int64_t now_ms)
{
    for (browser_session *at = self->entries; secret && at < self->entries + SESSIONS_MAX; at++) {
        if (at->number && now_ms < at->ends_ms && secret_equal(at->secret, secret)) {
            at->used_ms = now_ms;
            return at->number;
        }
    }
    return 0;
}

bool sessions_is_open(const sessions *self, uint64_t number, int64_t now_ms)
{
    for (const browser_session *at = self->entries; at < self->entries + SESSIONS_MAX; at++) {
        if (at->number == number)
            return now_ms < at->ends_ms;
    }
    return false;
}

void sessions_close(sessions *self, uint64_t number)
{
    for (browser_session *at = self->entries; at < self->entries + SESSIONS_MAX; at++) {
        if (at->number == number)
            *at = (browser_session){0};
    }
}

void sessions_close_all(sessions *self)
{
    memset(self->entries, 0, sizeof self->entries);
}
