name: planar-classic
maker: Planar
description: Planar Simplicity, the series before 4K
basis: The vendor's manual

# philips-monitor answers in the same shape, with the source codes 00 to 05.
match:
  - &shape
    AD: [FD 06, FD 08, FD 0A, FD 0B, FD 0F]
    45: "??"
    33: ["?? ?? ?? ?? ??", refused]
    35: refused
    2F: refused
    23: refused
    A4: refused
  # Video, or an unknown source: only the picture and the volume can speak against philips-monitor.
  - <<: *shape
    AD: [FD 01, FD FF]
    33: "not ?? 00 ?? ?? 00"
    sharpness: in range
    volume: in range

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
      - {report: FD}
      - property: source
        options:
          HDMI 1: {set: 09 00, report: 0A}
          DVI-D: {set: 09 01, report: 0B}
          VGA: {set: 05 00, report: 08}
          USB: {set: 08 01, report: 0F}
          Component: {set: 03 00, report: 06}
          Video: {set: 01 00, report: 01}
      - {set: 01 00} # show the source's label
  volume:
    get: 45
    set: 44
    fields: [{property: volume, range: [0, 60], example: 20}]
  video:
    get: 33
    set: 32
    fields:
      - {property: brightness, range: [0, 100], example: 80}
      - {property: color, range: [0, 100], example: 55}
      - {property: contrast, range: [0, 100], example: 50}
      - {property: sharpness, range: [0, 20], example: 10}
      - {property: tint, range: [-50, 50], first: 00, example: 0}
  model:
    get: A2 01
    fields: [{property: model, type: text, example: SL4250}]
  firmware:
    get: A2 00
    fields: [{property: firmware, type: text, example: V1.02}]
  serial_number:
    get: 15
    fields: [{property: serial_number, type: text, example: PL1A1403000123}]
  locks:
    get: 1D
    set: 1C
    fields:
      - {property: remote_lock, mask: 01, options: {unlocked: 01, locked: 00}}
      - {property: keypad_lock, mask: 02, same_byte: true, options: {unlocked: 02, locked: 00}}
  cold_start:
    set: A3
    fields: [{property: cold_start, options: {off: 00, on: 01, last: 02}, example: last}]
  auto_signal:
    get: AF
    set: AE
    fields: [{property: auto_signal, off: 00, on: 01}]
  # The display acknowledges a format that it cannot show, and ignores it.
  picture_format:
    get: 3B
    set: 3A
    fields: [{property: picture_format, mask: 0F, options: {full: 03, "4:3": 00, native: 02, letterbox: 04, auto: 05}}]
  volume_limits:
    set: B8
    ordered: [volume_min, volume_at_power_on, volume_max]
    fields:
      - {property: volume_min, range: [0, 60], example: 0}
      - {property: volume_max, range: [0, 60], example: 60}
      - {property: volume_at_power_on, range: [0, 60], example: 20}
  tone:
    get: 43
    set: 42
    fields:
      - {property: treble, range: [-8, 8], first: 2A, example: 0}
      - {property: bass, range: [-8, 8], first: 2A, example: 0}
  operating_hours:
    get: 0F 02
    fields: [{property: operating_hours, range: [0, 65535], size: 2, example: 10}]
  auto_adjust:
    set: 70 40 00
    fields: [{property: auto_adjust, type: action}]
  remote_key:
    set: DB
    fields:
      - property: remote_key
        type: action
        options:
          {power: A0, menu: A1, input: A2, volume up: A3, volume down: A4, mute: A5, up: A6, down: A7, left: A8,
           right: A9, ok: B1, return: B2, red: C1, green: C2, yellow: C3, blue: C4, format: D1, info: D2,
           0 .. 9: 00 .. 09}
