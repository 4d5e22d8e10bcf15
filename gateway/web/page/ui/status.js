// Sums up a display or a group in one word, which is also its colour's name in the style sheets.

/** @import {Display, Group} from "../client/types.js" */
import { html, setText } from "./dom.js";

export const STATUS_WORDS = {
  on: "On",
  starting: "Starting",
  stopping: "Turning off",
  standby: "Standby",
  offline: "Offline",
  unknown: "Connecting",
};

/**
 * @param {Display | Group} item
 * @returns {keyof typeof STATUS_WORDS}
 */
export function statusOf(item) {
  const stage = item.state.state;
  if (stage === "starting" || stage === "stopping") return stage;
  if (!item.online) return "problem" in item && !item.problem ? "unknown" : "offline";
  if (item.state.power === "ON") return "on";
  return item.state.power === "OFF" ? "standby" : "unknown";
}

export function statusBadge() {
  const element = html("span", { class: "badge" });
  /** @param {Display | Group} item */
  function show(item) {
    element.dataset.status = statusOf(item);
    setText(element, STATUS_WORDS[statusOf(item)]);
  }
  return { element, show };
}
