// Makes a control for each property that can be set, and sorts them onto three pages.

/** @import {Collection, Property, State} from "../client/types.js" */
import { html, keepChildren } from "../ui/dom.js";
import { searchBox } from "../ui/forms.js";
import { commander } from "./commands.js";
import { control } from "./control.js";

/** @typedef {ReturnType<typeof control> & {name: string, property: Property}} Row */

/** @param {Row} row */
function pageOf({ property }) {
  if (property.type === "schedule") return "schedules";
  // A colour belongs beside its light's switch.
  return property.category === "control" || property.type === "color" ? "controls" : "settings";
}

/** @param {string} moreTitle */
function rowList(moreTitle) {
  const usual = html("div", { class: "controls" });
  const rare = html("div", { class: "controls" });
  const more = html("details", { class: "more" }, html("summary", {}, moreTitle), rare);

  /**
   * @param {Row[]} rows
   * @param {boolean} foldRare
   */
  function show(rows, foldRare) {
    const folds = foldRare && rows.some((row) => !row.property.rare);
    const elements = (/** @type {boolean} */ folded) =>
      rows.filter((row) => Boolean(folds && row.property.rare) === folded).map((row) => row.element);
    keepChildren(usual, elements(false));
    keepChildren(rare, elements(true));
    more.hidden = rare.children.length === 0;
  }
  return { element: html("div", {}, usual, more), show };
}

/**
 * @param {Collection} collection
 * @param {string} key
 * @param {string} ownerName
 */
export function controlPages(collection, key, ownerName) {
  /** @type {Map<string, Row>} */
  let rows = new Map();
  const command = commander(collection, key, (result) => rows.get(result.property ?? "")?.showResult(result));
  const lists = { controls: rowList("More controls"), settings: rowList("More settings"), schedules: rowList("") };
  const search = searchBox("Search settings");
  const nothing = html("p", { class: "nothing" }, "No setting matches.");
  const rowsOn = (/** @type {string} */ page) => [...rows.values()].filter((row) => pageOf(row) === page);

  function arrange() {
    const matches = search.matcher();
    const settings = rowsOn("settings")
      .filter((row) => matches(`${row.property.label} ${row.name}`))
      .sort((one, other) => one.property.label.localeCompare(other.property.label, "en", { numeric: true }));
    lists.controls.show(rowsOn("controls"), true);
    lists.settings.show(settings, search.input.value === "");
    lists.schedules.show(rowsOn("schedules"), false);
    nothing.hidden = settings.length > 0;
  }
  search.input.addEventListener("input", arrange);

  /**
   * A property that is described as before keeps its row, with the focus, the draft and the result in it.
   * @param {string} name
   * @param {Property} property
   * @returns {Row}
   */
  function rowFor(name, property) {
    const row = rows.get(name);
    if (row && JSON.stringify(row.property) === JSON.stringify(property)) return row;
    return { name, property, ...control(property, ownerName, (value) => command(name, property, value)) };
  }

  /** @param {Record<string, Property>} properties */
  function describe(properties) {
    const settable = Object.entries(properties).filter(([, one]) => one.access !== "read");
    rows = new Map(settable.map(([name, property]) => [name, rowFor(name, property)]));
    arrange();
  }

  /** @param {State} state */
  function show(state) {
    for (const row of rows.values()) row.show(state[row.name]);
  }

  const clockHint = html("p", { class: "hint" }, "The display runs these by its own clock, even without the gateway.");
  const pages = [
    { title: "Controls", content: lists.controls.element },
    {
      title: "Settings",
      content: html("div", {}, search.element, lists.settings.element, nothing),
      offered: () => rowsOn("settings").length > 0,
    },
    {
      title: "Schedules",
      content: html("div", {}, clockHint, lists.schedules.element),
      offered: () => rowsOn("schedules").length > 0,
    },
  ];
  return { pages, describe, show };
}
