// The editor of one page of a display's own timer.

/** @import {EditorMaker} from "./editor.js" */
import { html } from "../ui/dom.js";
import { checkbox, checkboxes, field, select } from "../ui/forms.js";
import { draftEditor } from "./editor.js";

/**
 * @typedef {object} Schedule
 * @property {boolean} enabled
 * @property {string | null} on
 * @property {string | null} off
 * @property {string | null} source
 * @property {string[]} days
 * @property {boolean} weekly
 * @property {number | null} tag
 */

/** @type {Schedule} */
const BLANK = { enabled: false, on: null, off: null, source: null, days: [], weekly: true, tag: null };
const DAYS = { mon: "Mon", tue: "Tue", wed: "Wed", thu: "Thu", fri: "Fri", sat: "Sat", sun: "Sun" };

/**
 * Only what the user changed is sent, so that the rest stays as the display has it now.
 * @param {Schedule} before
 * @param {Schedule} after
 */
function changes(before, after) {
  const keys = /** @type {(keyof Schedule)[]} */ (Object.keys(after));
  const changed = keys.filter((key) => JSON.stringify(after[key]) !== JSON.stringify(before[key]));
  // The gateway takes days without `weekly` to repeat.
  if (changed.includes("days")) changed.push("weekly");
  return Object.fromEntries((changed.length > 0 ? changed : keys).map((key) => [key, after[key]]));
}

/** @type {EditorMaker} */
export function scheduleEditor(context) {
  const { options = [] } = context.property;
  const enabled = checkbox("Enabled");
  const weekly = checkbox("Every week");
  const on = html("input", { type: "time" });
  const off = html("input", { type: "time" });
  const source = select(options, "None");
  const tag = html("input", { type: "number", min: 1, placeholder: "None" });
  const days = checkboxes("Days", DAYS);
  let shown = BLANK;

  /** @returns {Schedule} */
  function entered() {
    return {
      enabled: enabled.input.checked,
      on: on.value || null,
      off: off.value || null,
      source: source.value || null,
      days: days.read(),
      weekly: weekly.input.checked,
      tag: tag.value ? tag.valueAsNumber : null,
    };
  }

  /** @param {unknown} value */
  function show(value) {
    const schedule = /** @type {Schedule | null} */ (value) ?? BLANK;
    enabled.input.checked = schedule.enabled;
    on.value = schedule.on ?? "";
    off.value = schedule.off ?? "";
    source.value = schedule.source ?? "";
    days.show(schedule.days);
    weekly.input.checked = schedule.weekly || schedule.days.length === 0;
    tag.value = String(schedule.tag ?? "");
    shown = entered();
  }

  const parts = [field("On at", on), field("Off at", off), field("Source", source), field("Playlist or URL", tag)];
  const fields = [
    html("div", { class: "schedule-fields" }, ...parts),
    html("div", { class: "schedule-days" }, days.element, weekly.element, enabled.element),
  ];
  return draftEditor(context, { fields, read: () => changes(shown, entered()), show });
}
