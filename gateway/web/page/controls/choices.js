// The editors of switches, choices and actions.

/** @import {EditorMaker} from "./editor.js" */
import { html } from "../ui/dom.js";
import { select } from "../ui/forms.js";
import { segments } from "../ui/segments.js";
import { plainText } from "../ui/words.js";
import { sendWhenSettled } from "./editor.js";

/**
 * Two buttons, so that both values can be sent while the present one is unknown.
 * @type {EditorMaker}
 */
export function switchEditor({ property, send }) {
  const buttons = segments({ ON: "On", OFF: "Off" }, { "aria-label": property.label }, (value) => {
    buttons.show(value);
    send(value);
  });
  return buttons;
}

/** @type {EditorMaker} */
export function choiceEditor({ property, send }) {
  const options = property.options ?? [];
  const element = select(options);
  // It stands for no value, or for one that is not on offer, such as a source that `sources` leaves out.
  const other = html("option", { value: "", disabled: !property.clearable, hidden: !property.clearable });
  element.prepend(other);
  element.setAttribute("aria-label", property.label);

  /** @param {unknown} value */
  function show(value) {
    const text = plainText(value);
    other.textContent = property.clearable ? "None" : text || "Unknown";
    element.value = options.includes(text) ? text : "";
  }
  return { element, show, editing: sendWhenSettled(element, () => send(element.value || null)) };
}

/** @type {EditorMaker} */
export function actionEditor({ property, send }) {
  const choice = property.options?.length ? select(property.options) : null;
  const words = choice ? "Send" : "Run";
  const press = () => send(choice?.value ?? "PRESS");
  const button = html("button", { type: "button", "aria-label": `${words} ${property.label}`, onclick: press }, words);
  choice?.setAttribute("aria-label", property.label);
  return { element: html("div", { class: "inline" }, choice, button), show() {} };
}
