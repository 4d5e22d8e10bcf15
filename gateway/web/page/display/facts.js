// What a display tells and cannot be set, and where it is connected.

/** @import {Display, Group, Property} from "../client/types.js" */
import { addressOf } from "../ui/addresses.js";
import { fill, html, whenChanged } from "../ui/dom.js";
import { panel } from "../ui/layout.js";
import { valueWords } from "../ui/words.js";

/** @typedef {[label: string, value: string | {key: string, name: string}[]]} Fact A value is text, or groups. */

/** @param {Fact} fact */
function factRow([label, value]) {
  const content =
    typeof value === "string"
      ? [value]
      : value.flatMap(({ key, name }, index) => [
          index > 0 && ", ",
          html("a", { href: addressOf("groups", key) }, name),
        ]);
  return html("div", {}, html("dt", {}, label), html("dd", {}, ...content));
}

/**
 * @param {Property} property
 * @param {unknown} value
 */
function reading({ type, unit }, value) {
  if (typeof value !== "string" || type === "switch") return valueWords(value, unit);
  return type === "list" ? value.replaceAll(",", ", ") : value;
}

export function facts() {
  const list = html("dl", { class: "facts" });
  const draw = whenChanged((/** @type {Fact[]} */ rows) => fill(list, ...rows.map(factRow)));

  /**
   * @param {Display} display
   * @param {Record<string, Property>} properties
   * @param {Group[]} groups
   */
  function show(display, properties, groups) {
    const own = groups.filter((group) => group.members.includes(display.key)).map(({ key, name }) => ({ key, name }));
    /** @type {Fact[]} */
    const rows = [
      ["Key", display.key],
      ["Link", display.link],
      ["Monitor id", String(display.id)],
      ["Dialect", display.dialect ?? "Not known until it is on"],
      ["Set up in", display.editable ? "This console" : "The configuration"],
    ];
    if (own.length > 0) rows.push(["Groups", own]);
    for (const [name, property] of Object.entries(properties)) {
      if (property.access === "read") rows.push([property.label, reading(property, display.state[name])]);
    }
    draw(rows);
  }
  return { element: panel("Details", list), show };
}
