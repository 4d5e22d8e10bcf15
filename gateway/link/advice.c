#include "gateway/link/advice.h"

#define SCAN_HELPS " (\"sicp2mqtt scan\" tries ids and baud rates)"

static const char *advice_for_noise(const link_address *address)
{
    return address->baud
               ? "only bytes that are no reply arrive; check the baud rate, the id and the cable" SCAN_HELPS
               : "only bytes that are no reply arrive; check the port, the id, and a serial server's baud rate";
}

static const char *likely_causes(const link_address *address, const exchange_reply *reply)
{
    bool is_server = link_is_rs232(address) || *reply->greeting;
    if (reply->silence == SILENCE_HANG_UP)
        return is_server
                   ? "it closes the connection at once; check that no other program holds the serial server's "
                     "port, and that the port is there"
                   : "it closes the connection at once, as a display does whose only connection another program holds";
    if (reply->silence == SILENCE_NOISE)
        return advice_for_noise(address);
    if (address->baud)
        return "check the id in the display's menu, and that the cable is a null-modem one" SCAN_HELPS;
    if (is_server)
        return "check the id in the display's menu, the serial server's port and baud rate, and that the cable is a "
               "null-modem one";
    return "check the id in the display's menu, and that its power-save mode leaves LAN control on";
}

char *advice_for_silence(const link_address *address, int id, const exchange_reply *reply)
{
    if (reply->outcome == EXCHANGE_UNREACHABLE)
        return sicp_copy(reply->error.message);
    sicp_text line = {0};
    sicp_text_add(&line, "no answer from id %d %s %s", id, address->baud ? "on" : "at", address->name);
    if (address->baud)
        sicp_text_add(&line, " at %d baud", address->baud);
    if (*reply->greeting)
        sicp_text_add(&line, ", which says \"%s\"", reply->greeting);
    sicp_text_add(&line, "; %s", likely_causes(address, reply));
    return sicp_text_take(&line);
}
