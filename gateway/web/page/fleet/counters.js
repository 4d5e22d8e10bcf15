// How many displays are on, in standby and in trouble. Each counter is also a filter.

/** @import {Display} from "../client/types.js" */
import { html, setText } from "../ui/dom.js";
import { statusOf } from "../ui/status.js";

/** @typedef {{name: string, label: string, admits: (display: Display) => boolean}} Filter */

/** @type {Filter} */
export const ALL = { name: "all", label: "All", admits: () => true };

/** @type {Filter[]} */
const FILTERS = [
  ALL,
  { name: "on", label: "On", admits: (display) => statusOf(display) === "on" },
  { name: "standby", label: "Standby", admits: (display) => statusOf(display) === "standby" },
  { name: "problems", label: "Problems", admits: (display) => display.problem !== null },
];

/** @param {(filter: Filter) => void} onChoice */
export function counters(onChoice) {
  const parts = FILTERS.map((filter) => {
    const number = html("strong");
    const attributes = { type: "button", class: `counter ${filter.name}`, onclick: () => onChoice(filter) };
    return { filter, number, button: html("button", attributes, html("span", {}, filter.label), " ", number) };
  });
  const buttons = parts.map(({ button }) => button);
  const element = html("div", { class: "counters", role: "group", "aria-label": "Show" }, ...buttons);

  /**
   * @param {Display[]} displays
   * @param {Filter} chosen
   */
  function show(displays, chosen) {
    for (const { filter, number, button } of parts) {
      const total = displays.filter(filter.admits).length;
      setText(number, String(total));
      button.classList.toggle("zero", total === 0);
      button.setAttribute("aria-pressed", String(filter === chosen));
    }
  }
  return { element, show };
}
