// Asks where to scan, and offers the serial ports and networks that the gateway sees.

/** @import {Ports} from "../client/types.js" */
import { getPorts, startScan } from "../client/requests.js";
import { fill, html, whenChanged } from "../ui/dom.js";
import { exactInput, field, form, select } from "../ui/forms.js";
import { icon } from "../ui/icons.js";
import { poll } from "../ui/poll.js";
import { BAUD_RATES } from "./settings_fields.js";

// An adapter that is plugged in now shows up by itself.
const PORTS_REFRESH_MS = 5000;

/** @param {Ports} ports */
function placesOf({ serial, networks }) {
  return [
    ...serial.map(({ path, description, in_use }) => ({
      target: path,
      words: in_use ? "In use by the gateway" : description || "Serial port",
      free: !in_use,
    })),
    ...networks.map((target) => ({ target, words: "Network", free: true })),
  ];
}

/**
 * @param {string} lastTarget
 * @param {AbortSignal} closed
 */
export function scanForm(lastTarget, closed) {
  const target = exactInput({ required: true, value: lastTarget });
  const ids = exactInput({ placeholder: "The usual ones" });
  const port = html("input", { type: "number", min: 1, max: 65535, placeholder: "5000" });
  const baud = select(BAUD_RATES, "The usual ones");
  const places = html("div", { class: "places", role: "group", "aria-label": "Suggestions" });

  const offer = whenChanged((/** @type {Ports} */ ports) => {
    const buttons = placesOf(ports).map((place) => {
      function choose() {
        target.value = place.target;
        target.focus();
      }
      const attributes = { type: "button", disabled: !place.free, onclick: choose };
      return html("button", attributes, html("strong", {}, place.target), " ", html("span", {}, place.words));
    });
    fill(places, ...buttons);
  });
  // Without suggestions the form still works, and a banner tells if the gateway is away.
  poll(() => getPorts().then(offer, () => {}), PORTS_REFRESH_MS, closed);

  const submit = () =>
    startScan({
      target: target.value.trim(),
      ids: ids.value.trim() || undefined,
      port: Number(port.value) || undefined,
      baud: Number(baud.value) || undefined,
    });

  const hint =
    "A serial port such as /dev/ttyUSB0, an address such as 192.168.1.50, or a range such as 192.168.1.0/24.";
  const options = html(
    "details",
    { class: "more" },
    html("summary", {}, "Options"),
    field("Monitor ids", ids, "Such as 1-16 or 1,4."),
    html(
      "div",
      { class: "pair" },
      field("TCP port", port, "For a range."),
      field("Baud rate", baud, "For a serial port."),
    ),
  );
  const button = html("button", { type: "submit", class: "primary" }, icon("search"), "Scan");
  return form({ fields: [field("Where to look", target, hint), places, options], button, submit });
}
