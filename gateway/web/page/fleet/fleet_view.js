// All displays at a glance, with a search.

/** @import {Model} from "../client/model.js" */
/** @import {Display} from "../client/types.js" */
/** @import {Section} from "./arrangement.js" */
import { fill, html, setText, whenChanged } from "../ui/dom.js";
import { searchBox } from "../ui/forms.js";
import { viewHeading } from "../ui/layout.js";
import { segments } from "../ui/segments.js";
import { joined } from "../ui/words.js";
import { byArea, byGroup } from "./arrangement.js";
import { ALL, counters } from "./counters.js";
import { fleetSection } from "./section.js";

// These outlast a visit to a display.
const choices = { search: "", filter: ALL, arrangement: "area" };

/**
 * @param {Display} display
 * @param {Model} model
 */
function searchedText(display, model) {
  const groups = [...model.groups.values()].filter((group) => group.members.includes(display.key));
  const { name, key, area, link, dialect, maker, problem, state } = display;
  const own = [name, key, area, link, dialect, maker, display.model, state.serial_number, state.source];
  return joined(...own, problem?.message, ...groups.map((group) => group.name));
}

/**
 * @param {Model} model
 * @param {AbortSignal} closed
 */
export function fleetView(model, closed) {
  /** @param {Partial<typeof choices>} change */
  function choose(change) {
    Object.assign(choices, change);
    draw();
  }

  const totals = counters((filter) => choose({ filter }));
  const arrangements = segments({ area: "By area", group: "By group" }, { "aria-label": "Arrange" }, (arrangement) =>
    choose({ arrangement }),
  );
  const search = searchBox("Search displays");
  search.input.value = choices.search;
  search.input.addEventListener("input", () => choose({ search: search.input.value }));
  const list = html("div");
  const nothing = html("p", { class: "nothing", role: "status" });

  /** @type {ReturnType<typeof fleetSection>[]} */
  let sections = [];
  const arrange = whenChanged((/** @type {Section[]} */ arrangement) => {
    sections = arrangement.map(fleetSection);
    fill(list, ...sections.map((section) => section.element));
  });

  function draw() {
    const displays = model.allDisplays();
    const groups = model.allGroups();
    const matches = search.matcher();
    const wanted = displays
      .filter(choices.filter.admits)
      .filter((display) => !choices.search || matches(searchedText(display, model)));
    const keys = new Set(wanted.map((display) => display.key));

    totals.show(displays, choices.filter);
    arrangements.element.hidden = groups.length === 0;
    arrangements.show(choices.arrangement);
    arrange((choices.arrangement === "group" && groups.length > 0 ? byGroup : byArea)(displays, groups));
    for (const section of sections) section.show(model.displays, keys);
    setText(nothing, keys.size === 0 ? "No display matches." : "");
  }

  model.watch(draw, closed);
  const tools = html("div", { class: "tools" }, search.element, arrangements.element);
  const header = html("div", { class: "view-header" }, viewHeading("Displays"), tools);
  return html("div", {}, header, totals.element, list, nothing);
}
