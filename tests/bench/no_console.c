/* Takes the place of gateway/web in a gateway that the benchmark builds, to show what a console that is off costs. */
#include "gateway/web/web.h"

web_face *web_new(fleet *model, const web_host *host)
{
    (void)model;
    (void)host;
    log_error("this build has no console");
    return NULL;
}

bool web_start(web_face *self)
{
    return self != NULL;
}

bool web_attend(web_face *self)
{
    return self != NULL;
}

bool web_can_reload(const config *running, const config *settings)
{
    return running->http.host == settings->http.host;
}

bool web_stop(web_face *self, int64_t deadline_ms)
{
    (void)deadline_ms;
    return self != NULL;
}

void web_free(web_face *self)
{
    (void)self;
}
