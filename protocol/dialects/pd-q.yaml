# The manual names no maker.
name: pd-q
description: PD-xxQ video-wall panels
basis: The vendor's manual
broadcast: true

match:
  - {platform: "PD-*Q"}
  - {model: "PD-*Q*", AD: ["?? 00 01 00", refused]}
  # Of the families with this source report, only this one has a temperature and tiling.
  - <<: &shape {AD: "?? 00 01 00", 45: "?? ??", 33: ["?? ?? ?? ?? ?? ?? ??", refused], B7: refused}
    2F: "?? ??"
  - <<: *shape
    23: "?? ?? ?? ??"

commands:
  power:
    get: 19
    set: 18
    fields: [{property: power, off: 01, on: 02, example: ON}]
  source:
    get: AD
    set: AC
    settle: 5s
    fields:
      - property: source
        options: &sources
          {HDMI 1: 0D, HDMI 2: 06, HDMI 3: 0F, DisplayPort: 0A, DVI-D: 0E, VGA: 05, SDM: 0B, USB: 16}
      - {set: 00 00 00, report: 00 01 00}
  volume:
    get: 45
    set: 44
    fields:
      - {property: volume, range: [0, 100], example: 20}
      - {property: audio_out_volume, range: [0, 100], example: 20}
  video:
    get: 33
    set: 32
    fields:
      - {property: brightness, range: [0, 100], example: 80}
      - {property: color, range: [0, 100], example: 55}
      - {property: contrast, range: [0, 100], example: 50}
      - {property: sharpness, range: [0, 100], example: 20}
      - {property: tint, range: [0, 100], example: 50}
      - {property: black_level, range: [0, 100], example: 50}
      - {property: gamma, options: {native: 01, S gamma: 02, "2.2": 03, "2.4": 04, D-image: 05}}
  temperature:
    get: 2F
    fields:
      - {property: temperature, range: [0, 100], example: 39}
      - {report: 00}
  model:
    get: A1 00
    fields: [{property: model, type: text, example: PD-65Q}]
  platform:
    get: A2 01
    fields: [{property: platform, type: text, example: PD-xxQ}]
  serial_number:
    get: 15
    fields: [{property: serial_number, type: text, example: PDQ65AB123456789}]
  remote_lock:
    get: 1D
    set: 1C
    fields:
      - property: remote_lock
        options: &locks
          {unlocked: 01, locked: 02, all but power: 03, all but volume: 04, all but power and volume: 07}
  keypad_lock:
    get: 1B
    set: 1A
    fields: [{property: keypad_lock, options: *locks}]
  cold_start:
    get: A4
    set: A3
    fields: [{property: cold_start, options: {off: 00, on: 01, last: 02}, example: last}]
  color_temperature:
    get: 35
    set: 34
    fields:
      - property: color_temperature
        options:
          {native: 01, 3000K: 0D, 4000K: 0A, 5000K: 09, 6500K: 06, 7500K: 05, 9300K: 04, 10000K: 03, user 1: 00,
           user 2: 12}
  color_gains:
    get: 37
    fields:
      - {property: red_gain, range: [0, 255], example: 128}
      - {property: green_gain, range: [0, 255], example: 128}
      - {property: blue_gain, range: [0, 255], example: 128}
      - {report: 00 00 00}
  picture_format:
    get: 3B
    set: 3A
    fields:
      - property: picture_format
        mask: 0F
        options: {full: 03, "4:3": 00, "16:9": 06, "21:9": 04, real: 02, custom: 01}
  volume_limits:
    set: B8
    ordered: [volume_min, volume_at_power_on, volume_max]
    fields:
      - {property: volume_min, range: [0, 100], example: 0}
      - {property: volume_max, range: [0, 100], example: 100}
      - {property: volume_at_power_on, range: [0, 100], example: 20}
  tone:
    get: 43
    set: 42
    fields:
      - {property: treble, range: [0, 100], example: 50}
      - {property: bass, range: [0, 100], example: 50}
  operating_hours:
    get: 0F 02
    fields: [{property: operating_hours, range: [0, 65535], size: 2, example: 10}]
  # The manual gives this report for one platform only; the others refuse the get.
  signal:
    get: 0F 01
    fields: [{property: signal, off: 00 01, on: 00 02, example: ON}]
  auto_adjust:
    set: 70 40 00
    fields: [{property: auto_adjust, type: action}]
  # Source 16 is the built-in player, which answers a tag of 0 with an error.
  schedule:
    get: 5B
    set: 5A
    pages: 7
    fields: [{property: schedule, type: schedule, options: *sources, need_tag: [USB]}]
  language:
    get: C0
    set: C1
    fields:
      - property: language
        options:
          {English: 00, German: 01, Simplified Chinese: 02, French: 03, Italian: 04, Spanish: 05, Russian: 06,
           Polish: 07, Turkish: 08, Traditional Chinese: 09, Japanese: 0A, Portuguese: 0B, Arabic: 0C, Danish: 0D,
           Swedish: 0E, Finnish: 0F, Norwegian: 10, Dutch: 11}
  pixel_shift:
    get: B1
    set: B2
    fields: [{property: pixel_shift, options: {off: 00, auto: 5B, 10 s .. 900 s: 01 .. 5A}}]
  tiling:
    get: 23
    set: 22
    fields:
      - {property: tiling, off: 00, on: 01}
      - {property: tiling_frame_compensation, off: 00, on: 01, keep: 02}
      - {property: tiling_position, range: [1, 150], keep: 00, example: 1}
      - {property: tiling, type: wall_size, largest: [15, 10], keep: 00, example: 1}
