// The parts that the forms share.

/** @import {Attributes, Child} from "./dom.js" */
import { fill, html, uniqueId } from "./dom.js";
import { icon } from "./icons.js";
import { notice } from "./notices.js";
import { causeWords, withoutAccents } from "./words.js";

/**
 * An input with its label above, and a hint below.
 * @param {string} label
 * @param {HTMLElement} input
 * @param {string} [hint]
 */
export function field(label, input, hint) {
  input.id = uniqueId();
  const hintId = `${input.id}-hint`;
  if (hint) input.setAttribute("aria-describedby", hintId);
  const hintElement = hint && html("p", { class: "hint", id: hintId }, hint);
  return html("div", { class: "field" }, html("label", { for: input.id }, label), input, hintElement);
}

/**
 * For addresses and other text that a phone must not correct.
 * @param {Attributes} attributes
 */
export function exactInput(attributes = {}) {
  return html("input", {
    type: "text",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    ...attributes,
  });
}

/**
 * @param {string[]} values
 * @param {string} [blank] The words for a first option, whose value is empty.
 */
export function select(values, blank) {
  const options = values.map((value) => html("option", { value }, value));
  return html("select", {}, blank && html("option", { value: "" }, blank), ...options);
}

/** @param {string} label */
export function checkbox(label) {
  const input = html("input", { type: "checkbox" });
  return { input, element: html("label", { class: "checkbox" }, input, label) };
}

/**
 * @param {string} label
 * @param {Record<string, string>} labels For each value.
 */
export function checkboxes(label, labels) {
  const boxes = Object.entries(labels).map(([value, text]) => ({ value, ...checkbox(text) }));
  return {
    element: html("div", { class: "chips", role: "group", "aria-label": label }, ...boxes.map((box) => box.element)),
    read: () => boxes.filter((box) => box.input.checked).map((box) => box.value),
    /** @param {string[]} values */
    show(values) {
      for (const box of boxes) box.input.checked = values.includes(box.value);
    },
  };
}

/** @param {string} label */
export function searchBox(label) {
  const input = exactInput({ type: "search", "aria-label": label, placeholder: label });
  const element = html("div", { class: "search" }, icon("search"), input);

  /** Returns a test for whether a text holds all the words that were typed, whatever their case and accents. */
  function matcher() {
    const words = withoutAccents(input.value).split(/\s+/).filter(Boolean);
    return (/** @type {string} */ text) => words.every((word) => withoutAccents(text).includes(word));
  }
  return { element, input, matcher };
}

/**
 * Runs one task at a time for a button. `disabled` would take the keyboard's focus away.
 * @param {HTMLElement} button
 * @param {() => Promise<unknown>} task
 */
export async function whileBusy(button, task) {
  if (button.getAttribute("aria-disabled")) return;
  button.setAttribute("aria-disabled", "true");
  try {
    await task();
  } finally {
    button.removeAttribute("aria-disabled");
  }
}

/**
 * A form that shows why it failed, between its fields and its buttons, and keeps what was typed.
 * @param {{fields: Child[], button: HTMLButtonElement, otherButtons?: Child[], submit: () => Promise<unknown>}} parts
 */
export function form({ fields, button, otherButtons = [], submit }) {
  const failure = notice("error");
  const element = html("form", { class: "form" });
  fill(element, ...fields, failure.element, html("div", { class: "buttons" }, button, ...otherButtons));
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    failure.show(null);
    whileBusy(button, submit).catch((error) => failure.show({ text: causeWords(error) }));
  });
  // A browser cannot point at a wrong field that is folded away.
  element.addEventListener(
    "invalid",
    (event) => /** @type {Element} */ (event.target).closest("details")?.setAttribute("open", ""),
    { capture: true },
  );
  return element;
}
