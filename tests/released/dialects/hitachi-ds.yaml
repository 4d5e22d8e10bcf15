# In power-save mode 1 the display closes its TCP port in standby and needs Wake-on-LAN.
name: hitachi-ds
extends: pd-q
maker: Hitachi
description: Hitachi DSxxMU01 and DSxx6QBK
basis: The vendor's manual

match:
  - {model: "DS[0-9][0-9]*", AD: ["?? 00 01 00", refused]}
  - AD: "?? 00 01 00"
    45: "?? ??"
    33: ["?? ?? ?? ?? ?? ?? ??", refused]
    1D: "??"
    A4: "??"
    sicp_version: answered
    B7: refused
    2F: refused
    23: refused

commands:
  source:
    get: AD
    set: AC
    settle: 5s
    fields:
      - property: source
        options: &sources
          {HDMI 1: 0D, HDMI 2: 06, HDMI 3: 0F, HDMI 4: 19, DisplayPort: 0A, DisplayPort 2: 07, DVI-D: 0E,
           Card DVI-D: 09, VGA: 05, OPS: 0B, USB: 0C, USB 2: 08, Media Player: 16, PDF Player: 17, Browser: 10,
           CMS: 11, DMS: 12, Internal Storage: 13, Custom: 18, Component: 03, Video: 01, S-Video: 02}
      - {set: 00 00 00, report: 00 01 00}
  # These are the manual's own bytes. Current Philips displays read the second byte 00 as "audio out down", so the
  # step may lower audio_out_volume here too.
  volume_up:
    set: 41 01 00
    changes: volume
    fields: [{property: volume_up, type: action}]
  volume_down:
    set: 41 00 00
    changes: volume
    fields: [{property: volume_down, type: action}]
  model:
    get: A1 00
    fields: [{property: model, type: text, example: DS55MU01}]
  firmware:
    get: A1 01
    fields: [{property: firmware, type: text, example: V1.104}]
  build_date:
    get: A1 02
    fields: [{property: build_date, type: text, example: 2018-01-04}]
  sicp_version:
    get: A2 00
    fields: [{property: sicp_version, type: text, example: V1.99}]
  serial_number:
    get: 15
    fields: [{property: serial_number, type: text, example: HD1A1801000123}]
  remote_lock:
    get: 1D
    set: 1C
    fields:
      - property: remote_lock
        options:
          {unlocked: 01, locked: 02, all but power: 03, all but volume: 04, all but power and volume: 07,
           primary: 05, secondary: 06}
  color_gains:
    get: 37
    set: 36
    fields:
      - {property: red_gain, range: [0, 255], example: 128}
      - {property: green_gain, range: [0, 255], example: 128}
      - {property: blue_gain, range: [0, 255], example: 128}
      - {property: red_offset, range: [0, 255], example: 128}
      - {property: green_offset, range: [0, 255], example: 128}
      - {property: blue_offset, range: [0, 255], example: 128}
  # The DSxx6QBK has no "dynamic".
  picture_format:
    get: 3B
    set: 3A
    fields:
      - property: picture_format
        mask: 0F
        options: {full: 03, "4:3": 00, "16:9": 06, "21:9": 04, real: 02, dynamic: 05, custom: 01}
  # The manual's list of a schedule's sources stops just before HDMI 4, so a display may refuse that one.
  schedule:
    get: 5B
    set: 5A
    pages: 7
    fields: [{property: schedule, type: schedule, options: *sources, need_tag: [Media Player, PDF Player, Browser]}]

  # Not in this manual:
  temperature:
  platform:
  signal:
  tiling:
