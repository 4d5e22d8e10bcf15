# With Power Save Mode on "Low Power" the display turns its LAN port off in standby.
name: planar-4k
extends: hitachi-ds
maker: Planar
description: Planar Simplicity 4K, SL4364K to SL8664K
basis: The vendor's manual

match:
  - {model: "*SL[0-9][0-9]64K*", AD: ["?? 00 01 00", refused]}
  # Of the families with this source report, only this one tells its volume limits.
  - {AD: "?? 00 01 00", 45: "?? ??", 33: ["?? ?? ?? ?? ?? ?? ??", refused], B7: "?? ?? ??", 2F: refused, 23: refused}

commands:
  # DisplayPort, HDMI 3 and HDMI 4 are on the 65, 75 and 86 inch panels only; DVI-D is on the 43 and 55 inch ones.
  source:
    get: AD
    set: AC
    settle: 5s
    fields:
      - property: source
        options:
          {HDMI 1: 0D, HDMI 2: 06, HDMI 3: 0F, HDMI 4: 19, DisplayPort: 0A, DVI-D: 0E, VGA: 05, OPS: 0B,
           Media Player: 16, PDF Player: 17, Browser: 10, CMS: 11, Custom: 18}
      - {set: 00 00 00, report: 00 01 00}
  model:
    get: A1 00
    fields: [{property: model, type: text, example: SL5564K}]
  serial_number:
    get: 15
    fields: [{property: serial_number, type: text, example: PL4K1910000123}]
  picture_format:
    get: 3B
    set: 3A
    fields: [{property: picture_format, mask: 0F, options: {full: 03, "4:3": 00, "21:9": 04, real: 02, custom: 01}}]
  # The report's opcode is B7, as in the manual's example; its table says B8.
  volume_limits:
    get: B7
    set: B8
    ordered: [volume_min, volume_at_power_on, volume_max]
    fields:
      - {property: volume_min, range: [0, 100], example: 0}
      - {property: volume_max, range: [0, 100], example: 100}
      - {property: volume_at_power_on, range: [0, 100], example: 20}
  # Only the manual's summary names these opcodes. The values are those of the earlier series.
  auto_signal:
    get: AF
    set: AE
    fields: [{property: auto_signal, off: 00, on: 01}]

  # Not in this manual:
  volume_up:
  volume_down:
  sicp_version:
  schedule:
  language:
  pixel_shift:
