// One display: its controls, its last hour, its frames and its report.

/** @import {Model} from "../client/model.js" */
/** @import {Property} from "../client/types.js" */
/** @import {IconName} from "../ui/icons.js" */
import { followDetail } from "../client/detail.js";
import { getReport, readAgain } from "../client/requests.js";
import { controlPages } from "../controls/control_pages.js";
import { openEditDialog, openRemoveDialog } from "../setup/display_dialogs.js";
import { html } from "../ui/dom.js";
import { download } from "../ui/download.js";
import { whileBusy } from "../ui/forms.js";
import { icon } from "../ui/icons.js";
import { failureToast, notice, toast } from "../ui/notices.js";
import { tabs } from "../ui/tabs.js";
import { causeWords, joined } from "../ui/words.js";
import { facts } from "./facts.js";
import { framesPage } from "./frames.js";
import { header } from "./header.js";
import { historyPanel } from "./history.js";

/**
 * @param {IconName} picture
 * @param {string} label
 * @param {() => Promise<unknown>} task
 */
function taskButton(picture, label, task) {
  const button = html("button", { type: "button" }, icon(picture), label);
  button.addEventListener("click", () => whileBusy(button, task).catch((error) => failureToast(causeWords(error))));
  return button;
}

/** @param {string} key */
async function downloadReport(key) {
  toast("Asking the display for its report. This can take a minute.");
  download(`sicp2mqtt-report-${key}.txt`, await getReport(key));
}

/**
 * @param {Model} model
 * @param {string} key
 * @param {AbortSignal} closed
 */
export function displayView(model, key, closed) {
  const name = () => model.displays.get(key)?.name ?? key;
  const edit = taskButton("edit", "Edit", () => openEditDialog(model, key));
  const remove = taskButton("remove", "Remove", async () => openRemoveDialog(key, name()));
  const top = header(
    taskButton("refresh", "Read again", () => readAgain(key).then(() => toast("Reading the display again."))),
    taskButton("download", "Download report", () => downloadReport(key)),
    edit,
    remove,
  );
  const problem = notice("error");
  const controls = controlPages("displays", key, name());
  const pages = tabs("Display", [...controls.pages, framesPage(model, key, closed)]);
  const details = facts();
  /** @type {Record<string, Property>} */
  let properties = {};

  function draw() {
    const display = model.displays.get(key);
    if (!display) return;
    top.show(display, joined(display.area, [display.maker, display.model].filter(Boolean).join(" "), display.link));
    edit.hidden = !display.editable;
    remove.hidden = !display.editable;
    problem.show(display.problem && { text: causeWords(display.problem.message) });
    controls.show(display.state);
    details.show(display, properties, model.allGroups());
  }

  followDetail(
    model,
    { collection: "displays", key },
    (detail) => {
      properties = detail.properties;
      controls.describe(properties);
      pages.refresh();
      draw();
    },
    closed,
  );
  model.watch(draw, closed);

  const work = html("div", { class: "panel" }, pages.element);
  const side = html("div", { class: "side" }, historyPanel(key, closed), details.element);
  return html("div", {}, top.element, problem.element, html("div", { class: "columns" }, work, side));
}
