/* The codes with which a broker refuses something, in words that say what to check. */
#pragma once

#include "support/text.h"

enum {
    REASON_FIRST_ERROR = 0x80,
    REASON_MALFORMED_PACKET = 0x81,
    REASON_PROTOCOL_ERROR = 0x82,
    REASON_UNSUPPORTED_VERSION = 0x84,
    REASON_PACKET_TOO_LARGE = 0x95,
    REASON_RETAIN_NOT_SUPPORTED = 0x9A,
    REASON_QOS_NOT_SUPPORTED = 0x9B,
};

/* `remark` is the broker's own text, and may be NULL. */

/* For a connection that is refused or ended, in either version of MQTT. */
sicp_error reason_for_connection(int code, const char *remark);
/* For a subscription or a publication. */
sicp_error reason_for_request(int code, const char *remark);
/* False if the broker has ended a connection for a cause that lies in none of our messages. */
bool reason_may_be_a_message(int code);
