#include "gateway/broker/connect_error.h"

#include "gateway/broker/reason_codes.h"

#include <stdio.h>
#include <string.h>

enum {
    CLUE_MAX = 96
};

typedef struct {
    bool unresolved, shook_hands, alerted, other_name;
    bool bad_ca, bad_cert, bad_key;
    char tls_error[CLUE_MAX];
} clues;

/* Paho's failure callback is told the same for a closed port as for a certificate of another name. The difference is
 * only in its log, whose callback has no context, but runs on the thread that then reports the failure. */
static clues *seen(void)
{
    static _Thread_local clues own;
    return &own;
}

static const char *after(const char *line, const char *mark)
{
    const char *found = strstr(line, mark);
    return found ? found + strlen(mark) : NULL;
}

// NOLINTNEXTLINE(readability-non-const-parameter): Paho's signature
static void on_trace(enum MQTTASYNC_TRACE_LEVELS level, char *line)
{
    (void)level;
    clues *own = seen();
    const char *address_fits = after(line, "X509_check_ip_asc is ");
    if (address_fits)
        own->other_name = *address_fits != '1';
    own->unresolved |= after(line, "getaddrinfo failed") != NULL;
    own->shook_hands |= after(line, "SSL handshake done") != NULL;
    own->alerted |= after(line, "SSL alert read:fatal") != NULL;
    own->bad_ca |= after(line, " in SSL_CTX_load_verify_locations") != NULL;
    own->bad_cert |= after(line, " in SSL_CTX_use_certificate") != NULL;
    own->bad_key |= after(line, " in SSL_CTX_use_PrivateKey") != NULL;
}

void connect_error_watch(const paho_library *paho, bool on)
{
    *seen() = (clues){0};
    paho->MQTTAsync_setTraceCallback(on_trace);
    paho->MQTTAsync_setTraceLevel(on ? MQTTASYNC_TRACE_MINIMUM : MQTTASYNC_TRACE_ERROR);
}

/* A line reads "thread:error:code:library:function:reason:file:line:". */
int connect_error_note_tls_error(const char *line, size_t length, void *context)
{
    (void)context;
    clues *own = seen();
    const char *end = line + length;
    for (int skipped = 0; skipped < 5 && line < end; line++)
        skipped += *line == ':';
    const char *colon = memchr(line, ':', (size_t)(end - line));
    if (!own->tls_error[0])
        snprintf(own->tls_error, sizeof own->tls_error, "%.*s", (int)((colon ? colon : end) - line), line);
    return 1;
}

static bool explain_tls(const mqtt_config *settings, const clues *found, bool hung_up, sicp_error *why)
{
    if (found->bad_ca || found->bad_cert)
        sicp_fail(why, "%s holds no certificate in PEM format", found->bad_ca ? settings->ca : settings->cert);
    else if (found->bad_key)
        sicp_fail(why, "%s does not hold the key of mqtt.cert, in PEM format and without a passphrase",
                  settings->key ? settings->key : settings->cert);
    else if (found->other_name)
        sicp_fail(why, "its certificate is for another host name; use that name in mqtt.server");
    else if (strstr(found->tls_error, "verify failed"))
        sicp_fail(why, "its certificate is not signed by %s, or has expired; check mqtt.ca and this machine's date",
                  settings->ca ? settings->ca : "an authority that this system trusts");
    /* TLS 1.3 refuses a client after the handshake, and whether its alert is still read is a matter of chance. */
    else if (found->alerted || (found->shook_hands && hung_up))
        sicp_fail(why, "it refuses the TLS connection; check whether the port wants mqtts:// or wss://, and %s",
                  settings->cert ? "that it trusts the certificate in mqtt.cert"
                                 : "if it wants a client certificate, set mqtt.cert and mqtt.key");
    else if (found->tls_error[0])
        sicp_fail(why, "TLS failed (%s); check that the port speaks TLS", found->tls_error);
    else
        return false;
    return true;
}

static attempt_outcome explain_silence(const char *stage, bool speaks_5, const clues *found, const char **why)
{
    if (found->unresolved) {
        *why = "its host name does not resolve";
        return ATTEMPT_FAILED;
    }
    if (strstr(stage, "timeout")) {
        *why = "it does not answer; check the address and the port, and any firewall on the way";
        return speaks_5 ? ATTEMPT_UNANSWERED : ATTEMPT_FAILED;
    }
    if (strstr(stage, "completion")) {
        *why = "it closes the connection; check whether the port wants mqtt://, mqtts://, ws:// or wss://";
        return ATTEMPT_UNANSWERED;
    }
    *why = "no connection; check that it is running, and the scheme, the address and the port in mqtt.server";
    return ATTEMPT_FAILED;
}

static attempt_outcome explain_refusal(bool speaks_5, int code, sicp_error *why)
{
    /* MQTT 5 has no refusal below 0x80. One comes from an older broker, and may be about fields that it misread. */
    if (speaks_5 && (code < REASON_FIRST_ERROR || code == REASON_MALFORMED_PACKET || code == REASON_PROTOCOL_ERROR))
        code = REASON_UNSUPPORTED_VERSION;
    sicp_fail(why, "%s", reason_for_connection(code, NULL).message);
    switch (code) {
    case REASON_UNSUPPORTED_VERSION:
        return ATTEMPT_NO_MQTT_5;
    case REASON_QOS_NOT_SUPPORTED:
        return ATTEMPT_NO_QOS;
    case REASON_RETAIN_NOT_SUPPORTED:
        return ATTEMPT_NO_RETAIN;
    default:
        return ATTEMPT_FAILED;
    }
}

attempt_outcome connect_error_explain(const mqtt_config *settings, bool speaks_5, const char *stage, int code,
                                      sicp_error *why)
{
    clues found = *seen();
    *seen() = (clues){0};
    if (strstr(stage, "CONNACK") && code > 0)
        return explain_refusal(speaks_5, code, why);
    const char *plainly = NULL;
    attempt_outcome outcome = explain_silence(stage, speaks_5, &found, &plainly);
    if (!explain_tls(settings, &found, !strstr(stage, "timeout"), why)) {
        sicp_fail(why, "%s", plainly);
        return outcome;
    }
    /* Once the handshake is done, it may as well be our CONNECT that the broker dislikes. */
    return found.shook_hands && !found.other_name ? ATTEMPT_UNANSWERED : ATTEMPT_FAILED;
}
