// The editors of lists: several of a property's options.

/** @import {EditorMaker} from "./editor.js" */
import { fill, html } from "../ui/dom.js";
import { checkboxes, select } from "../ui/forms.js";
import { plainText } from "../ui/words.js";
import { draftEditor } from "./editor.js";

/** @param {unknown} value Such as "mon,tue". */
function itemsOf(value) {
  return plainText(value).split(",").filter(Boolean);
}

/** @type {EditorMaker} */
function setEditor(context) {
  const { label, options = [] } = context.property;
  const boxes = checkboxes(label, Object.fromEntries(options.map((option) => [option, option])));
  return draftEditor(context, {
    fields: [boxes.element],
    read: () => boxes.read().join(",") || null,
    show: (value) => boxes.show(itemsOf(value)),
  });
}

/**
 * A menu for each place, and an empty one at the end for one more item.
 * @type {EditorMaker}
 */
function sequenceEditor(context) {
  const { label, options = [] } = context.property;
  const list = html("ol", { class: "sequence" });
  const chosen = () => [...list.querySelectorAll("select")].map((menu) => menu.value);

  /**
   * @param {string} item
   * @param {number} index
   */
  function place(item, index) {
    const menu = select(item && !options.includes(item) ? [item, ...options] : options, "–");
    menu.value = item;
    menu.setAttribute("aria-label", `${label}, place ${index + 1}`);
    return html("li", {}, menu);
  }
  list.addEventListener("input", () => chosen().at(-1) && list.append(place("", list.children.length)));

  /** @param {unknown} value */
  function show(value) {
    const items = [...itemsOf(value), ""];
    if (items.join() !== chosen().join() || list.children.length === 0) fill(list, ...items.map(place));
  }
  return draftEditor(context, { fields: [list], read: () => chosen().filter(Boolean).join(",") || null, show });
}

/** @type {EditorMaker} */
export function listEditor(context) {
  return context.property.ordered ? sequenceEditor(context) : setEditor(context);
}
