# From the SICP 2.03 specification, as transcribed in arturormk/philips-sicp-client. The commands of later versions
# are those of rgon/philips_sicp_py_ha.
#
# This file extends no other on purpose: C0, "get language" elsewhere, sets the display's ids here. Also left out are
# 56 (factory reset), 69 and 5C (set the monitor id and the group id).
name: philips
maker: Philips
description: Current Philips signage displays, whose frames start with their size
basis: The SICP 2.03 specification, and another project's code for later commands
framing: [sized, sized-no-group]
broadcast: true

# A source report that starts with FD belongs to an older form of the protocol, which sets sources with other bytes.
match:
  - {source: in range, 45: ["??", "?? ??"], 33: ["?? ?? ?? ?? ?? ?? ??", refused]}
  - {sicp_version: ["2.*", "V2.*"], AD: ["not FD *", refused]}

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
          {HDMI 1: 0D, HDMI 2: 06, HDMI 3: 0F, HDMI 4: 19, DisplayPort: 0A, DisplayPort 2: 07, USB-C: 1F, USB-C 2: 25,
           DVI-D: 0E, Card DVI-D: 09, VGA: 05, VGA 2: 1A, VGA 3: 1B, OPS: 0B, USB: 0C, USB 2: 08, Media Player: 16,
           PDF Player: 17, Browser: 10, CMS: 11, DMS: 12, Internal Storage: 13, Custom: 18, IWB: 1C,
           CMND&Play Web: 1D, Home: 1E, Kiosk: 20, Smart Info: 21, Tuner: 22, Google Cast: 23, Interact: 24,
           Screen Share: 26, Component: 03, Video: 01, S-Video: 02}
      # The playlist of Media Player and PDF Player, or the URL of Browser; 0 is none. The specification's examples
      # send 09 where they mean no number.
      - {property: playlist, range: [0, 7], keep: 09, example: 0}
      - {set: 01 00, report: 01 00} # show the source's label
  # The Himalaya 1 and Eagle platforms have one byte, and must not be sent a second.
  # volume_up and volume_down write the level: step 41 can spare the audio output only on later firmware.
  volume:
    get: 45
    set: 44
    fields:
      - {property: volume, range: [0, 100], example: 20}
      - {property: audio_out_volume, range: [0, 100], optional: true, example: 20}
  mute:
    get: 46
    set: 47
    fields: [{property: mute, off: 00, on: 01}]
  backlight:
    get: 71
    set: 72
    poll: core
    fields: [{property: backlight, off: 01, on: 00, example: ON}]
  # Refused while an Android player is the source. Phoenix 2.0 has other ranges: sharpness 0 to 10, and tint
  # -50 to 50 in two's complement.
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
      - {property: temperature, range: [0, 100], example: 28}
      - {property: temperature_2, range: [0, 100], optional: true, example: 31}
  model:
    get: A1 00
    fields: [{property: model, type: text, example: 55BDL4550D}]
  firmware:
    get: A1 01
    fields: [{property: firmware, type: text, example: V1.207}]
  build_date:
    get: A1 02
    fields: [{property: build_date, type: text, example: 2023-05-17}]
  sicp_version:
    get: A2 00
    fields: [{property: sicp_version, type: text, example: V2.10}]
  platform:
    get: A2 01
    fields: [{property: platform, type: text, example: Dragon}]
  serial_number:
    get: 15
    fields: [{property: serial_number, type: text, example: HA1A0917123456}]
  # The Ethernet port's address as it is now. Opcode 82 is unused in 2.03, where the display refuses it.
  mac_address:
    get: 82 06 01
    fields:
      - {report: 06 01}
      - {property: mac_address, type: mac, example: "02:00:00:aa:bb:01"}
  remote_lock:
    get: 1D
    set: 1C
    fields:
      - property: remote_lock
        options:
          {unlocked: 01, locked: 02, all but power: 03, all but volume: 04, all but power and volume: 07,
           primary: 05, secondary: 06}
  keypad_lock:
    get: 1B
    set: 1A
    fields:
      - property: keypad_lock
        options: {unlocked: 01, locked: 02, all but power: 03, all but volume: 04, all but power and volume: 07}
  cold_start:
    get: A4
    set: A3
    fields: [{property: cold_start, options: {off: 00, on: 01, last: 02}, example: last}]
  auto_signal:
    get: AF
    set: AE
    fields: [{property: auto_signal, options: {off: 00, all: 01, PC only: 03, video only: 04, failover: 05}}]
  color_temperature:
    get: 35
    set: 34
    fields:
      - property: color_temperature
        options:
          {native: 01, 3000K: 0D, 4000K: 0A, 5000K: 09, 6500K: 06, 7500K: 05, 9300K: 04, 10000K: 03, user 1: 00,
           user 2: 12}
  # Applies while color_temperature is "user 2".
  color_temperature_kelvin:
    get: 12
    set: 11
    fields: [{property: color_temperature_kelvin, range: [2000, 10000], step: 100, unit: K, example: 6500}]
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
  picture_format:
    get: 3B
    set: 3A
    fields:
      - property: picture_format
        mask: 0F
        options: {full: 03, "4:3": 00, "16:9": 06, "21:9": 04, real: 02, dynamic: 05, custom: 01}
  picture_style:
    get: 65
    set: 66
    fields:
      - property: picture_style
        options:
          {standard: 04, highbright: 00, sRGB: 01, vivid: 02, natural: 03, video: 05, static signage: 06, text: 07,
           energy saving: 08, soft: 09, user: 0A}
  # B7 is not the get of B8 here, as it is on planar-4k.
  volume_limits:
    get: B6
    set: B8
    ordered: [volume_min, volume_at_power_on, volume_max]
    fields:
      - {property: volume_min, range: [0, 100], example: 0}
      - {property: volume_max, range: [0, 100], example: 100}
      - {property: volume_at_power_on, range: [0, 100], example: 20}
  audio_out_volume_limits:
    get: B7
    set: B9
    ordered: [audio_out_volume_min, audio_out_volume_at_power_on, audio_out_volume_max]
    fields:
      - {property: audio_out_volume_min, range: [0, 100], example: 0}
      - {property: audio_out_volume_max, range: [0, 100], example: 100}
      - {property: audio_out_volume_at_power_on, range: [0, 100], example: 20}
  # Phoenix 2.0 has -8 to 8 in two's complement.
  tone:
    get: 43
    set: 42
    fields:
      - {property: treble, range: [0, 100], example: 50}
      - {property: bass, range: [0, 100], example: 50}
  signal:
    get: 59
    poll: core
    fields: [{property: signal, off: 00, on: 01, example: ON}]
  operating_hours:
    get: 0F 02
    fields: [{property: operating_hours, range: [0, 65535], size: 2, example: 10}]
  smart_power:
    get: DE
    set: DD
    fields: [{property: smart_power, options: {off: 00, low: 01, medium: 02, high: 03}}]
  # A platform has either the first four or the numbered modes. This command, apm and eco_mode decide whether the
  # display can be reached in standby.
  power_save:
    get: D3
    set: D2
    fields:
      - property: power_save
        options:
          {"RGB off, video off": 00, "RGB off, video on": 01, "RGB on, video off": 02, "RGB on, video on": 03,
           mode 1: 04, mode 2: 05, mode 3: 06, mode 4: 07}
  # In standby, mode 1 closes the TCP port and listens for Wake-on-LAN; mode 2 does the opposite.
  apm:
    get: D1
    set: D0
    fields: [{property: apm, label: Advanced power management, options: {off: 00, on: 01, mode 1: 02, mode 2: 03}}]
  eco_mode:
    get: 63
    set: 64
    fields: [{property: eco_mode, options: {normal: 01, low power standby: 00}}]
  power_on_logo:
    get: 3F
    set: 3E
    fields: [{property: power_on_logo, label: Power-on logo, options: {off: 00, on: 01, user: 02}, example: on}]
  # How long a new source's details stay on the screen; 0 is off.
  info_osd:
    get: 2D
    set: 2C
    fields: [{property: info_osd, label: Information OSD, range: [0, 60], unit: s, example: 10}]
  # Zero-bezel models count walls of up to 15 by 10, and no get tells which kind a display is:
  # examples/dialects/philips-zero-bezel.yaml is for them.
  tiling:
    get: 23
    set: 22
    fields:
      - {property: tiling, off: 00, on: 01}
      - {property: tiling_frame_compensation, off: 00, on: 01, keep: 02}
      - {property: tiling_position, range: [1, 25], keep: 00, example: 1}
      - {property: tiling, type: wall_size, largest: [5, 5], keep: 00, example: 1}
  # Some platforms report an eighth byte, the tag, which goes back as it came.
  schedule:
    get: 5B
    set: 5A
    pages: 7
    fields: [{property: schedule, type: schedule, size: 7, options: *sources}]
  pixel_shift:
    get: B1
    set: B2
    fields: [{property: pixel_shift, options: {off: 00, auto: 5B, 10 s .. 900 s: 01 .. 5A}}]
  auto_adjust:
    set: 70 40 00
    fields: [{property: auto_adjust, type: action}]
  # 00 reboots the Android side.
  restart:
    set: 57 00
    fields: [{property: restart, type: action}]
  test_pattern:
    get: 6C
    set: 6D
    since: {sicp_version: 2.06}
    fields:
      - property: test_pattern
        options:
          {off: 00, white: 01, red: 02, green: 03, blue: 04, black: 05, half white top: 06, half white bottom: 07,
           ramp: 08, white 12%: 09, white 25%: 0A, white 65%: 0B}
  # Turns backlight, sound and touch off together. Opcode 7A is unused in 2.03, where the display refuses it.
  av_mute:
    get: 7A
    set: 7B
    fields: [{property: av_mute, label: A/V mute, off: 00, on: 01}]
  # In 2.03, FE is reserved for colour calibration.
  remote_key:
    set: FE
    since: {sicp_version: 2.10}
    fields:
      - property: remote_key
        type: action
        options:
          {power on: BE, power off: BF, home: 54, sources: 38, options: 40, list: 8B, adjust: 90, volume up: 10,
           volume down: 11, mute: 0D, up: 58, down: 59, left: 5A, right: 5B, ok: 5C, back: 0A, play: 2C, pause: 30,
           stop: 31, forward: 28, rewind: 2B, red: 6D, green: 6E, yellow: 6F, blue: 70, format: F5, info: 0F,
           0 .. 9: 00 .. 09}
      - {set: 00}
