"""The bridge that a user would write today, on pyamasicp and paho-mqtt: set, read back, publish.

pyamasicp 0.1.10 sleeps for 0.6 s after each request. That is taken out here, since a user in a hurry would do the same.
It also imports three packages that it does not declare; empty ones stand in, so it can send no Wake-on-LAN."""

import importlib
import socket
import sys
import types

import paho.mqtt.client as paho

SOURCES = {"VGA": 0x05, "HDMI 2": 0x06, "HDMI 1": 0x0D}


def open_display(port):
    for name in ("homeassistant", "getmac", "wakeonlan"):
        sys.modules[name] = types.ModuleType(name)
    client, commands = (importlib.import_module(f"pyamasicp.{name}") for name in ("client", "commands"))
    client.sleep = lambda _: None
    return commands.Commands(client.Client("127.0.0.1", port, mac="02:00:00:00:00:01", wol_target="127.0.0.1"))


def main(broker_port, display_port):
    display = open_display(display_port)

    def on_message(mqtt, _data, message):
        display.set_input_source(SOURCES[message.payload.decode()])
        code = display.get_input_source()[0]
        mqtt.publish("peer/source", next(name for name in SOURCES if SOURCES[name] == code), qos=1, retain=True)

    mqtt = paho.Client(paho.CallbackAPIVersion.VERSION2)
    mqtt.on_message = on_message
    mqtt.on_subscribe = lambda *_: print("ready", flush=True)
    mqtt.connect("127.0.0.1", broker_port)
    mqtt.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    mqtt.subscribe("peer/set/source", 1)
    mqtt.loop_forever()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
