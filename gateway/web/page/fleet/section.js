// An area or a group in the fleet: its heading, its walls and its cards.

/** @import {Display} from "../client/types.js" */
/** @import {Section, Wall} from "./arrangement.js" */
import { addressOf } from "../ui/addresses.js";
import { html, setText } from "../ui/dom.js";
import { count } from "../ui/words.js";
import { card } from "./card.js";
import { wallGrid } from "./wall.js";

/**
 * @param {Wall} wall
 * @param {boolean} named
 */
function wallPanel(wall, named) {
  const grid = wallGrid(wall);
  const link = html("a", { href: addressOf("groups", wall.key) }, wall.name);
  const size = html("span", { class: "muted" }, `${wall.layout?.columns} × ${wall.layout?.rows}`);
  const element = html("div", { class: "wall" }, named && html("h3", {}, link, size), grid.element);
  element.style.setProperty("--columns", String(wall.layout?.columns));
  return { element, cards: grid.cards };
}

/** @param {Section} section */
export function fleetSection({ title, group, walls, displays }) {
  const panels = walls.map((wall) => wallPanel(wall, wall.key !== group));
  const cards = displays.map((key) => card(key, "card"));
  const tally = html("span", { class: "muted" });
  const list = html("div", { class: "cards" }, ...cards.map((one) => one.element));
  const heading = group === null ? title : html("a", { href: addressOf("groups", group) }, title);
  const element = html(
    "section",
    { class: "fleet-section" },
    html("header", {}, html("h2", {}, heading), tally),
    html("div", { class: "fleet-items" }, ...panels.map((wall) => wall.element), list),
  );

  /**
   * A wall keeps its shape: the tiles that are not wanted only fade.
   * @param {Map<string, Display>} all
   * @param {Set<string>} wanted
   */
  function show(all, wanted) {
    let shown = 0;
    for (const part of [...panels, { element: list, cards }]) {
      const before = shown;
      for (const one of part.cards) {
        const display = all.get(one.key);
        if (display) one.show(display);
        if (wanted.has(one.key)) shown++;
        one.element.toggleAttribute("inert", !wanted.has(one.key));
      }
      part.element.toggleAttribute("hidden", shown === before);
    }
    element.toggleAttribute("hidden", shown === 0);
    setText(tally, count(shown, "display"));
  }
  return { element, show };
}
