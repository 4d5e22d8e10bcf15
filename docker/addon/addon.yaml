# The Home Assistant add-on. The Supervisor builds it from the folder in which it finds a file named config.*, and the
# build needs the sources, so links at the top of the repository lead here.
name: sicp2mqtt
slug: sicp2mqtt
version: 0.1.0
description: Controls SICP displays, on RS-232 or LAN, through MQTT
arch: [aarch64, amd64]
startup: services
services: ["mqtt:want"]
uart: true
# Wake-on-LAN broadcasts do not leave the add-ons' own network.
host_network: true
ingress: true
# The Supervisor picks a port, since a fixed one could be taken on the host.
ingress_port: 0
panel_icon: mdi:monitor-multiple
panel_title: Displays
# Keeps the generated configuration, with the broker's password, off the disk.
tmpfs: true
map:
  - type: app_config
    read_only: false # for the generated dashboard
options:
  displays: []
  groups: []
  mqtt: {}
  dialects: []
schema:
  displays:
    - key: str(1,64)
      link: str(1,)
      name: str?
      area: str?
      id: int(1,255)?
      baud: list(1200|2400|4800|9600|19200|38400|57600|115200)?
      dialect: str?
      timeout: str?
      mac: str?
      wake_address: str?
      sources: ["str?"]
  groups:
    - key: str(1,64)
      members: [str]
      name: str?
      area: str?
      broadcast: bool?
      stagger: str?
      layout: match(^[0-9]+x[0-9]+$)?
  mqtt:
    server: str?
    user: str?
    password: password?
    ca: str?
    cert: str?
    key: str?
    verify: bool?
    base_topic: str?
  dialects: [str]
  poll_interval: str?
  discovery_prefix: str?
  homeassistant_version: str?
  homeassistant_entities: list(auto|all|common)?
  log_level: list(debug|info|warning|error)?
