configuration:
  displays:
    name: Displays
    description: Only the key and the link are required. You can also find and add displays with Open Web UI.
    fields:
      key: {name: Key, description: "Such as lobby. It is the display's identity, so keep it when the address changes."}
      link: {name: Link, description: "An address such as 192.0.2.10 or rfc2217://192.0.2.10:4001, or a serial port under /dev/serial/by-id/."}
      name: {name: Name, description: Shown in Home Assistant.}
      area: {name: Area}
      id: {name: Monitor id, description: "From the display's menu. Default: 1."}
      baud: {name: Baud rate, description: "Default: 9600."}
      dialect: {name: Dialect, description: "The display's family. Default: detected."}
      timeout: {name: Timeout, description: "For one reply, such as 500ms."}
      mac: {name: MAC address, description: Turns on Wake-on-LAN.}
      wake_address: {name: Wake address, description: "Default: the subnet's broadcast address."}
      sources: {name: Sources, description: "The inputs to offer, each as HDMI 1, or renamed as HDMI 1=Player."}
  groups:
    name: Groups
    description: Displays that are controlled as one.
    fields:
      key: {name: Key}
      members: {name: Members, description: The displays' keys.}
      name: {name: Name}
      area: {name: Area}
      broadcast: {name: Broadcast, description: Send power and source to a whole chain as one frame.}
      stagger: {name: Stagger, description: "The time between the members' power-ons, such as 2s."}
      layout: {name: Layout, description: "Columns and rows of a video wall, such as 3x2."}
  mqtt:
    name: MQTT
    description: Leave it empty to use the Mosquitto add-on.
    fields:
      server: {name: Server, description: "Another broker, such as mqtt://192.0.2.5."}
      user: {name: User}
      password: {name: Password}
      ca: {name: Authority, description: A PEM file in the add-on's folder.}
      cert: {name: Client certificate, description: A PEM file in the add-on's folder.}
      key: {name: Client key, description: A PEM file in the add-on's folder.}
      verify: {name: Verify, description: "Check the broker's certificate. Default: on."}
      base_topic: {name: Base topic, description: "Default: sicp2mqtt."}
  dialects: {name: Dialect files, description: "Your own, in the add-on's folder."}
  poll_interval: {name: Poll interval, description: "Default: 5s."}
  discovery_prefix: {name: Discovery prefix, description: "Default: homeassistant."}
  homeassistant_version: {name: Home Assistant release, description: "Such as 2025.3. Set it only if yours is older than 2026.5."}
  homeassistant_entities: {name: Entities, description: "The choice common leaves out those that few people need. Default: all, for up to 20 displays."}
  log_level: {name: Log level, description: The level debug shows every frame.}
