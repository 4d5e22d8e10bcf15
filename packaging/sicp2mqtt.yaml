# The settings of sicp2mqtt. It needs "displays" or "http"; /usr/share/doc/sicp2mqtt/docs/configuration.md has them all.
#
#   sudo sicp2mqtt scan /dev/ttyUSB0             finds displays, and prints their lines; or give a subnet
#   sudo sicp2mqtt check                         checks this file
#   sudo systemctl reload-or-restart sicp2mqtt   applies it

mqtt:
  server: mqtt://localhost:1883      # or mqtts://, ws://, wss://
#  user: gateway
#  password: 'secret'                # only root and the service can read this folder
#  base_topic: sicp2mqtt             # each gateway needs its own

#http:                               # the web console, in which you can find and add displays
#  listen: 0.0.0.0:8080
#  token: ''                         # asked for at its login; "openssl rand -hex 16" makes one
data_dir: /var/lib/sicp2mqtt         # where the console saves them

#poll_interval: 5s
#log_level: info                     # debug shows every frame

displays:
#  lobby:                            # the topic level, and the identity in Home Assistant
#    link: 192.0.2.10
#    mac: 02:00:00:aa:bb:01          # turns on Wake-on-LAN
#  wall_left:
#    name: Wall, left
#    area: Showroom
#    link: /dev/serial/by-id/usb-FTDI-port0
#    id: 1                           # the monitor id in the display's menu
#    sources: {HDMI 1: Player, DisplayPort: Laptop}
#  wall_right: {link: /dev/serial/by-id/usb-FTDI-port0, id: 2}

#groups:
#  wall: [wall_left, wall_right]
