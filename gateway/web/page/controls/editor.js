// What the editors of all property types share.

/** @import {Property} from "../client/types.js" */
/** @import {Child} from "../ui/dom.js" */
import { html } from "../ui/dom.js";

/**
 * @typedef {object} Editor
 * @property {HTMLElement} element
 * @property {(value: unknown) => void} show Null is unknown.
 * @property {() => boolean} [editing] While true, the display's value must not replace what the user has entered.
 */
/**
 * @typedef {object} EditorContext
 * @property {Property} property
 * @property {(value: unknown) => Promise<boolean>} send Tells whether the display took the value.
 * @property {() => void} revert Shows the display's value again.
 */
/** @typedef {(context: EditorContext) => Editor} EditorMaker */

const SETTLE_MS = 300;

/**
 * The arrow keys pass through every value on the way. This sends only the one at which they stop.
 * @param {HTMLInputElement | HTMLSelectElement} input
 * @param {() => void} send
 * @returns {() => boolean} Whether the user is still choosing.
 */
export function sendWhenSettled(input, send) {
  let timer = 0;
  let dragging = false;
  const release = () => {
    dragging = false;
  };
  input.addEventListener("input", () => {
    dragging = true;
  });
  // A slider that is dragged back to where it began fires no change.
  for (const name of ["change", "pointerup", "pointercancel", "blur"]) input.addEventListener(name, release);
  input.addEventListener("change", () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = 0;
      send();
    }, SETTLE_MS);
  });
  return () => dragging || timer !== 0;
}

/**
 * An editor for a value that takes several steps to enter. Nothing is sent before Set, and a failure keeps the entry.
 * @param {EditorContext} context
 * @param {{fields: Child[], read: () => unknown, show: (value: unknown) => void}} parts
 * @returns {Editor}
 */
export function draftEditor({ property, send, revert }, { fields, read, show }) {
  const set = html("button", { type: "submit", class: "primary", "aria-label": `Set ${property.label}` }, "Set");
  const undo = html("button", { type: "button", "aria-label": `Undo ${property.label}`, onclick: finish }, "Undo");
  const buttons = html("div", { class: "buttons", hidden: true }, set, undo);
  const element = html("form", { class: "draft" }, ...fields, buttons);
  let edits = 0;

  function finish() {
    if (buttons.contains(document.activeElement)) /** @type {HTMLElement} */ (element.elements[0]).focus();
    buttons.hidden = true;
    revert();
  }

  element.addEventListener("input", () => {
    edits++;
    buttons.hidden = false;
  });
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    const sent = edits;
    if (!buttons.hidden && (await send(read())) && edits === sent) finish();
  });
  return { element, show, editing: () => !buttons.hidden };
}
