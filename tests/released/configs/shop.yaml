# Shop
mqtt:
  server: mqtts://broker.example
  user: gateway
  password: secret
  verify: true
  keepalive: 30
homeassistant:
  enabled: false
poll_interval: 2.5
displays:
  lobby:
    link: 192.0.2.10
    mac: 02:00:00:aa:bb:01
  wall_left:
    name: Süd, café
    area: Showroom
    link: /dev/ttyUSB0
    id: 1
    baud: 19200
    dialect: pd-q
    sources: {HDMI 1: Player, DisplayPort: Laptop}
  wall_right: {link: /dev/ttyUSB0, id: 2}
groups:
  wall:
    members: [wall_left, wall_right]
    layout: 2x1
