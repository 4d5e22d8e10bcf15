#include "gateway/web/setup/report_download.h"

#include "gateway/report/survey.h"

#include <ctype.h>
#include <stdlib.h>

typedef struct {
    fleet *model;
    http_call *call;
    shared_config *held; /* for the survey's catalog */
    survey *questions;
} download;

static bool step(void *context, exchanger *line)
{
    const download *self = context;
    return survey_step(self->questions, line);
}

/* With the fleet's lock held. */
static void download_free(download *self)
{
    survey_free(self->questions);
    fleet_release_settings(self->held);
    free(self);
}

static void name_the_file(http_call *call)
{
    char *name = sicp_copy(call->key);
    for (char *at = name; *at; at++)
        *at = isalnum((unsigned char)*at) || *at == '-' ? *at : '_';
    http_add_header(call, "Content-Disposition", "attachment; filename=\"sicp2mqtt-report-%s.txt\"", name);
    free(name);
}

static void end(void *context, const char *cut_short)
{
    download *self = context;
    sicp_error error;
    char *text = survey_report(self->questions, &error);
    if (text) {
        name_the_file(self->call);
        http_answer(self->call, HTTP_OK, "text/plain; charset=utf-8", text);
    } else {
        http_refuse(self->call, HTTP_CONFLICT, "%s", cut_short ? cut_short : error.message);
    }
    fleet *model = self->model;
    fleet_lock(model);
    download_free(self);
    fleet_unlock(model);
}

static void start(fleet *model, http_call *call, const device *display)
{
    const display_config *own = display->config;
    survey_plan plan = {.catalog = fleet_settings(model)->catalog,
                        .dialect = own->dialect,
                        .framing = display->view.framing,
                        .id = own->id,
                        .timeout_ms = own->timeout_ms};
    download *self = sicp_alloc(1, sizeof *self);
    *self = (download){model, call, fleet_hold_settings(model), survey_new(&plan)};
    if (fleet_add_task(display, &(link_task){step, end, self, SURVEY_STEP_EXCHANGES_MAX * own->timeout_ms}))
        return;
    http_refuse(call, HTTP_CONFLICT, "%s is busy with another report; try again in a minute",
                display->link->address.name);
    download_free(self);
}

void report_download(web_face *web, http_call *call)
{
    fleet_lock(web->model);
    const device *display = web_find_display(web, call);
    if (display)
        start(web->model, call, display);
    fleet_unlock(web->model);
}
