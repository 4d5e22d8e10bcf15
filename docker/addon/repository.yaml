name: sicp2mqtt
