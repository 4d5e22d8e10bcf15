// One display at a glance: a card in a list, or a tile in a wall.

/** @import {Display} from "../client/types.js" */
import { addressOf } from "../ui/addresses.js";
import { html, setText, whenChanged } from "../ui/dom.js";
import { STATUS_WORDS, statusOf } from "../ui/status.js";
import { causeWords, joined, plainText, quantity } from "../ui/words.js";

/** @typedef {{key: string, element: HTMLElement, show: (display: Display) => void}} Card */

/** @param {Display} display */
function activity(display) {
  const status = statusOf(display);
  const { source, signal } = display.state;
  if (status !== "on") return STATUS_WORDS[status];
  return joined(STATUS_WORDS.on, plainText(source), signal === "OFF" && "no signal");
}

/** @param {Display} display */
function summaryOf(display) {
  const degrees = display.online ? display.state.temperature : null;
  return {
    name: display.name,
    status: statusOf(display),
    activity: activity(display),
    temperature: typeof degrees === "number" ? quantity(degrees, "°C") : "",
    problem: display.problem ? causeWords(display.problem.message) : "",
  };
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

  // Most changes of a display, such as its settings, are not on its card.
  const draw = whenChanged((/** @type {ReturnType<typeof summaryOf>} */ summary) => {
    element.dataset.status = summary.status;
    element.classList.toggle("troubled", summary.problem !== "");
    element.title = joined(summary.name, summary.activity, summary.problem);
    setText(name, summary.name);
    setText(doing, summary.activity);
    setText(temperature, summary.temperature);
    // The first sentence is the cause. The advice after it is on the display's page.
    setText(problem, summary.problem.replace(/(?<=\.) [A-Z].*/s, ""));
  });
  /** @type {Display | null} */
  let shown = null;

  /** @param {Display} display */
  function show(display) {
    if (display !== shown) draw(summaryOf(display));
    shown = display;
  }
  return { key, element, show };
}
