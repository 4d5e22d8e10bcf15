// The frames to and from a display, as they pass.

/** @import {Model} from "../client/model.js" */
/** @import {Frame} from "../client/types.js" */
import { getFrames } from "../client/requests.js";
import { fill, html, setText } from "../ui/dom.js";
import { table } from "../ui/layout.js";
import { notice } from "../ui/notices.js";
import { poll } from "../ui/poll.js";
import { causeWords } from "../ui/words.js";

const REFRESH_MS = 700;
const ROWS_MAX = 300;
const DIRECTIONS = { sent: "Sent", received: "Received", none: "No reply" };
const TIME = new Intl.DateTimeFormat([], {
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
  fractionalSecondDigits: 3,
  hourCycle: "h23",
});

/** @param {Frame} frame */
function frameRow({ time, direction, bytes, meaning }) {
  return html(
    "tr",
    { "data-direction": direction },
    html("td", { class: "time" }, TIME.format(time)),
    html("td", { class: "direction" }, DIRECTIONS[direction]),
    html("td", { class: "meaning" }, meaning),
    html("td", { class: "bytes" }, bytes),
  );
}

/**
 * @param {Model} model
 * @param {string} key
 * @param {AbortSignal} closed
 */
export function framesPage(model, key, closed) {
  const body = html("tbody");
  const failure = notice("warning");
  const pause = html("button", { type: "button", onclick: togglePause }, "Pause");
  const list = table("Frames", ["Time", "Direction", "Meaning", "Bytes"], body);
  const hint = html("p", { class: "hint" }, "What the gateway and the display say to each other, oldest first.");
  const element = html("div", { class: "frames" }, html("div", { class: "bar" }, hint, pause), failure.element, list);
  let paused = false;
  let last = 0;
  let source = "";

  function togglePause() {
    paused = !paused;
    setText(pause, paused ? "Resume" : "Pause");
  }

  /** @param {Frame[]} frames */
  function append(frames) {
    const following = list.scrollHeight - list.scrollTop - list.clientHeight < 40;
    body.append(...frames.map(frameRow));
    while (body.children.length > ROWS_MAX) body.firstElementChild?.remove();
    if (following) list.scrollTop = list.scrollHeight;
    last = frames.at(-1)?.number ?? last;
  }

  async function refresh() {
    if (paused || element.offsetParent === null || model.stream !== "live") return;
    // The numbers start anew with a restart, and on another link.
    const present = `${model.gateway?.started} ${model.displays.get(key)?.link}`;
    if (present !== source) {
      source = present;
      last = 0;
      fill(body);
    }
    try {
      const frames = await getFrames(key, last);
      if (!paused) append(frames);
      failure.show(null);
    } catch (error) {
      failure.show({ text: causeWords(error) });
    }
  }
  poll(refresh, REFRESH_MS, closed);
  return { title: "Frames", content: element };
}
