name: Display report
description: A display is not recognised, shows a wrong value, or works and should stay that way
title: "Report: MAKER MODEL"
body:
  - type: markdown
    attributes:
      value: |
        We own no display, so your report is how we learn what one really does. Turn the display on, stop the
        gateway, and run `sicp2mqtt report LINK > report.txt`. Or download the report from the display's page in the
        web console. A report only reads, and replaces serial numbers, MACs and addresses. docs/reports.md says more.
  - type: input
    id: model
    attributes:
      label: Maker and model
      description: As on the label at the back
    validations:
      required: true
  - type: textarea
    id: report
    attributes:
      label: The report
      description: All of it, from "sicp2mqtt report" to the line "end:"
      render: text
    validations:
      required: true
  - type: textarea
    id: truth
    attributes:
      label: What the display's own menu showed
      description: The source, the volume and the brightness when you made the report, and any value that is wrong
    validations:
      required: true
  - type: checkboxes
    id: consent
    attributes:
      label: Use as a test
      options:
        - label: The report may be added to the project's tests, under its licence, with a link to this issue
