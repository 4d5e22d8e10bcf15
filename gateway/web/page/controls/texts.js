// The editors of values that the gateway gives as text: times, dates and colours.

/** @import {Editor, EditorContext, EditorMaker} from "./editor.js" */
import { html } from "../ui/dom.js";
import { exactInput } from "../ui/forms.js";
import { plainText } from "../ui/words.js";
import { draftEditor } from "./editor.js";

/**
 * @param {EditorContext} context
 * @param {"text" | "time" | "date"} type
 * @returns {Editor}
 */
export function textEditor(context, type) {
  const input = exactInput({ type, "aria-label": context.property.label, required: !context.property.clearable });
  return draftEditor(context, {
    fields: [input],
    read: () => input.value || null,
    show(value) {
      input.value = plainText(value);
    },
  });
}

/**
 * The gateway gives a colour as "255,128,0", and also takes a browser's "#ff8000".
 * @type {EditorMaker}
 */
export function colorEditor(context) {
  const input = html("input", { type: "color", "aria-label": context.property.label });
  const reading = html("span", { class: "muted" });
  return draftEditor(context, {
    fields: [input, reading],
    read: () => input.value,
    show(value) {
      const channels = (plainText(value) || "0,0,0").split(",");
      input.value = `#${channels.map((channel) => Number(channel).toString(16).padStart(2, "0")).join("")}`;
      reading.textContent = value == null ? "Unknown" : channels.join(", ");
    },
  });
}
