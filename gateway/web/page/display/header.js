// The top of a display's or a group's view.

/** @import {Display, Group} from "../client/types.js" */
/** @import {Child} from "../ui/dom.js" */
import { FLEET } from "../ui/addresses.js";
import { html, setText } from "../ui/dom.js";
import { icon } from "../ui/icons.js";
import { viewHeading } from "../ui/layout.js";
import { statusBadge } from "../ui/status.js";

/** @param {Child[]} buttons */
export function header(...buttons) {
  const heading = viewHeading("");
  const badge = statusBadge();
  const summary = html("p", { class: "muted" });
  const element = html(
    "div",
    {},
    html("a", { class: "back", href: FLEET }, icon("back"), "All displays"),
    html(
      "div",
      { class: "view-header" },
      html("div", {}, html("div", { class: "title" }, heading, badge.element), summary),
      html("div", { class: "buttons" }, ...buttons),
    ),
  );

  /**
   * @param {Display | Group} item
   * @param {string} words
   */
  function show(item, words) {
    setText(heading, item.name);
    setText(summary, words);
    badge.show(item);
  }
  return { element, show };
}
