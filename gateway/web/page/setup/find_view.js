// Finds displays, and adds them.

/** @import {Model} from "../client/model.js" */
import { addressOf } from "../ui/addresses.js";
import { html } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { panel, viewHeading } from "../ui/layout.js";
import { notice } from "../ui/notices.js";
import { causeWords } from "../ui/words.js";
import { openAddDialog } from "./display_dialogs.js";
import { scanForm } from "./scan_form.js";
import { scanResults } from "./scan_results.js";

/**
 * @param {Model} model
 * @param {AbortSignal} closed
 */
export function findView(model, closed) {
  const open = (/** @type {string} */ key) => location.assign(addressOf("displays", key));
  const add = () => openAddDialog(model, { link: "" }, open);
  const byHand = html("button", { type: "button", onclick: add }, icon("plus"), "Add without a scan");
  const cannotAdd = notice("warning");
  model.watch(() => {
    const cause = model.gateway?.cannot_add;
    cannotAdd.show(cause ? { title: "Displays cannot be added.", text: causeWords(cause) } : null);
    byHand.disabled = Boolean(cause);
  }, closed);

  const promise = html("p", { class: "muted" }, "A scan only asks. It changes nothing, and leaves out links in use.");
  return html(
    "div",
    {},
    html("div", { class: "view-header" }, html("div", {}, viewHeading("Find displays"), promise), byHand),
    cannotAdd.element,
    html(
      "div",
      { class: "columns even" },
      panel("Scan", scanForm(model.scan?.target ?? "", closed)),
      scanResults(model, closed),
    ),
  );
}
