// One group: its controls, beside its members.

/** @import {Model} from "../client/model.js" */
/** @import {Group} from "../client/types.js" */
/** @import {Card} from "../fleet/card.js" */
import { followDetail } from "../client/detail.js";
import { controlPages } from "../controls/control_pages.js";
import { card } from "../fleet/card.js";
import { wallGrid } from "../fleet/wall.js";
import { fill, html, whenChanged } from "../ui/dom.js";
import { panel } from "../ui/layout.js";
import { tabs } from "../ui/tabs.js";
import { count, joined } from "../ui/words.js";
import { header } from "./header.js";

/** @param {Pick<Group, "members" | "layout">} group */
function memberCards(group) {
  if (group.layout) return wallGrid(group);
  const cards = group.members.map((key) => card(key, "card"));
  return { element: html("div", { class: "cards" }, ...cards.map((one) => one.element)), cards };
}

/**
 * @param {Model} model
 * @param {string} key
 * @param {AbortSignal} closed
 */
export function groupView(model, key, closed) {
  const top = header();
  const controls = controlPages("groups", key, model.groups.get(key)?.name ?? key);
  const pages = tabs("Group", controls.pages);
  const members = html("div");
  /** @type {Card[]} */
  let cards = [];
  const arrange = whenChanged((/** @type {Pick<Group, "members" | "layout">} */ group) => {
    const made = memberCards(group);
    cards = made.cards;
    fill(members, made.element);
  });

  function draw() {
    const group = model.groups.get(key);
    if (!group) return;
    const { layout } = group;
    const shape = layout
      ? `Wall of ${layout.columns} × ${layout.rows}`
      : `Group of ${count(group.members.length, "display")}`;
    top.show(group, joined(group.area, shape));
    controls.show(group.state);
    arrange({ members: group.members, layout });
    for (const one of cards) {
      const display = model.displays.get(one.key);
      if (display) one.show(display);
    }
  }

  followDetail(
    model,
    { collection: "groups", key },
    (detail) => {
      controls.describe(detail.properties);
      pages.refresh();
      draw();
    },
    closed,
  );
  model.watch(draw, closed);

  const work = html("div", { class: "panel" }, pages.element);
  return html("div", {}, top.element, html("div", { class: "columns even" }, work, panel("Members", members)));
}
