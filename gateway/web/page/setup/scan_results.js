// A scan's progress, and what it has found.

/** @import {Model} from "../client/model.js" */
/** @import {FoundDisplay, Scan} from "../client/types.js" */
import { stopScan } from "../client/requests.js";
import { addressOf } from "../ui/addresses.js";
import { fill, html, keepChildren, setText, whenChanged } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { panel } from "../ui/layout.js";
import { failureToast } from "../ui/notices.js";
import { causeWords, count, joined } from "../ui/words.js";
import { openAddDialog } from "./display_dialogs.js";

/** @param {Scan} scan */
function summaryOf({ status, target, found }) {
  const displays = found.length === 0 ? "no display" : count(found.length, "display");
  return {
    idle: "Displays that answer a scan appear here.",
    running: `Scanning ${target}`,
    done: `Found ${displays} at ${target}.`,
    stopped: `Stopped. Found ${displays} at ${target} until then.`,
  }[status];
}

/**
 * @param {Model} model
 * @param {FoundDisplay} first
 */
function foundRow(model, first) {
  const { link, id } = first;
  const title = html("strong");
  const words = html("span", { class: "muted" });
  const add = html(
    "button",
    { type: "button", class: "primary", "aria-label": `Add id ${id} at ${link}` },
    icon("plus"),
    "Add",
  );
  const open = html("a", { class: "button" });
  const text = html("div", {}, title, words);
  const element = html("li", {}, html("span", { class: "screen" }), text, add, open);
  let { baud } = first;

  /** @param {FoundDisplay} found */
  function show(found) {
    const known = model.allDisplays().find((one) => one.key === found.key || (one.link === link && one.id === id));
    baud = found.baud;
    element.dataset.status = found.power === "ON" ? "on" : "standby";
    setText(title, known?.name ?? found.model ?? (found.power === "ON" ? "Display" : "Display in standby"));
    setText(words, joined(link, `id ${id}`, baud && `${baud} baud`, found.dialect));
    add.hidden = Boolean(known);
    add.disabled = Boolean(model.gateway?.cannot_add);
    open.hidden = !known;
    if (!known) return;
    open.href = addressOf("displays", known.key);
    setText(open, "Open");
    open.setAttribute("aria-label", `Open ${known.name}`);
  }

  // The button that had the focus gives way to the link.
  const onAdded = () => requestAnimationFrame(() => open.focus());
  add.addEventListener("click", () => openAddDialog(model, { link, id, baud }, onAdded));
  return { element, show };
}

/**
 * @param {Model} model
 * @param {AbortSignal} closed
 */
export function scanResults(model, closed) {
  const summary = html("p", { role: "status", tabindex: -1 });
  const progress = html("progress", { "aria-label": "Scan" });
  const step = html("p", { class: "hint" });
  const stop = html("button", { type: "button" }, "Stop");
  const running = html("div", { class: "progress" }, html("div", {}, progress, step), stop);
  const list = html("ul", { class: "found" });
  const notes = html("ul", { class: "notes" });
  const showNotes = whenChanged((/** @type {string[]} */ texts) =>
    fill(notes, ...texts.map((text) => html("li", {}, icon("info"), html("span", {}, causeWords(text))))),
  );
  stop.addEventListener("click", () => stopScan().catch((error) => failureToast(causeWords(error))));

  /** @type {Map<string, ReturnType<typeof foundRow>>} */
  const rows = new Map();
  /** @param {FoundDisplay} found */
  function rowFor(found) {
    const place = `${found.link} ${found.id}`;
    const row = rows.get(place) ?? foundRow(model, found);
    rows.set(place, row);
    row.show(found);
    return row.element;
  }

  model.watch(() => {
    const { scan } = model;
    if (!scan) return;
    setText(summary, summaryOf(scan));
    if (scan.status !== "running" && document.activeElement === stop) summary.focus();
    running.hidden = scan.status !== "running";
    // A single link has no measure of progress, and its bar only shows that the scan runs.
    if (scan.total > 1) progress.value = scan.done / scan.total;
    else progress.removeAttribute("value");
    setText(step, scan.total > 1 ? `${scan.done} of ${scan.total} addresses` : `Trying ${scan.trying ?? "the link"}`);
    keepChildren(list, scan.found.map(rowFor));
    showNotes(scan.notes);
  }, closed);
  return panel("Results", summary, running, list, notes);
}
