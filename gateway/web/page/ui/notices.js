// Messages: a notice stands in the page, and a toast floats over it.

import { fill, html, whenChanged } from "./dom.js";
import { icon } from "./icons.js";

const TOAST_MS = 6000;

/**
 * A place for a message. It takes no room while it has none.
 * @param {"info" | "warning" | "error"} tone
 */
export function notice(tone) {
  const element = html("div", { class: `notice ${tone}`, role: tone === "error" ? "alert" : "status" });
  const show = whenChanged((/** @type {{title?: string, text: string} | null} */ message) => {
    if (!message) return fill(element);
    const title = message.title && html("strong", {}, `${message.title} `);
    fill(element, icon(tone === "info" ? "info" : "warning"), html("p", {}, title, message.text));
  });
  return { element, show };
}

export const toasts = html("div", { class: "toasts", role: "status" });

/** @param {string} text */
export function toast(text) {
  const element = html("div", { class: "toast" }, icon("check"), html("p", {}, text));
  toasts.append(element);
  setTimeout(() => element.remove(), TOAST_MS);
}

/**
 * It stays until it is dismissed.
 * @param {string} text
 */
export function failureToast(text) {
  const dismiss = html("button", { type: "button", onclick: () => element.remove() }, "Dismiss");
  const element = html("div", { class: "toast error" }, icon("warning"), html("p", {}, text), dismiss);
  toasts.append(element);
}
