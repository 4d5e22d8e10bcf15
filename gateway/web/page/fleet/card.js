// One display at a glance: a card in a list, or a tile in a wall.

/** @import {Display} from "../client/types.js" */
import { addressOf } from "../ui/addresses.js";
import { html, setText } from "../ui/dom.js";
import { STATUS_WORDS, statusOf } from "../ui/status.js";
import { joined, plainText, quantity } from "../ui/words.js";

/** @typedef {{key: string, element: HTMLElement, show: (display: Display) => void}} Card */

/** @param {Display} display */
function activity(display) {
  const status = statusOf(display);
  const { source, signal } = display.state;
  if (status !== "on") return STATUS_WORDS[status];
  return joined(STATUS_WORDS.on, plainText(source), signal === "OFF" && "no signal");
}

/**
 * @param {string} key
 * @param {"card" | "tile"} shape
 * @returns {Card}
 */
export function card(key, shape) {
  const name = html("span", { class: "name" });
  const doing = html("span", { class: "activity" });
  const temperature = html("span", { class: "temperature" });
  const problem = html("span", { class: "problem" });
  const screen = shape === "card" && html("span", { class: "screen" });
  const href = addressOf("displays", key);
  const element = html("a", { class: shape, href }, screen, name, doing, temperature, problem);

  /** @type {Display | null} */
  let shown = null;

  /** @param {Display} display */
  function show(display) {
    if (display === shown) return;
    shown = display;
    const degrees = display.online ? display.state.temperature : null;
    element.dataset.status = statusOf(display);
    element.classList.toggle("troubled", display.problem !== null);
    element.title = joined(display.name, activity(display), display.problem?.message);
    setText(name, display.name);
    setText(doing, activity(display));
    setText(temperature, typeof degrees === "number" ? quantity(degrees, "°C") : "");
    setText(problem, display.problem?.message ?? "");
  }
  return { key, element, show };
}
