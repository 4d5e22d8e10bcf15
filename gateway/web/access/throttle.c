#include "gateway/web/access/throttle.h"

#include "gateway/base/clock.h"

static bool is_in_use(const throttle_entry *entry, int64_t now_ms)
{
    return entry->delay_ms && now_ms < entry->free_at_ms + THROTTLE_FORGET_MS;
}

static throttle_entry *entry_for(throttle *self, ip_address address, int64_t now_ms)
{
    throttle_entry *shared = &self->entries[THROTTLE_ADDRESSES];
    throttle_entry *spare = shared;
    for (throttle_entry *entry = self->entries; entry < shared; entry++) {
        if (!is_in_use(entry, now_ms))
            spare = entry;
        else if (ip_address_equal(entry->address, address))
            return entry;
    }
    if (!is_in_use(spare, now_ms))
        *spare = (throttle_entry){.address = address, .free_at_ms = now_ms};
    return spare;
}

bool throttle_try(throttle *self, ip_address address, bool right, int64_t now_ms, int64_t *answer_at_ms)
{
    throttle_entry *entry = entry_for(self, address, now_ms);
    *answer_at_ms = later(now_ms, entry->free_at_ms);
    if (*answer_at_ms - now_ms > THROTTLE_WAIT_MAX_MS)
        return false;
    if (!right) {
        entry->delay_ms = entry->delay_ms ? (int)earlier(2 * (int64_t)entry->delay_ms, THROTTLE_DELAY_MAX_MS)
                                          : THROTTLE_FIRST_DELAY_MS;
        entry->free_at_ms = *answer_at_ms += entry->delay_ms;
    }
    return true;
}
