// What a gateway without displays shows.

import { FIND } from "../ui/addresses.js";
import { html } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { viewHeading } from "../ui/layout.js";

const CHECKS = [
  "Turn the display on. Many are silent in standby.",
  "In its menu, choose RS-232 or LAN as the control port.",
  "For RS-232, most displays need a null-modem cable.",
];

export function welcomeView() {
  return html(
    "div",
    { class: "empty" },
    html("div", { class: "emblem" }, icon("screen")),
    viewHeading("No displays yet"),
    html("p", {}, "Scan a serial port or your network, then name what you find."),
    html("a", { class: "button primary", href: FIND }, icon("search"), "Scan for displays"),
    html("ul", { class: "checks" }, ...CHECKS.map((check) => html("li", {}, icon("check"), check))),
  );
}
