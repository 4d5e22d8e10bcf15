// The editors of numbers.

/** @import {Property} from "../client/types.js" */
/** @import {EditorMaker} from "./editor.js" */
import { html, setText } from "../ui/dom.js";
import { select } from "../ui/forms.js";
import { plainText, quantity } from "../ui/words.js";
import { draftEditor, sendWhenSettled } from "./editor.js";

const SLIDER_STEPS_MAX = 255;

/** @param {Property} property */
function numberBox({ label, min, max, step }) {
  const placeholder = min === undefined ? null : `${min} to ${max}`;
  return html("input", { type: "number", "aria-label": label, min, max, step, placeholder });
}

/** @type {EditorMaker} */
function sliderEditor({ property, send }) {
  const { label, min = 0, max = 0, step, unit } = property;
  const slider = html("input", { type: "range", "aria-label": label, min, max, step });
  const reading = html("span", { class: "reading", "aria-hidden": "true" });

  /** @param {unknown} value */
  function describe(value) {
    const known = typeof value === "number";
    setText(reading, known ? quantity(value, unit) : "–");
    slider.setAttribute("aria-valuetext", known ? quantity(value, unit) : "Unknown");
    slider.style.setProperty("--filled", `${known ? (100 * (value - min)) / (max - min) : 0}%`);
  }
  slider.addEventListener("input", () => describe(slider.valueAsNumber));
  return {
    element: html("div", { class: "slider" }, slider, reading),
    show(value) {
      slider.value = String(value ?? min);
      describe(value);
    },
    editing: sendWhenSettled(slider, () => send(slider.valueAsNumber)),
  };
}

/**
 * A slider, where each of its steps can be hit, and else a box.
 * @type {EditorMaker}
 */
export function numberEditor(context) {
  const { min = -Infinity, max = Infinity, step = 1, unit, clearable } = context.property;
  if (!clearable && (max - min) / step <= SLIDER_STEPS_MAX) return sliderEditor(context);

  const box = numberBox(context.property);
  box.required = !clearable;
  return draftEditor(context, {
    fields: [box, unit && html("span", { class: "muted" }, unit)],
    read: () => (box.value ? box.valueAsNumber : null),
    show(value) {
      box.value = plainText(value);
    },
  });
}

/**
 * A number, or a name such as "off".
 * @type {EditorMaker}
 */
export function namedNumberEditor(context) {
  const { label, options = [], unit } = context.property;
  const name = select(options, unit ? `A number (${unit})` : "A number");
  const box = numberBox(context.property);
  function offerBox() {
    box.hidden = name.value !== "";
    box.disabled = box.hidden;
  }
  box.required = true;
  name.setAttribute("aria-label", `${label}: kind of value`);
  name.addEventListener("input", offerBox);
  return draftEditor(context, {
    fields: [name, box],
    read: () => name.value || box.valueAsNumber,
    show(value) {
      name.value = typeof value === "string" ? value : "";
      box.value = typeof value === "number" ? String(value) : "";
      offerBox();
    },
  });
}
