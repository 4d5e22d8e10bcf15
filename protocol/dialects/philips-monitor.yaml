# From gl0wa/philips-sicp-esphome-component, which does not name the model. Its captures show power, volume, the set
# of HDMI 1 and the reports of video, picture format and hours; the display refused temperature, tone and tiling.
# The rest is from that project's code. Of what it marks as untested, only DVI-D, auto adjust and labels are here.
# The model label is from a capture of a BDM4065UC in samsabra/BDM4065UC11.
name: philips-monitor
maker: Philips
description: Philips monitors with MHL-HDMI and Mini DisplayPort inputs, such as the BDM4065UC
basis: Two other projects' captures and code

match:
  - {model: "BDM4065*", AD: [FD 00 *, FD 01 *, FD 02 *, FD 03 *, FD 04 *, FD 05 *, refused]}
  # The shape is that of the classic dialects, which also have the source codes 01 and 02.
  - &shape
    AD: [FD 00 *, FD 03 *, FD 04 *, FD 05 *]
    45: "??"
    33: ["?? ?? ?? ?? ??", refused]
    2F: refused
    23: refused
  # The monitor reports 00 for colour and tint, which on a classic display is a grey picture.
  - {<<: *shape, AD: [FD 01 *, FD 02 *], 33: "?? 00 ?? ?? 00"}
  # planar-classic has no source 02, and philips-classic answers 35 and A4.
  - {<<: *shape, AD: FD 02 *, 35: refused, A4: refused}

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
          HDMI 1: {set: 06 02, report: 02}
          HDMI 2: {set: 06 03, report: 03} # marked MHL-HDMI
          DisplayPort: {set: 09 04, report: 04}
          Mini DisplayPort: {set: 09 05, report: 05}
          DVI-D: {set: 07 01, report: 01}
          VGA: {set: 05 00, report: 00}
      - {set: 01 00} # show the source's label
  volume:
    get: 45
    set: 44
    fields: [{property: volume, range: [0, 100], example: 50}]
  video:
    get: 33
    set: 32
    fields:
      - {property: brightness, range: [0, 100], example: 100}
      - {unchanged: 1}
      - {property: contrast, range: [0, 100], example: 50}
      - {property: sharpness, range: [0, 100], example: 50}
      - {unchanged: 1}
  sicp_version:
    get: A2 00
    fields: [{property: sicp_version, type: text, example: V1.6}]
  model:
    get: A2 01
    fields: [{property: model, type: text, example: BDM4065UC}]
  serial_number:
    get: 15
    fields: [{property: serial_number, type: text, example: AU1A1452000123}]
  picture_format:
    get: 3B
    set: 3A
    fields:
      - property: picture_format
        mask: 07
        options: {normal: 00, full: 03, "21:9": 04, real: 02, dynamic: 05, custom: 01}
  operating_hours:
    get: 0F 02
    fields: [{property: operating_hours, range: [0, 65535], size: 2, example: 25723}]
  auto_adjust:
    set: 70 40 00
    fields: [{property: auto_adjust, type: action}]
