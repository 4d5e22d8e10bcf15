# From three clients: pyamasicp, AlanSRU/ioBroker.iiyama-prolite and Bitfocus Companion's iiyama module. All three
# agree on power and the sources. Volume is from the first two. They both name the other opcodes kept here, and their
# layouts, which are those of hitachi-ds, are ioBroker's; the labels are pyamasicp's.
#
# Where they disagree:
#   DVI          0E in pyamasicp and ioBroker, 09 in Companion. Both are here: try "Card DVI-D" if "DVI-D" fails.
#   Source 01    DisplayPort in pyamasicp, composite video in the other two. Here it is "Video".
#   Volume       pyamasicp 0.1 pads the set with two 00 bytes; its later versions and ioBroker do not.
#   Locks        pyamasicp lists 1D/1C as "user input control", a bitmask elsewhere; ioBroker has separate locks.
#                A wrong guess locks the keypad, so they are left out.
#   Remote keys  Only pyamasicp has them (DB), so they are left out.
#
# LHxx42UHS-B1 runs at 115200 baud. In power-save modes 3 and 4 the display needs Wake-on-LAN.
name: iiyama
extends: hitachi-ds
maker: iiyama
description: iiyama ProLite LH series
basis: Three other projects' code

# No answer's shape is known to tell it from hitachi-ds, so only the label does.
match:
  - {model: "*LH[0-9][0-9]*", AD: ["?? 00 ?? ??", refused]}
  - {platform: "*LH[0-9][0-9]*", AD: ["?? 00 ?? ??", refused]}

commands:
  source:
    get: AD
    set: AC
    settle: 5s
    fields:
      - property: source
        options:
          {HDMI 1: 0D, HDMI 2: 06, HDMI 3: 0F, HDMI 4: 19, DisplayPort: 0A, DisplayPort 2: 07, DVI-D: 0E,
           Card DVI-D: 09, VGA: 05, OPS: 0B, USB: 0C, USB 2: 08, Media Player: 16, PDF Player: 17, Browser: 10,
           CMS: 11, DMS: 12, Internal Storage: 13, Custom: 18, Component: 03, Video: 01, S-Video: 02}
      - {set: 00 00 00, report: 00 01 00}
  model:
    get: A1 00
    fields: [{property: model, type: text, example: LH5552UHS-B1}]
  platform:
    get: A2 01
    fields: [{property: platform, type: text, example: ProLite}]
  serial_number:
    get: 15
    fields: [{property: serial_number, type: text, example: 1197512300123}]

  # No client gives their values, or none has them:
  remote_lock:
  keypad_lock:
  cold_start:
  color_gains:
  volume_limits:
  volume_up:
  volume_down:
  schedule:
  language:
  pixel_shift:
