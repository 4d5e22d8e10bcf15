#include "gateway/broker/reason_codes.h"

typedef struct {
    int code;
    bool may_be_a_message;
    const char *words;
    const char *words_for_request; /* NULL if they are the same */
} reason;

static const reason reasons[] = {
    {0x00, false, "it has ended the connection", NULL},
    /* MQTT 3.1.1 */
    {0x01, false, "it does not speak MQTT 3.1.1; set mqtt.version to auto", NULL},
    {0x02, false, "it rejects the client id; set mqtt.client_id, or try a shorter mqtt.keepalive", NULL},
    {0x03, false, "it says that it is unavailable", NULL},
    {0x04, false, "it rejects the user name or the password", NULL},
    {0x05, false, "it rejects the user name or the password, or does not allow this client", NULL},
    /* MQTT 5. The first is also the one refusal of a subscription that 3.1.1 has. */
    {0x80, true, "it gives no reason; see its log", "it gives no reason; check its ACL"},
    {0x81, true, "it calls a packet malformed", NULL},
    {0x82, true, "it reports a protocol error", NULL},
    {0x83, true, "it has a reason of its own; see its log", NULL},
    {0x84, false, "it does not speak MQTT 5; set mqtt.version to auto", NULL},
    {0x85, false, "it rejects the client id; set mqtt.client_id", NULL},
    {0x86, false, "it rejects the user name or the password", NULL},
    {0x87, true, "it rejects the user name or the password, or does not allow this client",
     "this user is not authorized; check the broker's ACL"},
    {0x88, false, "it says that it is unavailable", NULL},
    {0x89, false, "it says that it is busy", NULL},
    {0x8A, false, "it has banned this client", NULL},
    {0x8B, false, "it is shutting down", NULL},
    {0x8C, false, "it wants a way of logging in other than a password or a certificate", NULL},
    {0x8D, false, "it has heard nothing from us within the keep-alive time", NULL},
    {0x8E, false, "another client has taken over with the same mqtt.client_id; give each its own", NULL},
    {0x8F, false, "it does not accept a topic filter; check mqtt.base_topic", NULL},
    {0x90, true, "it does not accept a topic's name; check mqtt.base_topic", "it does not accept the topic's name"},
    {0x91, false, "it says that the packet's identifier is in use", NULL},
    {0x93, false, "it has more unacknowledged messages than it allows", NULL},
    {0x94, false, "it rejects a topic alias", NULL},
    {0x95, true, "a packet is larger than it allows", "the message is larger than it allows"},
    {0x96, false, "messages come faster than it allows", NULL},
    {0x97, false, "a quota of the broker is used up", NULL},
    {0x98, false, "its administrator has ended the connection", NULL},
    {0x99, true, "it does not accept a payload's format", NULL},
    {0x9A, true, "it does not retain messages", NULL},
    {0x9B, true, "it does not allow QoS 1", NULL},
    {0x9C, false, "it asks us to use another server for now", NULL},
    {0x9D, false, "it has moved to another server; change mqtt.server", NULL},
    {0x9E, false, "it has no shared subscriptions", NULL},
    {0x9F, false, "we connect more often than it allows", NULL},
    {0xA0, false, "the connection has lasted as long as it allows", NULL},
    {0xA1, false, "it has no subscription identifiers", NULL},
    {0xA2, false, "it allows no wildcards in subscriptions, which the gateway needs", NULL},
};

static const reason *find(int code)
{
    static const reason unknown = {0, true, "it gives a reason that MQTT does not define", NULL};
    for (size_t i = 0; i < SICP_COUNT(reasons); i++) {
        if (reasons[i].code == code)
            return &reasons[i];
    }
    return &unknown;
}

static sicp_error in_words(const char *words, int code, const char *remark)
{
    sicp_error why;
    if (remark && *remark)
        sicp_fail(&why, "%s (code 0x%02X, \"%.200s\")", words, (unsigned)code, remark);
    else
        sicp_fail(&why, "%s (code 0x%02X)", words, (unsigned)code);
    return why;
}

sicp_error reason_for_connection(int code, const char *remark)
{
    return in_words(find(code)->words, code, remark);
}

sicp_error reason_for_request(int code, const char *remark)
{
    const reason *found = find(code);
    return in_words(found->words_for_request ? found->words_for_request : found->words, code, remark);
}

bool reason_may_be_a_message(int code)
{
    return find(code)->may_be_a_message;
}
