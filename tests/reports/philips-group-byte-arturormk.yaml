dialect: philips
named: true
values:
  power: ON
