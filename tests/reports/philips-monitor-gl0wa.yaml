dialect: philips-monitor
named: true
values:
  power: ON
  volume: 50
  picture_format: normal
  brightness: 100
  contrast: 50
  sharpness: 50
  operating_hours: 25723
absent: [temperature]
