// The parts that every view is laid out with.

/** @import {Child} from "./dom.js" */
import { html } from "./dom.js";

/**
 * A view's heading. It takes the focus when the view opens, which tells a screen reader where it is.
 * @param {string} text
 */
export function viewHeading(text) {
  return html("h1", { tabindex: -1 }, text);
}

/**
 * @param {string} title
 * @param {Child[]} content
 */
export function panel(title, ...content) {
  return html("section", { class: "panel" }, html("h2", {}, title), ...content);
}

/**
 * A table that scrolls by itself where it has too little room.
 * @param {string} label
 * @param {string[]} columns
 * @param {HTMLTableSectionElement} body
 */
export function table(label, columns, body) {
  const head = html("thead", {}, html("tr", {}, ...columns.map((column) => html("th", { scope: "col" }, column))));
  return html(
    "div",
    { class: "table", role: "region", "aria-label": label, tabindex: 0 },
    html("table", {}, head, body),
  );
}
