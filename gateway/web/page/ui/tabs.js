// Tabs, which the arrow keys move between.

import { html, uniqueId } from "./dom.js";

/**
 * Call `refresh` when a page's `offered` may have changed.
 * @param {string} label
 * @param {{title: string, content: HTMLElement, offered?: () => boolean}[]} pages
 */
export function tabs(label, pages) {
  const parts = pages.map(({ title, content, offered = () => true }) => {
    const id = uniqueId();
    return {
      offered,
      tab: html("button", { type: "button", role: "tab", id, "aria-controls": `${id}-panel` }, title),
      panel: html("div", { role: "tabpanel", id: `${id}-panel`, "aria-labelledby": id }, content),
    };
  });
  let chosen = parts[0];

  /** @param {typeof chosen} wanted */
  function choose(wanted) {
    chosen = wanted?.offered() ? wanted : parts[0];
    for (const part of parts) {
      part.tab.hidden = !part.offered();
      part.tab.setAttribute("aria-selected", String(part === chosen));
      part.tab.tabIndex = part === chosen ? 0 : -1;
      part.panel.hidden = part !== chosen;
    }
  }

  for (const part of parts) part.tab.addEventListener("click", () => choose(part));
  const list = html("div", { class: "tabs", role: "tablist", "aria-label": label }, ...parts.map(({ tab }) => tab));
  list.addEventListener("keydown", (event) => {
    const shown = parts.filter((part) => !part.tab.hidden);
    const index = chosen ? shown.indexOf(chosen) : 0;
    const wanted = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
    if (wanted === undefined || event.altKey) return;
    event.preventDefault();
    choose(shown.at(wanted % shown.length));
    chosen?.tab.focus();
  });
  choose(chosen);
  return { element: html("div", {}, list, ...parts.map(({ panel }) => panel)), refresh: () => choose(chosen) };
}
