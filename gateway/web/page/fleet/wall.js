// A group with a layout, drawn as its grid.

/** @import {Group} from "../client/types.js" */
import { html } from "../ui/dom.js";
import { card } from "./card.js";

/** @param {Pick<Group, "members" | "layout">} group */
export function wallGrid({ members, layout }) {
  const tiles = members.map((key) => card(key, "tile"));
  const element = html("div", { class: "wall-grid" }, ...tiles.map((tile) => tile.element));
  element.style.setProperty("--columns", String(layout?.columns ?? 1));
  return { element, cards: tiles };
}
