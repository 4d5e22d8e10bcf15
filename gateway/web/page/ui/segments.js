// A row of buttons, of which at most one is pressed.

/** @import {Attributes} from "./dom.js" */
import { html } from "./dom.js";

/**
 * @param {Record<string, string>} labels For each value.
 * @param {Attributes} attributes These must name the row.
 * @param {(value: string) => void} onPress
 */
export function segments(labels, attributes, onPress) {
  const buttons = Object.entries(labels).map(([value, label]) =>
    html("button", { type: "button", value, onclick: () => onPress(value) }, label),
  );
  /** @param {unknown} value */
  function show(value) {
    for (const button of buttons) button.setAttribute("aria-pressed", String(button.value === value));
  }
  return { element: html("div", { class: "segments", role: "group", ...attributes }, ...buttons), show };
}
