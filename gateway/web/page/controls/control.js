// One property's row: its label, the editor for its type, and how its last command went.

/** @import {Property, Result} from "../client/types.js" */
/** @import {EditorMaker} from "./editor.js" */
import { fill, html } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { failureToast } from "../ui/notices.js";
import { causeWords } from "../ui/words.js";
import { actionEditor, choiceEditor, switchEditor } from "./choices.js";
import { listEditor } from "./lists.js";
import { namedNumberEditor, numberEditor } from "./numbers.js";
import { scheduleEditor } from "./schedule.js";
import { colorEditor, textEditor } from "./texts.js";

// The new state comes by the event stream, and may come a little after the result.
const STATE_LAG_MS = 1500;

/** @type {Record<string, EditorMaker>} */
const EDITORS = {
  switch: switchEditor,
  choice: choiceEditor,
  action: actionEditor,
  number: numberEditor,
  named_number: namedNumberEditor,
  list: listEditor,
  schedule: scheduleEditor,
  color: colorEditor,
  time: (context) => textEditor(context, "time"),
  date: (context) => textEditor(context, "date"),
};

/** @param {Result} result */
function resultWords({ status, message }) {
  if (status === "ok") return [icon("check"), "Done"];
  if (status === "superseded") return [icon("info"), "A newer command replaced this one."];
  return [icon("warning"), causeWords(message)];
}

/**
 * @param {Property} property
 * @param {string} ownerName The display's or the group's.
 * @param {(value: unknown) => Promise<Result>} command
 */
export function control(property, ownerName, command) {
  const makeEditor = EDITORS[property.type] ?? ((context) => textEditor(context, "text"));
  const editor = makeEditor({ property, send, revert: draw });
  const outcome = html("p", { class: "outcome", role: "status" });
  const label = html("span", { class: "label" }, property.label);
  const name = property.type === "schedule" && { role: "group", "aria-label": property.label };
  const element = html(
    "div",
    { class: "control", "data-type": property.type, ...name },
    label,
    editor.element,
    outcome,
  );

  /** @type {unknown} */
  let reported = null;
  /** @type {string | null} The value in the editor, as JSON, or null once the user has touched it. */
  let drawn = null;
  let commands = 0;
  let unsettled = 0;

  function draw() {
    const text = JSON.stringify(reported);
    if (unsettled > 0 || editor.editing?.()) drawn = null;
    else if (text !== drawn) {
      drawn = text;
      editor.show(reported);
    }
  }

  /** @param {Result} result */
  function showResult(result) {
    outcome.dataset.result = result.status;
    fill(outcome, ...resultWords(result));
    // A power-on can take a minute, and the user may have gone elsewhere.
    const inSight = element.offsetParent !== null;
    if (result.status === "error" && !inSight)
      failureToast(`${ownerName}, ${property.label}: ${causeWords(result.message)}`);
  }

  /** @param {unknown} value */
  async function send(value) {
    const number = ++commands;
    unsettled++;
    drawn = null;
    outcome.dataset.result = "pending";
    fill(outcome, html("span", { class: "spinner" }), "Sending");
    const result = await command(value);
    if (number === commands) showResult(result);
    const settle = () => {
      unsettled--;
      draw();
    };
    if (result.status === "ok") setTimeout(settle, STATE_LAG_MS);
    else settle();
    return result.status === "ok";
  }

  element.addEventListener("input", () => {
    drawn = null;
  });

  /** @param {unknown} value */
  function show(value) {
    reported = value ?? null;
    draw();
  }
  return { element, show, showResult };
}
