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
      # For the web console, uncomment these two lines, and the two below that name console_token:
      # SICP2MQTT_HTTP_LISTEN: 0.0.0.0:8080
      # SICP2MQTT_HTTP_TOKEN_FILE: /run/secrets/console_token
    volumes:
      - data:/var/lib/sicp2mqtt # the displays that are added in the console
      # Or keep the settings in config/config.yaml, and remove the variables above, which would beat it:
      # - ./config:/etc/sicp2mqtt:ro
    secrets:
      - mqtt_password
      # - console_token
    # Remove these two if you have no serial display. The group is the port's: stat -c %g /dev/ttyUSB0
    devices: ["/dev/ttyUSB0:/dev/ttyUSB0"]
    group_add: ["20"]
    # Wake-on-LAN broadcasts do not leave a bridge network.
    network_mode: host
    logging: {driver: local}

  demo-gateway:
    <<: *sicp2mqtt
    profiles: [demo]
    depends_on: [mosquitto, lobby, wall]
    environment:
      SICP2MQTT_MQTT_SERVER: mosquitto
      SICP2MQTT_DISPLAYS: lobby=lobby wall_left=wall:5001?id=1 wall_right=wall:5001?id=2
      SICP2MQTT_HTTP_LISTEN: 0.0.0.0:8080
      SICP2MQTT_HTTP_TOKEN: demo # no secret, so only this machine may reach the port
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["demo-data:/var/lib/sicp2mqtt"]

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
  # console_token: {file: ./secrets/console_token}

volumes:
  data: {}
  demo-data: {}
  homeassistant: {}
