#include "gateway/web/watch/metrics.h"

#include "gateway/fleet/snapshot.h"
#include "gateway/web/watch/exposition.h"

#include <sched.h>
#include <stdlib.h>

typedef enum {
    BUILD_INFO,
    START_TIME,
    BROKER_CONNECTED,
    RESULTS,
    DISPLAY_INFO,
    DISPLAY_ONLINE,
    DISPLAY_POWER,
    DISPLAY_SIGNAL,
    DISPLAY_TEMPERATURE,
    DISPLAY_OPERATING,
    DISPLAY_REPLY,
    DISPLAY_TIMEOUTS,
    LINK_CONNECTED,
    LINK_STUCK,
    LINK_QUEUE,
    LINK_EXCHANGES,
    LINK_TIMEOUTS,
    LINK_BAD_FRAMES,
    LINK_RECONNECTS,
    METRIC_COUNT,
} metric_id;

static const metric metrics[METRIC_COUNT] = {
    [BUILD_INFO] = {"build_info", "gauge", "Always 1; the label has the gateway's version."},
    [START_TIME] = {"start_time_seconds", "gauge", "When the gateway started, in seconds since 1970."},
    [BROKER_CONNECTED] = {"broker_connected", "gauge", "1 while the gateway is connected to the MQTT broker."},
    [RESULTS] = {"results_total", "counter", "Results of commands from MQTT and HTTP, one for each property."},
    [DISPLAY_INFO] = {"display_info", "gauge", "Always 1; the labels describe the display."},
    [DISPLAY_ONLINE] = {"display_online", "gauge", "1 while the display's availability is online."},
    [DISPLAY_POWER] = {"display_power_on", "gauge", "1 while the display is on, and 0 in standby."},
    [DISPLAY_SIGNAL] = {"display_signal", "gauge", "1 while the display's source has a signal."},
    [DISPLAY_TEMPERATURE] = {"display_temperature_celsius", "gauge", "The display's temperature."},
    [DISPLAY_OPERATING] = {"display_operating_seconds", "gauge", "How long the display has run, by its own count."},
    [DISPLAY_REPLY] = {"display_reply_seconds", "summary", "The time from a request to the display's reply."},
    [DISPLAY_TIMEOUTS] = {"display_timeouts_total", "counter", "Requests that the display did not answer."},
    [LINK_CONNECTED] = {"link_connected", "gauge", "1 while the link is open."},
    [LINK_STUCK] = {"link_stuck", "gauge", "1 while the link's thread is stuck."},
    [LINK_QUEUE] = {"link_queue_depth", "gauge", "Requests that have no result yet."},
    [LINK_EXCHANGES] = {"link_exchanges_total", "counter", "Requests that were sent on the link."},
    [LINK_TIMEOUTS] = {"link_timeouts_total", "counter", "Requests on the link that got no reply."},
    [LINK_BAD_FRAMES] = {"link_bad_frames_total", "counter", "Requests that were met with bytes that are no reply."},
    [LINK_RECONNECTS] = {"link_reconnects_total", "counter", "Times that the link was opened again."},
};

static const struct {
    const char *property;
    metric_id id;
    int factor;
} readings[] = {
    {"power", DISPLAY_POWER, 1},
    {"signal", DISPLAY_SIGNAL, 1},
    {"temperature", DISPLAY_TEMPERATURE, 1},
    {"operating_hours", DISPLAY_OPERATING, 3600},
};

typedef struct {
    sicp_text texts[METRIC_COUNT];
    sicp_text labels; /* of the samples that are being added */
} scrape;

static void add(scrape *self, metric_id id, double value)
{
    exposition_add_sample(&self->texts[id], &metrics[id], "", &self->labels, value);
}

static void label_anew(scrape *self, const char *name, const char *value)
{
    sicp_text_free(&self->labels);
    exposition_add_label(&self->labels, name, value);
}

static void clear(scrape *self)
{
    for (size_t i = 0; i < METRIC_COUNT; i++)
        sicp_text_free(&self->texts[i]);
    sicp_text_free(&self->labels);
}

