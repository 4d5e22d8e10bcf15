// A line plot of the last hour. The line is an SVG that stretches; the labels are HTML, and keep their size.

import { fill, html, setText, svg } from "./dom.js";
import { clockTime, quantity } from "./words.js";

/** @typedef {{time: number, value: number | null}} Point The time is in milliseconds, and null is a gap. */
/** @typedef {{time: number, value: number}} KnownPoint */

const HOUR_MS = 3_600_000;
const WIDTH = 600;
const HEIGHT = 100;

/**
 * Round ends for the axis, with a round number half-way between them.
 * @param {number} least
 * @param {number} most
 */
function axisFor(least, most) {
  for (let magnitude = 1; ; magnitude *= 10) {
    for (const step of [2 * magnitude, 5 * magnitude, 10 * magnitude]) {
      const low = Math.floor(least / step) * step;
      if (low + 2 * step >= most) return { low, high: low + 2 * step };
    }
  }
}

/**
 * The stretches between the gaps.
 * @param {Point[]} points
 */
function stretches(points) {
  /** @type {KnownPoint[][]} */
  const all = [[]];
  for (const { time, value } of points) {
    if (value === null) all.push([]);
    else all.at(-1)?.push({ time, value });
  }
  return all.filter((stretch) => stretch.length > 0);
}

/**
 * @param {KnownPoint[]} stretch
 * @param {{low: number, high: number}} axis
 * @param {number} now
 */
function lineAndArea(stretch, { low, high }, now) {
  const x = (/** @type {KnownPoint} */ point) => (WIDTH * (1 - (now - point.time) / HOUR_MS)).toFixed(1);
  const y = (/** @type {KnownPoint} */ point) => ((HEIGHT * (high - point.value)) / (high - low)).toFixed(1);
  // The step of no length makes a dot of a lone point.
  const line = `M${stretch.map((point) => `${x(point)} ${y(point)}`).join("L")}h0`;
  const start = stretch.map(x)[0];
  return [svg("path", { class: "area", d: `${line}V${HEIGHT}H${start}z` }), svg("path", { class: "line", d: line })];
}

/** @param {{title: string, unit: string, fromZero?: boolean}} options */
export function plot({ title, unit, fromZero = false }) {
  const reading = html("span", { class: "plot-reading" });
  const scale = html("div", { class: "plot-scale", "aria-hidden": "true" });
  const drawing = svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: "none", role: "img" });
  const empty = html("p", { class: "plot-empty" }, "No readings yet");
  const times = ["1 h ago", "30 min", "now"].map((text) => html("span", {}, text));
  const element = html(
    "figure",
    { class: "plot" },
    html("figcaption", {}, title, reading),
    scale,
    html("div", { class: "plot-field" }, drawing, empty),
    html("div", { class: "plot-times", "aria-hidden": "true" }, ...times),
  );

  /** @type {KnownPoint[]} */
  let known = [];
  let latest = "";
  let end = 0;

  drawing.addEventListener("pointermove", (event) => {
    const box = drawing.getBoundingClientRect();
    const time = end - (HOUR_MS * (box.right - event.clientX)) / box.width;
    const point = known.find((candidate) => candidate.time >= time) ?? known.at(-1);
    if (point) setText(reading, `${quantity(point.value, unit)} at ${clockTime(point.time)}`);
  });
  drawing.addEventListener("pointerleave", () => setText(reading, latest));

  /**
   * @param {Point[]} points Oldest first.
   * @param {number} now By the clock of the points.
   */
  function show(points, now) {
    const lines = stretches(points.filter((point) => point.time >= now - HOUR_MS));
    const last = points.at(-1)?.value;
    known = lines.flat();
    latest = last == null ? "" : quantity(last, unit);
    end = now;
    setText(reading, latest);
    empty.hidden = known.length > 0;
    if (known.length === 0) {
      drawing.setAttribute("aria-label", `${title}: no readings in the last hour`);
      fill(drawing);
      fill(scale);
      return;
    }

    const values = known.map((point) => point.value);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const axis = axisFor(fromZero ? 0 : least - 1, most + 1);
    const range = `${quantity(least, unit)} to ${quantity(most, unit)}`;
    drawing.setAttribute("aria-label", `${title} in the last hour: ${range}`);
    fill(drawing, ...lines.flatMap((stretch) => lineAndArea(stretch, axis, now)));
    fill(scale, ...[axis.high, (axis.high + axis.low) / 2, axis.low].map((mark) => html("span", {}, String(mark))));
  }

  show([], 0);
  return { element, show };
}
