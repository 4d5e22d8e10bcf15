#include "gateway/web/watch/frames.h"

#include "gateway/json/value.h"
#include "protocol/values/explain.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    const char *direction;
    const char *meaning;
} kinds[] = {
    [TRAFFIC_SENT] = {"sent", NULL},
    [TRAFFIC_RECEIVED] = {"received", NULL},
    [TRAFFIC_NO_REPLY] = {"none", "no reply in time"},
    [TRAFFIC_NOISE] = {"none", "only bytes that are no reply"},
    [TRAFFIC_HUNG_UP] = {"none", "the connection was closed at once"},
    [TRAFFIC_UNREACHABLE] = {"none", "the link did not open"},
};

/* `sent` is the last frame that was sent before this one, or NULL. */
static void add_meaning(sicp_text *text, const device *display, const traffic_frame *kept, const traffic_frame *sent)
{
    sicp_sender sender = kept->kind == TRAFFIC_SENT ? SICP_FROM_HOST : SICP_FROM_DISPLAY;
    sicp_frame frame;
    sicp_frame asked;
    bool has_request = sent && sicp_decode(sent->framing, sent->wire, sent->length, SICP_FROM_HOST, &asked);
    if (kinds[kept->kind].meaning)
        sicp_text_add(text, "%s", kinds[kept->kind].meaning);
    else if (sicp_decode(kept->framing, kept->wire, kept->length, sender, &frame))
        sicp_explain(text, kept->dialect ? kept->dialect : display->view.state.dialect, kept->framing, sender, &frame,
                     has_request ? &asked : NULL);
}

static cJSON *describe(const device *display, const traffic_frame *kept, const traffic_frame *sent)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddNumberToObject(json, "number", (double)kept->number);
    cJSON_AddNumberToObject(json, "time", (double)kept->date_ms);
    json_add_text(json, "direction", kinds[kept->kind].direction);
    sicp_text text = {0};
    sicp_text_add_hex(&text, kept->wire, kept->length);
    json_add_text(json, "bytes", sicp_text_get(&text));
    sicp_text_free(&text);
    add_meaning(&text, display, kept, sent);
    char *meaning = sicp_text_take(&text);
    sicp_make_printable(meaning);
    json_add_text(json, "meaning", meaning);
    free(meaning);
    return json;
}

static cJSON *list(const device *display, int64_t after)
{
    traffic_frame *frames = sicp_alloc(TRAFFIC_FRAMES_MAX, sizeof *frames);
    size_t count = fleet_get_frames(display, frames);
    const traffic_frame *sent = NULL;
    cJSON *json = cJSON_CreateArray();
    for (const traffic_frame *at = frames; at < frames + count; at++) {
        if (at->number > after)
            cJSON_AddItemToArray(json, describe(display, at, sent));
        if (at->kind == TRAFFIC_SENT)
            sent = at;
    }
    free(frames);
    return json;
}

void frames_get(web_face *web, http_call *call)
{
    const char *after = http_query(call, "after");
    if (after && (!*after || after[strspn(after, "0123456789")])) {
        http_refuse(call, HTTP_INVALID, "after must be the number of a frame");
        return;
    }
    fleet_lock(web->model);
    const device *display = web_find_display(web, call);
    cJSON *json = display ? list(display, after ? strtoll(after, NULL, 10) : 0) : NULL;
    fleet_unlock(web->model);
    if (json)
        http_answer_json(call, HTTP_OK, json);
}
