mqtt:
  server: wss://broker.example:8884/mqtt
  user: gateway
  password: 'p@ss: word'
  verify: false
  client_id: floor-2
  keepalive: 45s
  base_topic: site/floor2
homeassistant: {enabled: true, discovery_prefix: hass}
poll_interval: 2500ms
log_level: warning
displays:
  short: 192.0.2.9
  query: 'tcp://[2001:db8::1]:4001?id=7&name=Main%20wall'
  lobby:
    link: 192.000.002.010:5001
    name: Empfang, größer
    area: Hall
    mac: 02:00:00:aa:bb:01
    wake_address: 192.0.2.255:7
    timeout: 3s
    dialect: philips
    sources: {HDMI 1: Player, DisplayPort: Laptop, Media Player: Loop}
  menu_1: &menu {link: /dev/ttyUSB0, baud: 19200, dialect: pd-q, area: Counter, sources: [HDMI 1, VGA]}
  menu_2: {<<: *menu, id: 2}
groups:
  everything: [lobby, menu_1, menu_2]
  wall: {members: [menu_1, menu_2], name: Wall, area: Counter, broadcast: true, layout: 2x1}
  slowly: {members: [short, lobby], stagger: 2s}
