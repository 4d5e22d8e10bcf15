# From the SICP 2.10 specification, checked against 2.01, 1.99 and the transcript of 2.03 in
# arturormk/philips-sicp-client. What came with the other versions is from the revision history of 2.10. A command has
# the layout of 2.10, and its editions say where other displays differ.
#
# This file extends no other on purpose: C0, "get language" elsewhere, sets the display's ids here.
name: philips
maker: Philips
description: Philips signage displays with SICP 1.88 or later, whose frames start with their size
basis: The specifications of SICP 2.10, 2.01 and 1.99, and a transcript of 2.03
framing: [sized, sized-no-group]
broadcast: true
assume: {sicp_version: 2.03}

# Before 1.88 a source report starts with FD too, but its codes are others, and so are the bytes that set a source.
match:
  - {source: in range, 45: ["??", "?? ??"], 33: ["?? ?? ?? ?? ?? ?? ??", refused]}
  - {sicp_version: ["2.*", "V2.*"], AD: ["not FD *", refused]}
  - {sicp_version: ["1.8[89]*", "V1.8[89]*", "1.9*", "V1.9*"], AD: "FD ?? ?? ??"}

left_out:
  20: Starts a firmware upgrade
  2E: Erases the display's storage
  41: Steps the audio output as well on earlier firmware, so volume_up and volume_down write the level
  4C: Shows the monitor id on the screen, and the specification gives its byte two meanings
  56: Resets the display to its factory settings
  5C 69 C0: Changes the ids by which the display is addressed
  60: Erases schedules
  73: Opens the admin menu to whoever stands at the display
  81: Changes the network address, which cuts the gateway off
  94: Opens the display to remote access, or shuts its maintainer out
  9B: Changes the port on which the display takes commands, which cuts the gateway off
  BE BF: Port forwarding cuts the gateway off, and the specification calls each of the two the set
  FB: The specification lists it, and does not describe it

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
        supplied_by: inputs
        options: &sources
          {HDMI 1: 0D, HDMI 2: 06, HDMI 3: 0F, HDMI 4: 19, DisplayPort: 0A, DisplayPort 2: 07, USB-C: 1F, USB-C 2: 25,
           DVI-D: 0E, Card DVI-D: 09, VGA: 05, VGA 2: 1A, VGA 3: 1B, OPS: 0B, USB: 0C, USB 2: 08, Media Player: 16,
           PDF Player: 17, Browser: 10, CMS: 11, DMS: 12, Internal Storage: 13, Custom: 18, IWB: 1C,
           CMND&Play Web: 1D, Home: 1E, Kiosk: 20, Smart Info: 21, Tuner: 22, Google Cast: 23, Interact: 24,
           Screen Share: 26, Component: 03, Video: 01, S-Video: 02}
      # The playlist of Media Player and PDF Player, or the URL of Browser. 0 is none, and 8 is USB autoplay.
      - {property: playlist, range: [0, 8], default: 00, example: 0}
      - &show_label {set: 01 00, report: 01 00}
    # The examples of the earlier specifications send 09 where they mean no playlist.
    editions:
      # Their example of a report has FD first, and the code second.
      - when: {report: FD *, sicp_version: from 1.88}
        fields: [{report: FD}, &source {property: source, supplied_by: inputs, options: *sources}, {set: 09 01 00}]
      # Here the second byte repeats the source.
      - when: {sicp_version: before 2.01}
        fields: [*source, {set: 09 01 00, report: 00 01 00}]
      - when: {sicp_version: before 2.05}
        fields: [*source, {property: playlist, range: [0, 7], keep: 09, example: 0}, *show_label]
      - when: {sicp_version: [before 2.10, unknown]}
        fields: [*source, {property: playlist, range: [0, 8], keep: 09, example: 0}, *show_label]
  # The Himalaya 1 and Eagle platforms have one byte, and must not be sent a second.
  volume:
    get: 45
    set: 44
    fields:
      - {property: volume, range: [0, 100], example: 20}
      - {property: audio_out_volume, range: [0, 100], optional: true, example: 20}
    editions:
      - when: &phoenix_2
          - {platform: &phoenix_2_names ["Phoenix 2*", "Phoenix2*"]}
          - {platform: ["Phoenix*", unknown], platform_version: *phoenix_2_names}
          - {platform: "Phoenix*", platform_version: ["2*", "V2*"]}
          - {model: ["BDL??70EL*", "BDL??90VL*", "BDL??3[05]QL*"]}
        fields:
          - {property: volume, range: [0, 60], example: 20}
          - {property: audio_out_volume, range: [0, 60], optional: true, example: 20}
  mute:
    get: 46
    set: 47
    since: {sicp_version: 2.00}
    fields: [{property: mute, off: 00, on: 01}]
  backlight:
    get: 71
    set: 72
    poll: core
    since: {sicp_version: 2.03}
    fields: [{property: backlight, off: 01, on: 00, example: ON}]
  video:
    get: 33
    set: 32
    hint: many models refuse it while a built-in player is the source
    fields:
      - &brightness {property: brightness, range: [0, 100], example: 80}
      - &color {property: color, range: [0, 100], example: 55}
      - &contrast {property: contrast, range: [0, 100], example: 50}
      - {property: sharpness, range: [0, 100], example: 20}
      - {property: tint, range: [0, 100], example: 50}
      - &black_level {property: black_level, range: [0, 100], example: 50}
      - &gamma {property: gamma, options: {native: 01, S gamma: 02, "2.2": 03, "2.4": 04, D-image: 05}}
    editions:
      - when: *phoenix_2
        fields:
          - *brightness
          - *color
          - *contrast
          - {property: sharpness, range: [0, 10], example: 5}
          - {property: tint, range: [-50, 50], first: CE, example: 0}
          - *black_level
          - *gamma
  temperature:
    get: 2F
    fields:
      - &temperature {property: temperature, range: [0, 100], example: 28}
      - {property: temperature_2, range: [0, 100], optional: true, example: 31}
    # These send a second byte that means nothing.
    editions:
      - when:
          - {platform_version: ["Dragon 1.0*", "Dragon 2*"]}
          - {platform: "Dragon*", platform_version: ["1.0*", "V1.0*", "2*", "V2*"]}
        fields: [*temperature]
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
  platform_version:
    get: A2 02
    since: {sicp_version: 1.97}
    fields: [{property: platform_version, label: Platform version, type: text, example: Dragon 1.6}]
  inputs:
    get: AB
    poll: once
    since: {sicp_version: 2.05}
    fields:
      - property: inputs
        type: list
        size: [1, 36]
        counted: true
        options: *sources
        example: HDMI 1, HDMI 2, HDMI 3, HDMI 4, DisplayPort, DVI-D, VGA, OPS, Browser, CMS, Media Player, PDF Player,
          Custom
  serial_number:
    get: 15
    fields: [{property: serial_number, type: text, example: HA1A0917123456}]
  # The Ethernet port's. The first byte of a report says whether the IP address is static.
  mac_address:
    get: 82 06
    when: {sicp_version: [from 2.10, unknown]}
    fields:
      - {report: 01 01 06}
      - &mac_address {property: mac_address, type: mac, in_digits: true, example: "02:00:00:aa:bb:01"}
    # The form that rgon/philips_sicp_py_ha reads.
    editions: [{when: {report: 06 *}, fields: [{report: 06 01}, *mac_address]}]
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
  color_temperature_kelvin:
    get: 12
    set: 11
    hint: it applies only while color_temperature is "user 2"
    fields: [{property: color_temperature_kelvin, range: [2000, 10000], step: 100, unit: K, example: 6500}]
    editions:
      - when: *phoenix_2
        fields: [{property: color_temperature_kelvin, range: [2600, 10000], step: 100, unit: K, example: 6500}]
  color_gains:
    get: 37
    set: 36
    hint: it applies only while color_temperature is "user 1"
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
    since: {sicp_version: 2.00}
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
    editions:
      - when: *phoenix_2
        fields:
          - {property: volume_min, range: [0, 60], example: 0}
          - {property: volume_max, range: [0, 60], example: 60}
          - {property: volume_at_power_on, range: [0, 60], example: 20}
  audio_out_volume_limits:
    get: B7
    set: B9
    ordered: [audio_out_volume_min, audio_out_volume_at_power_on, audio_out_volume_max]
    fields:
      - {property: audio_out_volume_min, range: [0, 100], example: 0}
      - {property: audio_out_volume_max, range: [0, 100], example: 100}
      - {property: audio_out_volume_at_power_on, range: [0, 100], example: 20}
    editions:
      - when: *phoenix_2
        fields:
          - {property: audio_out_volume_min, range: [0, 60], example: 0}
          - {property: audio_out_volume_max, range: [0, 60], example: 60}
          - {property: audio_out_volume_at_power_on, range: [0, 60], example: 20}
  tone:
    get: 43
    set: 42
    fields:
      - {property: treble, range: [0, 100], example: 50}
      - {property: bass, range: [0, 100], example: 50}
    editions:
      - when: *phoenix_2
        fields:
          - {property: treble, range: [-8, 8], first: F8, example: 0}
          - {property: bass, range: [-8, 8], first: F8, example: 0}
  signal:
    get: 59
    poll: core
    since: {sicp_version: 2.03}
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
  # 2.10 calls the same two bytes on and off.
  eco_mode:
    get: 63
    set: 64
    since: {sicp_version: 2.00}
    fields:
      - property: eco_mode
        options: {normal: 01, low power standby: 00}
        aliases: {on: normal, off: low power standby}
  power_on_logo:
    get: 3F
    set: 3E
    fields: [{property: power_on_logo, label: Power-on logo, options: {off: 00, on: 01, user: 02}, example: on}]
  # How long a new source's details stay on the screen; 0 is off.
  info_osd:
    get: 2D
    set: 2C
    fields: [{property: info_osd, label: Information OSD, range: [0, 60], unit: s, example: 10}]
  tiling:
    get: 23
    set: 22
    fields:
      - &tiling {property: tiling, off: 00, on: 01}
      - &frame_compensation {property: tiling_frame_compensation, off: 00, on: 01, keep: 02}
      - {property: tiling_position, range: [1, 150], keep: 00, example: 1}
      - {property: tiling, type: wall_size, largest: [15, 10], keep: 00, example: 1}
    # Up to 2.03 only panels with a zero bezel count 15 columns. No get tells which those are; the specification's
    # example is of the X series. No source says what 2.04 to 2.09 do, so they are taken to be like 2.03.
    editions:
      - when: {sicp_version: before 2.10, model: ["not *BDL????X*", unknown]}
        fields:
          - *tiling
          - *frame_compensation
          - {property: tiling_position, range: [1, 25], keep: 00, example: 1}
          - {property: tiling, type: wall_size, largest: [5, 5], keep: 00, example: 1}
  # All displays from 2.05 on, and some platforms before, have an eighth byte: the tag, which is numbered like playlist.
  schedule:
    get: 5B
    set: 5A
    pages: 7
    fields: [{property: schedule, type: schedule, size: [7, 8], highest_tag: 8, supplied_by: inputs, options: *sources}]
  pixel_shift:
    get: B1
    set: B2
    since: {sicp_version: 1.99}
    fields: [{property: pixel_shift, options: {off: 00, auto: 5B, 10 s .. 900 s: 01 .. 5A}}]
  auto_adjust:
    set: 70 40 00
    fields: [{property: auto_adjust, type: action}]
  # 00 reboots the Android side.
  restart:
    set: 57 00
    since: {sicp_version: 2.02}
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
  # Turns backlight, sound and touch off together.
  av_mute:
    get: 7A
    set: 7B
    when: {sicp_version: [from 2.09, unknown]}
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
  boot_source:
    get: BA
    set: BB
    since: {sicp_version: 2.05}
    fields:
      - {property: boot_source, supplied_by: inputs, options: {last: 00, <<: *sources}}
      - {property: boot_playlist, label: Playlist at power-on, range: [0, 8], example: 0}
  freeze:
    get: 76
    set: 77
    since: {sicp_version: 2.06}
    fields: [{property: freeze, off: 00, on: 01}]
  touch_lock:
    get: 1F
    set: 1E
    fields:
      - property: touch_lock
        options: {unlocked: 01, locked: 00, locked without PIN: 10}
        aliases: &lock_aliases {on: locked, off: unlocked}
    editions:
      - when: {sicp_version: before 2.09}
        fields: [{property: touch_lock, options: {unlocked: 01, locked: 00}, aliases: *lock_aliases}]
  wake_on_lan:
    get: 9C
    set: 9D
    since: {sicp_version: 2.07}
    fields: [{property: wake_on_lan, off: 00, on: 01, example: ON}]
  led_strip:
    get: F4
    set: F3
    since: {sicp_version: 1.97}
    fields:
      - &led_strip {property: led_strip, off: 00, on: 01}
      - {property: led_strip_color, label: LED strip color, type: color, example: "255,255,255"}
    # The models after the 10BDL3051T cannot dim a colour.
    editions:
      - when: {model: ["*BDL3[1-9]51T*", "*BDL[4-9]?51T*"]}
        fields: [*led_strip, {property: led_strip_color, type: color, step: 255, example: "255,255,255"}]
  # No get tells what the two sensors measure. These say whether the display acts on them.
  light_sensor:
    get: 25
    set: 24
    fields: [{property: light_sensor, off: 00, on: 01, absent: FF}]
  presence_sensor:
    get: B3
    set: B4
    since: {sicp_version: 1.99}
    fields: [{property: presence_sensor, options: {off: 00, 10 min .. 60 min: 01 .. 06}, absent: FF}]
  clock:
    get: 87
    set: 86
    since: {sicp_version: 2.07}
    hint: &needs_no_sync it can be set only while time_sync is OFF
    fields: [{property: clock, type: time, example: "12:00"}]
  date:
    get: 95
    set: 96
    since: {sicp_version: 2.07}
    hint: *needs_no_sync
    fields: [{property: date, type: date, bytes: [day, month, year, century], example: 2024-03-01}]
  time_sync:
    get: 89
    set: 88
    since: {sicp_version: 2.07}
    fields: [{property: time_sync, label: "Clock: time sync", off: 00, on: 01}]

  # What few people need.
  time_zone:
    get: 8B
    set: 8A
    poll: rare
    since: {sicp_version: 2.07}
    fields:
      - property: time_zone
        example: Europe/London
        options:
          {Pacific/Midway: 01, Pacific/Honolulu: 02, America/Anchorage: 03, America/Los_Angeles: 04,
           America/Tijuana: 05, America/Phoenix: 06, America/Chihuahua: 07, America/Denver: 08, America/Costa_Rica: 09,
           America/Chicago: 0A, America/Mexico_City: 0B, America/Regina: 0C, America/Bogota: 0D, America/New_York: 0E,
           America/Caracas: 0F, America/Barbados: 10, America/Halifax: 11, America/Manaus: 12, America/Santiago: 13,
           America/St_Johns: 14, America/Sao_Paulo: 15, America/Argentina/Buenos_Aires: 16, America/Godthab: 17,
           America/Montevideo: 18, Atlantic/South_Georgia: 19, Atlantic/Azores: 1A, Atlantic/Cape_Verde: 1B,
           Africa/Casablanca: 1C, Europe/London: 1D, Europe/Amsterdam: 1E, Europe/Belgrade: 1F, Europe/Brussels: 20,
           Europe/Sarajevo: 21, Africa/Windhoek: 22, Africa/Brazzaville: 23, Asia/Amman: 24, Europe/Athens: 25,
           Asia/Beirut: 26, Africa/Cairo: 27, Europe/Helsinki: 28, Asia/Jerusalem: 29, Africa/Harare: 2A,
           Europe/Minsk: 2B, Asia/Baghdad: 2C, Europe/Moscow: 2D, Asia/Kuwait: 2E, Africa/Nairobi: 2F, Asia/Tehran: 30,
           Asia/Baku: 31, Asia/Tbilisi: 32, Asia/Yerevan: 33, Asia/Dubai: 34, Asia/Kabul: 35, Asia/Karachi: 36,
           Asia/Oral: 37, Asia/Yekaterinburg: 38, Asia/Calcutta: 39, Asia/Colombo: 3A, Asia/Katmandu: 3B,
           Asia/Almaty: 3C, Asia/Rangoon: 3D, Asia/Krasnoyarsk: 3E, Asia/Bangkok: 3F, Asia/Jakarta: 40,
           Asia/Shanghai: 41, Asia/Hong_Kong: 42, Asia/Irkutsk: 43, Asia/Kuala_Lumpur: 44, Australia/Perth: 45,
           Asia/Taipei: 46, Asia/Seoul: 47, Asia/Tokyo: 48, Asia/Yakutsk: 49, Australia/Adelaide: 4A,
           Australia/Darwin: 4B, Australia/Brisbane: 4C, Australia/Hobart: 4D, Australia/Sydney: 4E,
           Asia/Vladivostok: 4F, Pacific/Guam: 50, Asia/Magadan: 51, Pacific/Majuro: 52, Pacific/Auckland: 53,
           Pacific/Fiji: 54, Pacific/Tongatapu: 55}
  auto_restart:
    get: 9E
    set: 9F
    poll: rare
    since: {sicp_version: 2.07}
    fields:
      - {property: auto_restart, label: Daily restart, off: 00, on: 01}
      - {property: auto_restart_time, label: Daily restart time, type: time, example: "03:00"}
  off_timer:
    get: 91
    set: 92
    poll: rare
    since: {sicp_version: 1.99}
    fields: [{property: off_timer, range: [0, 24], unit: h, example: 0}]
  switch_on_delay:
    get: 55
    set: 54
    poll: rare
    fields:
      - {property: switch_on_delay, label: Switch-on delay, range: [2, 255], names: {off: 00, auto: 01}, unit: s,
         example: off}
  schedule_brightness:
    get: 7C
    set: 7D
    poll: rare
    since: {sicp_version: 2.09}
    pages: 7
    fields:
      - {page: set}
      - {property: "schedule_#_brightness", range: [0, 100], names: {off: FF}, example: off}
  ops_power:
    get: 6E
    set: 6F
    poll: rare
    since: {sicp_version: 2.08}
    fields: [{property: ops_power, label: OPS power, options: {always off: 00, always on: 01, auto: 02}, example: auto}]
  power_led:
    get: 48
    set: 49
    poll: rare
    since: {sicp_version: 2.08}
    fields: [{property: power_led, label: Power LED, off: 00, on: 01, example: ON}]
  # A display whose fan is off can overheat, so that is shown and never set.
  fan:
    get: 62
    set: 61
    poll: rare
    fields: [{property: fan, options: {auto: 01, low: 02, medium: 03, high: 04, off: {report: 00}}}]
  # The sources to fall back on, in order. Its codes are not those of source.
  failover:
    get: A6
    set: A5
    poll: rare
    hint: set auto_signal to failover first
    fields:
      - property: failover
        type: list
        size: [1, 17]
        set_size: 14
        supplied_by: inputs
        example: HDMI 1, HDMI 2, DisplayPort
        options:
          {HDMI 1: 00, HDMI 2: 0C, HDMI 3: 0D, HDMI 4: 13, DisplayPort: 03, USB-C: 19, USB-C 2: 1F, DVI-D: 04, VGA: 05,
           VGA 2: 14, VGA 3: 15, OPS: 06, USB: 07, USB playlist: 0E, USB autoplay: 0F, Media Player: 10,
           PDF Player: 11, Browser: 08, CMS: 09, DMS: 0B, Internal Storage: 0A, Custom: 12, IWB: 16, CMND&Play Web: 17,
           Home: 18, Kiosk: 1A, Smart Info: 1B, Tuner: 1C, Google Cast: 1D, Interact: 1E, Component: 01, Video: 02}
  cec:
    get: BC
    set: BD
    poll: rare
    since: {sicp_version: 2.07}
    fields: [{property: cec, label: HDMI CEC, options: {off: 00, on: 01, on with power off: 11}}]
  hdmi_range:
    get: 6A
    set: 6B
    poll: rare
    since: {sicp_version: 2.06}
    fields: [{property: hdmi_range, label: HDMI range, options: {auto: 01, limited: 02, full: 03}}]
  channel:
    get: C1
    set: C2
    poll: rare
    since: {sicp_version: 2.07}
    fields: [{property: channel, range: [0, 9999], size: 2, example: 1}]
  channel_up:
    set: C3 01
    poll: rare
    since: {sicp_version: 2.07}
    changes: channel
    fields: [{property: channel_up, type: action}]
  channel_down:
    set: C3 00
    poll: rare
    since: {sicp_version: 2.07}
    changes: channel
    fields: [{property: channel_down, type: action}]
  speakers:
    get: 8F
    set: 8E
    poll: rare
    since: {sicp_version: 2.07}
    fields: [{property: speakers, off: 00, on: 01, example: ON}]
  audio_sync:
    get: 8D
    set: 8C
    poll: rare
    since: {sicp_version: 2.07}
    fields: [{property: audio_sync, off: 00, on: 01}]
  usb_lock:
    get: F2
    set: F1
    poll: rare
    since: {sicp_version: 1.97}
    fields: [{property: usb_lock, label: USB lock, off: 00, on: 01}]
  navigation_bar:
    get: 74
    set: 75
    poll: rare
    since: {sicp_version: 2.04}
    fields: [{property: navigation_bar, options: {off: 00, on: 01, auto hide: 02}}]
    editions:
      - {when: {sicp_version: before 2.09}, fields: [{property: navigation_bar, options: {off: 00, on: 01}}]}
  language:
    get: A7
    set: A8
    poll: rare
    since: {sicp_version: 2.07}
    fields:
      - property: language
        options:
          {English: 01, Spanish: 02, French: 03, Italian: 04, Latvian: 05, Lithuanian: 06, Dutch: 07, Norwegian: 08,
           Polish: 09, Portuguese: 0A, Finnish: 0B, Swedish: 0C, Turkish: 0D, Russian: 0E, Arabic: 0F,
           Simplified Chinese: 10, Traditional Chinese: 11, Japanese: 12, Czech: 13, Danish: 14, German: 15,
           Estonian: 16, Greek: 17}
  custom_app_restart:
    get: 78
    set: 79
    poll: rare
    since: {sicp_version: 2.08}
    fields: [{property: custom_app_restart, label: Keep the custom app running, off: 00, on: 01}]
  # It goes to the address in the display's own settings.
  screenshot:
    set: 58
    poll: rare
    since: {sicp_version: 2.02}
    fields: [{property: screenshot, label: E-mail a screenshot, type: action}]
  osd_rotation:
    get: 27
    set: 26
    poll: rare
    fields: [{property: osd_rotation, label: OSD rotation, off: 00, on: 01}]
  rotation:
    get: 16
    set: 17
    poll: rare
    since: {sicp_version: 1.90}
    settle: 5s
    fields:
      - {property: auto_rotate, off: 00, on: 01}
      - {property: osd_orientation, label: OSD orientation, options: {landscape: 00, portrait: 01}}
      - {property: rotation, options: {off: 00, on: 01, clockwise: 02, counterclockwise: 03}}
      - {property: main_window_rotated, off: 00, on: 01}
      - {property: sub_window_1_rotated, off: 00, on: 01}
      - {property: sub_window_2_rotated, off: 00, on: 01}
      - {property: sub_window_3_rotated, off: 00, on: 01}
  stretch:
    get: 4D
    set: 40
    poll: rare
    since: {sicp_version: 2.09}
    fields:
      - {property: stretch, off: 00, on: 01}
      - {property: stretch_size, range: [10, 540], step: 10, optional: true, absent: FF, example: 10}
  scan_mode:
    get: 51
    set: 50
    poll: rare
    fields: [{property: scan_mode, options: {off: 02, overscan: 00, underscan: 01, 0 .. 25: 03 .. 1C}}]
    editions:
      - when: &not_challenger {platform: ["not Challenger*", unknown]}
        fields: [{property: scan_mode, options: {off: 02, overscan: 00, underscan: 01}}]
  noise_reduction:
    get: 2B
    set: 2A
    poll: rare
    fields: [{property: noise_reduction, options: {off: 00, low: 01, medium: 02, high: 03, default: 04}}]
    editions:
      - when: *not_challenger
        fields: [{property: noise_reduction, options: &levels {off: 00, low: 01, medium: 02, high: 03}}]
  # The specification calls it MEMC.
  motion_smoothing:
    get: 29
    set: 28
    poll: rare
    fields: [{property: motion_smoothing, options: *levels}]
  scan_conversion:
    get: 53
    set: 52
    poll: rare
    fields: [{property: scan_conversion, options: {progressive: 00, interlaced: 01}}]
  color_calibration:
    get: 31
    set: 30
    poll: rare
    since: {sicp_version: 2.09}
    fields: [{property: color_calibration, options: {off: 00, locked: 01, adjustable: 02}}]
  vga:
    get: 39
    set: 38
    poll: rare
    hint: it applies only while the source is VGA
    fields:
      - {property: vga_clock, label: VGA clock, range: [0, 100]}
      - {property: vga_phase, label: VGA phase, range: [0, 100]}
      - {property: vga_horizontal_position, label: VGA horizontal position, range: [0, 100]}
      - {property: vga_vertical_position, label: VGA vertical position, range: [0, 100]}
  # How much tiling_frame_compensation hides. 2.03 has these opcodes without the byte that names an edge, and would take
  # that byte for the value.
  bezel_horizontal:
    get: 5E 00
    set: 5F 00
    poll: rare
    since: {sicp_version: 2.04}
    fields:
      - {report: 00}
      - {property: bezel_horizontal, range: [0, 100], example: 0}
  bezel_left:
    get: 5E 01
    set: 5F 01
    poll: rare
    since: {sicp_version: 2.04}
    fields:
      - {report: 01}
      - {property: bezel_left, range: [0, 100], example: 0}
  bezel_right:
    get: 5E 02
    set: 5F 02
    poll: rare
    since: {sicp_version: 2.04}
    fields:
      - {report: 02}
      - {property: bezel_right, range: [0, 100], example: 0}
  bezel_vertical:
    get: 67 00
    set: 68 00
    poll: rare
    since: {sicp_version: 2.04}
    fields:
      - {report: 00}
      - {property: bezel_vertical, range: [0, 100], example: 0}
  bezel_top:
    get: 67 01
    set: 68 01
    poll: rare
    since: {sicp_version: 2.04}
    fields:
      - {report: 01}
      - {property: bezel_top, range: [0, 100], example: 0}
  bezel_bottom:
    get: 67 02
    set: 68 02
    poll: rare
    since: {sicp_version: 2.04}
    fields:
      - {report: 02}
      - {property: bezel_bottom, range: [0, 100], example: 0}
  # For 270 degrees the specification prints 0E 10, but the number is 010E.
  anytile:
    get: 4A
    set: 4B
    poll: rare
    since: {sicp_version: 1.90}
    hint: &needs_canvas turn on canvas tiling in the display's admin menu first
    fields:
      - {property: anytile, label: AnyTile, off: 00, on: 01}
      - {property: anytile_rotation, label: AnyTile rotation, options: {"0": 00 00, "90": 5A 00, "270": 0E 01}}
      - {property: anytile_x, label: AnyTile x, range: [0, 7680], size: 2, low_first: true, example: 0}
      - {property: anytile_y, label: AnyTile y, range: [0, 7680], size: 2, low_first: true, example: 0}
      - {property: anytile_width, label: AnyTile width, range: [0, 7680], size: 2, low_first: true, example: 1920}
      - {property: anytile_height, label: AnyTile height, range: [0, 7680], size: 2, low_first: true, example: 1080}
  anytile_resolution:
    get: 4E
    set: 4F
    poll: rare
    since: {sicp_version: 1.90}
    hint: *needs_canvas
    fields: [{property: anytile_resolution, label: AnyTile resolution, options: {default: 00, FHD: 01, UHD: 02}}]
  pip:
    get: 3D
    set: 3C
    poll: rare
    settle: 5s
    fields:
      - property: pip
        label: Picture in picture
        mask: 0F
        options:
          {off: 00, on: 01, POP: 02, quick swap: 03, PBP 2: 04, PBP 3: 05, PBP 4: 06, PBP 3-1: 07, PBP 3-2: 08,
           PBP 4-1: 09, custom: 0A}
      - property: pip_position
        label: PIP position
        mask: 07
        options: {bottom left: 00, top left: 01, top right: 02, bottom right: 03, center: 04}
      - {set: 00 00, report: 00 00}
  # From 1E on, its codes are not those of source.
  pip_source:
    get: 85
    set: 84
    poll: rare
    settle: 5s
    fields:
      - {set: FD, report: FD}
      - property: pip_source
        label: PIP source
        supplied_by: inputs
        options: &pip_sources
          {HDMI 1: 0D, HDMI 2: 06, HDMI 3: 0F, DisplayPort: 0A, DisplayPort 2: 07, USB-C: 1E, USB-C 2: 24, DVI-D: 0E,
           Card DVI-D: 09, VGA: 05, VGA 2: 1A, VGA 3: 1B, OPS: 0B, USB: 0C, USB 2: 08, Media Player: 16,
           PDF Player: 17, Browser: 10, CMS: 11, DMS: 12, Internal Storage: 13, Custom: 18, IWB: 1C, CMND&Play Web: 1D,
           Kiosk: 1F, Smart Info: 20, Tuner: 21, Google Cast: 22, Interact: 23, Component: 03, Video: 01, S-Video: 02}
      - {property: pip_source_2, label: PIP source 2, supplied_by: inputs, optional: true, options: *pip_sources}
      - {property: pip_source_3, label: PIP source 3, supplied_by: inputs, optional: true, options: *pip_sources}
  main_window:
    get: FD 00
    set: FC 00
    poll: rare
    hint: &needs_custom_pip it applies only while pip is custom
    fields:
      - {report: 00}
      - property: main_window_rotation
        options: &window_rotations
          {off: 00, "90": 01, "270": 02, mirror horizontally: 03, mirror vertically: 04, mirror both: 05}
      - {property: main_window_x, range: [0, 7680], size: 2, example: 0}
      - {property: main_window_y, range: [0, 7680], size: 2, example: 0}
      - {property: main_window_width, range: [0, 7680], size: 2, example: 1920}
      - {property: main_window_height, range: [0, 7680], size: 2, example: 1080}
      - property: main_window_format
        options: &window_formats {full: 03, "4:3": 00, "16:9": 06, "21:9": 04, real: 02, dynamic: 05, custom: 01}
  sub_window:
    get: FD
    set: FC
    poll: rare
    pages: 3
    hint: *needs_custom_pip
    fields:
      - {page: [set, report]}
      - {property: "sub_window_#_rotation", options: *window_rotations}
      - {property: "sub_window_#_x", range: [0, 7680], size: 2, example: 0}
      - {property: "sub_window_#_y", range: [0, 7680], size: 2, example: 0}
      - {property: "sub_window_#_width", range: [0, 7680], size: 2, example: 1920}
      - {property: "sub_window_#_height", range: [0, 7680], size: 2, example: 1080}
      - {property: "sub_window_#_format", options: *window_formats}

  # These are only read. left_out says why.
  group_id:
    get: 5D
    poll: rare
    fields: [{property: group_id, label: Group id, range: [1, 254], names: {off: FF}, example: 1}]
  rs232_routing:
    get: 9A
    poll: rare
    since: {sicp_version: 2.07}
    fields: [{property: rs232_routing, label: RS-232 routing, options: {RS-232: 00, LAN: 01, OPS: 02}}]
  teamviewer:
    get: 93
    poll: rare
    since: {sicp_version: 2.07}
    fields: [{property: teamviewer, label: TeamViewer, off: 00, on: 01}]
  ip_address:
    get: 82 01
    poll: rare
    since: {sicp_version: 2.10}
    fields:
      - {report: 01 01 01}
      - {property: ip_address, label: IP address, type: ipv4, in_digits: true, example: 192.0.2.10}
  subnet_mask:
    get: 82 02
    poll: rare
    since: {sicp_version: 2.10}
    fields:
      - {report: 01 01 02}
      - {property: subnet_mask, type: ipv4, in_digits: true, example: 255.255.255.0}
  ip_gateway:
    get: 82 03
    poll: rare
    since: {sicp_version: 2.10}
    fields:
      - {report: 01 01 03}
      - {property: ip_gateway, label: IP gateway, type: ipv4, in_digits: true, example: 192.0.2.1}
  dns_1:
    get: 82 04
    poll: rare
    since: {sicp_version: 2.10}
    fields:
      - {report: 01 01 04}
      - {property: dns_1, label: DNS 1, type: ipv4, in_digits: true, example: 192.0.2.1}
  dns_2:
    get: 82 05
    poll: rare
    since: {sicp_version: 2.10}
    fields:
      - {report: 01 01 05}
      - {property: dns_2, label: DNS 2, type: ipv4, in_digits: true, example: 192.0.2.2}
  wifi_mac_address:
    get: 82 07
    poll: rare
    since: {sicp_version: 2.10}
    fields:
      - {report: 01 01 07}
      - {property: wifi_mac_address, label: Wi-Fi MAC address, type: mac, in_digits: true, example: "02:00:00:aa:bb:02"}

  android_firmware:
    get: A1 03
    poll: rare
    since: {sicp_version: 2.02}
    fields: [{property: android_firmware, type: text, example: FB06.03}]
  hdmi_switch_firmware:
    get: A1 04
    poll: rare
    since: {sicp_version: 2.08}
    fields: [{property: hdmi_switch_firmware, label: HDMI switch firmware, type: text, example: "1.01"}]
  lan_firmware:
    get: A1 05
    poll: rare
    since: {sicp_version: 2.08}
    fields: [{property: lan_firmware, label: LAN firmware, type: text, example: "1.02"}]
  hdmi_switch_2_firmware:
    get: A1 06
    poll: rare
    since: {sicp_version: 2.10}
    fields: [{property: hdmi_switch_2_firmware, label: HDMI switch 2 firmware, type: text, example: "1.03"}]
