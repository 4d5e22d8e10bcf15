# In this folder; docs/install.md has the steps:
#   docker compose up -d --build gateway        the gateway, for your displays and your broker
#   docker compose --profile demo up --build    a broker, simulated displays, a gateway and Home Assistant
name: sicp2mqtt

x-sicp2mqtt: &sicp2mqtt
  build: {context: .., dockerfile: docker/Dockerfile}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-display: &display
  <<: *sicp2mqtt
  profiles: [demo]
  healthcheck: {disable: true}

services:
  gateway:
    <<: *sicp2mqtt
    profiles: [gateway] # the default, by .env; it keeps the demo from needing a serial port and a secret
    restart: unless-stopped
    environment:
      SICP2MQTT_MQTT_SERVER: mqtt://localhost
      SICP2MQTT_MQTT_USER: sicp2mqtt
      SICP2MQTT_MQTT_PASSWORD_FILE: /run/secrets/mqtt_password
      SICP2MQTT_DISPLAYS: >-
        lobby=192.0.2.10?mac=02:00:00:aa:bb:01
        wall_left=/dev/ttyUSB0?id=1
        wall_right=/dev/ttyUSB0?id=2
    # Or keep the settings in config/config.yaml, and remove the variables above, which would beat it:
    # volumes: ["./config:/etc/sicp2mqtt:ro"]
    secrets: [mqtt_password]
    # Remove these two if you have no serial display. The group is the port's: stat -c %g /dev/ttyUSB0
    devices: ["/dev/ttyUSB0:/dev/ttyUSB0"]
    group_add: ["20"]
    # Wake-on-LAN broadcasts do not leave a bridge network. The gateway listens on no port.
    network_mode: host
    logging: {driver: local}

  demo-gateway:
    <<: *sicp2mqtt
    profiles: [demo]
    depends_on: [mosquitto, lobby, wall]
    environment:
      SICP2MQTT_MQTT_SERVER: mosquitto
      SICP2MQTT_DISPLAYS: lobby=lobby wall_left=wall:5001?id=1 wall_right=wall:5001?id=2

  lobby:
    <<: *display
    command: [simulate, --dialect, hitachi-ds, --listen, "0.0.0.0:5000"]

  wall:
    <<: *display
    command: [simulate, --dialect, pd-q, --listen, "0.0.0.0:5001", --id, "1,2"]

  # It asks for no password, so only this machine may reach it.
  mosquitto:
    image: eclipse-mosquitto:2
    profiles: [demo]
    command: [mosquitto, -c, /mosquitto-no-auth.conf]
    ports: ["127.0.0.1:18830:1883"]

  homeassistant:
    image: homeassistant/home-assistant:stable
    profiles: [demo]
    depends_on: [mosquitto]
    ports: ["127.0.0.1:8123:8123"]
    volumes: ["homeassistant:/config"]

secrets:
  mqtt_password: {file: ./secrets/mqtt_password}

volumes:
  homeassistant: {}
