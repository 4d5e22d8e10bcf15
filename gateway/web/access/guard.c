#include "gateway/web/access/guard.h"

#include "gateway/base/clock.h"
#include "gateway/base/hash.h"
#include "gateway/web/access/origin.h"
#include "gateway/web/access/sessions.h"
#include "gateway/web/access/throttle.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    WARN_EVERY_MS = 60000
};

/* All under the fleet's lock. */
struct guard {
    fleet *model;
    char cookie_name[32];
    sessions browsers;
    throttle tries;
    uint64_t rules_number; /* rises when the rules of access change */
    int64_t quiet_until_ms;
};

static const http_config *rules_of(const guard *self)
{
    return &fleet_settings(self->model)->http;
}

guard *guard_new(fleet *model)
{
    guard *self = sicp_alloc(1, sizeof *self);
    self->model = model;
    /* A cookie goes to every port of a host, so two gateways there need two names. */
    snprintf(self->cookie_name, sizeof self->cookie_name, "sicp2mqtt_session_%08x",
             (unsigned)hash_text(0, fleet_settings(model)->mqtt.base_topic));
    return self;
}

void guard_free(guard *self)
{
    free(self);
}

void guard_note_reload(guard *self, const config *before)
{
    if (config_http_equal(&before->http, rules_of(self)))
        return;
    sessions_close_all(&self->browsers);
    self->rules_number++;
}

bool guard_check_address(guard *self, http_call *call)
{
    sicp_error error = {"the console answers only its proxy, http.trusted_proxy"};
    ip_address proxy;
    fleet_lock(self->model);
    const http_config *rules = rules_of(self);
    bool allowed = (!rules->trusted_proxy ||
                    (ip_address_parse(rules->trusted_proxy, &proxy) && ip_address_equal(proxy, call->peer))) &&
                   origin_check_host(rules, http_header(call, "Host"), &error);
    fleet_unlock(self->model);
    return allowed || http_refuse(call, HTTP_FORBIDDEN, "%s", error.message);
}

bool guard_check_sender(guard *self, http_call *call)
{
    origin_headers headers = {.host = http_header(call, "Host"),
                              .forwarded_host = http_header(call, "X-Forwarded-Host"),
                              .origin = http_header(call, "Origin"),
                              .fetch_site = http_header(call, "Sec-Fetch-Site")};
    sicp_error error;
    fleet_lock(self->model);
    bool allowed = origin_check_sender(rules_of(self), &headers, &error);
    fleet_unlock(self->model);
    return allowed || http_refuse(call, HTTP_FORBIDDEN, "%s", error.message);
}

static void refuse_token(void *context, http_call *call)
{
    (void)context;
    http_refuse(call, HTTP_UNAUTHORIZED, "the token is wrong");
}

static void warn_of_wrong_token(guard *self, ip_address peer, int64_t now_ms)
{
    char address[IP_ADDRESS_TEXT_MAX];
    if (now_ms < self->quiet_until_ms)
        return;
    self->quiet_until_ms = now_ms + WARN_EVERY_MS;
    log_warning("%s gave the console a wrong token", ip_address_format(peer, address));
}

/* Returns true if the call will reach `next`. */
static bool try_token(guard *self, http_call *call, const char *given, http_handler *next)
{
    char *copy = sicp_copy(given);
    bool right = secret_equal(rules_of(self)->token, sicp_trim(copy));
    free(copy);
    int64_t now_ms = clock_ms();
    int64_t answer_at_ms = 0;
    if (!throttle_try(&self->tries, call->peer, right, now_ms, &answer_at_ms))
        return http_refuse(call, HTTP_TOO_MANY, "too many wrong tokens have come from this address; wait a moment");
    if (!right)
        warn_of_wrong_token(self, call->peer, now_ms);
    call->logged_in = right;
    http_delay(call, answer_at_ms, right ? next : refuse_token);
    return right;
}

void guard_identify(guard *self, http_call *call, http_handler *next)
{
    static const char scheme[] = "Bearer ";
    const char *authorization = http_header(call, "Authorization");
    fleet_lock(self->model);
    const char *token = rules_of(self)->token;
    call->login.rules_number = self->rules_number;
    /* Another scheme is meant for a proxy in front. */
    if (token && authorization && strncasecmp(authorization, scheme, strlen(scheme)) == 0) {
        try_token(self, call, authorization + strlen(scheme), next);
    } else {
        call->login.session = sessions_find(&self->browsers, http_cookie(call, self->cookie_name), clock_ms());
        call->logged_in = !token || call->login.session;
        http_delay(call, 0, next);
    }
    fleet_unlock(self->model);
}

/* Without a Path, the cookie holds for the folder of the API, under whatever prefix a proxy has put it. */
static void set_cookie(const guard *self, http_call *call, const char *secret, int life_s)
{
    const char *origin = http_header(call, "Origin");
    bool secure = origin && strncmp(origin, "https://", strlen("https://")) == 0;
    http_add_header(call, "Set-Cookie", "%s=%s; Max-Age=%d; HttpOnly; SameSite=Strict%s", self->cookie_name, secret,
                    life_s, secure ? "; Secure" : "");
}

void guard_log_in(guard *self, http_call *call, const char *token, http_handler *next)
{
    fleet_lock(self->model);
    if (!rules_of(self)->token) {
        http_delay(call, 0, next);
    } else if (try_token(self, call, token, next)) {
        sessions_close(&self->browsers, call->login.session);
        set_cookie(self, call, sessions_open(&self->browsers, clock_ms())->secret, SESSION_LIFE_S);
    }
    fleet_unlock(self->model);
}

void guard_log_out(guard *self, http_call *call)
{
    fleet_lock(self->model);
    sessions_close(&self->browsers, call->login.session);
    call->logged_in = !rules_of(self)->token;
    set_cookie(self, call, "", 0);
    fleet_unlock(self->model);
}

bool guard_requires_login(guard *self)
{
    fleet_lock(self->model);
    bool required = rules_of(self)->token != NULL;
    fleet_unlock(self->model);
    return required;
}

bool guard_still_admits(guard *self, const http_call *call)
{
    fleet_lock(self->model);
    bool admitted = call->login.rules_number == self->rules_number &&
                    (!call->login.session || sessions_is_open(&self->browsers, call->login.session, clock_ms()));
    fleet_unlock(self->model);
    return admitted;
}