static void add_display_info(scrape *self, const device *display)
{
    static const char *const labels[] = {"model", "firmware"};
    exposition_add_label(&self->labels, "name", display->name);
    exposition_add_label(&self->labels, "area", display->area);
    exposition_add_label(&self->labels, "link", display->link->address.name);
    exposition_add_label(&self->labels, "dialect", display->view.identified ? display->view.state.dialect->name : NULL);
    for (size_t i = 0; i < SICP_COUNT(labels); i++) {
        sicp_value value = sicp_state_find(&display->view.state, labels[i]);
        sicp_make_printable(value.text);
        exposition_add_label(&self->labels, labels[i], value.known ? value.text : NULL);
    }
    add(self, DISPLAY_INFO, 1);
}

static void add_display(scrape *self, const device *display)
{
    label_anew(self, "display", display->key);
    add(self, DISPLAY_ONLINE, display->view.online);
    for (size_t i = 0; i < SICP_COUNT(readings); i++) {
        int number = 0;
        if (device_get_number(display, readings[i].property, &number))
            add(self, readings[i].id, (double)number * readings[i].factor);
    }
    traffic_counts counts = fleet_get_traffic(display);
    sicp_text *summary = &self->texts[DISPLAY_REPLY];
    exposition_add_sample(summary, &metrics[DISPLAY_REPLY], "_sum", &self->labels, (double)counts.reply_us / 1e6);
    exposition_add_sample(summary, &metrics[DISPLAY_REPLY], "_count", &self->labels, (double)counts.replies);
    add(self, DISPLAY_TIMEOUTS, (double)counts.timeouts);
    add_display_info(self, display);
}

static void add_link(scrape *self, const link_health *link)
{
    label_anew(self, "link", link->name);
    add(self, LINK_CONNECTED, link->counters.open);
    add(self, LINK_STUCK, link->stuck);
    add(self, LINK_QUEUE, (double)link->queue_depth);
    add(self, LINK_EXCHANGES, (double)link->counters.exchanges);
    add(self, LINK_TIMEOUTS, (double)link->counters.timeouts);
    add(self, LINK_BAD_FRAMES, (double)link->counters.bad_frames);
    add(self, LINK_RECONNECTS, (double)link->counters.reconnects);
}

static void add_gateway(scrape *self, const web_face *web)
{
    sicp_error why_not;
    add(self, START_TIME, (double)web->started_date_ms / 1000);
    add(self, BROKER_CONNECTED, web->host.broker_is_connected(web->host.context, &why_not));
    label_anew(self, "version", SICP2MQTT_VERSION);
    add(self, BUILD_INFO, 1);
    for (size_t code = 0; code < SICP_COUNT(web->result_counts); code++) {
        label_anew(self, "result", result_name((result_code)code));
        add(self, RESULTS, (double)web->result_counts[code]);
    }
}

/* Lets the workers and MQTT have the fleet's lock. False if a reload has used the moment. */
static bool give_way(const web_face *web)
{
    uint64_t reload_count = web->reload_count;
    fleet_unlock(web->model);
    sched_yield();
    fleet_lock(web->model);
    return web->reload_count == reload_count;
}

static bool gather(scrape *self, const web_face *web)
{
    bool whole = true;
    add_gateway(self, web);
    fleet_health health = fleet_get_health(web->model);
    for (size_t i = 0; whole && i < health.link_count; i++) {
        add_link(self, &health.links[i]);
        whole = give_way(web);
    }
    free(health.links);
    for (size_t i = 0; whole && i < fleet_count(web->model); i++) {
        if (!fleet_at(web->model, i)->group)
            add_display(self, fleet_at(web->model, i));
        whole = give_way(web);
    }
    return whole;
}

void metrics_get(web_face *web, http_call *call)
{
    scrape self = {0};
    fleet_lock(web->model);
    while (!gather(&self, web))
        clear(&self);
    fleet_unlock(web->model);

    sicp_text all = {0};
    for (size_t i = 0; i < METRIC_COUNT; i++)
        sicp_text_add(&all, "%s", sicp_text_get(&self.texts[i]));
    clear(&self);
    http_answer(call, HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", sicp_text_take(&all));
}
