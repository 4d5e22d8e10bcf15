// Shows the view that the address names.

/** @import {Model} from "../client/model.js" */
import { displayView } from "../display/display_view.js";
import { groupView } from "../display/group_view.js";
import { fleetView } from "../fleet/fleet_view.js";
import { welcomeView } from "../fleet/welcome_view.js";
import { findView } from "../setup/find_view.js";
import { FLEET, parseAddress } from "../ui/addresses.js";
import { fill, html } from "../ui/dom.js";
import { viewHeading } from "../ui/layout.js";

/** @typedef {{name: string, title: string, make: (closed: AbortSignal) => HTMLElement}} View */

/** @param {string} key */
function missingView(key) {
  const words = html("p", {}, `The gateway has no display or group with the key “${key}”.`);
  const back = html("a", { class: "button", href: FLEET }, "All displays");
  return html("div", { class: "empty" }, viewHeading("Not found"), words, back);
}

/**
 * A view stays open for as long as its name is the same.
 * @param {Model} model
 * @returns {View}
 */
function chooseView(model) {
  if (model.syncs === 0) return { name: "loading", title: "Loading", make: () => html("div") };

  const address = parseAddress(location.hash);
  if ("key" in address) {
    const { view, key } = address;
    const item = model[view].get(key);
    if (!item) return { name: `missing/${key}`, title: "Not found", make: () => missingView(key) };
    const make = view === "displays" ? displayView : groupView;
    return { name: `${view}/${key}`, title: item.name, make: (closed) => make(model, key, closed) };
  }
  if (address.view === "find")
    return { name: "find", title: "Find displays", make: (closed) => findView(model, closed) };
  if (model.displays.size === 0) return { name: "welcome", title: "Welcome", make: welcomeView };
  return { name: "fleet", title: "Displays", make: (closed) => fleetView(model, closed) };
}

/**
 * @param {Model} model
 * @param {AbortSignal} closed
 */
export function router(model, closed) {
  const element = html("div", { class: "view" });
  let current = { name: "", lifetime: new AbortController() };
  let fleetScroll = 0;

  function route() {
    const view = chooseView(model);
    const title = `${view.title} · sicp2mqtt`;
    if (document.title !== title) document.title = title;
    if (view.name === current.name) return;

    const isFirst = ["", "loading"].includes(current.name);
    if (current.name === "fleet") fleetScroll = window.scrollY;
    current.lifetime.abort();
    current = { name: view.name, lifetime: new AbortController() };
    fill(element, view.make(current.lifetime.signal));
    window.scrollTo(0, view.name === "fleet" ? fleetScroll : 0);
    if (!isFirst) element.querySelector("h1")?.focus({ preventScroll: true });
  }

  history.scrollRestoration = "manual";
  window.addEventListener("hashchange", route, { signal: closed });
  closed.addEventListener("abort", () => current.lifetime.abort());
  model.watch(route, closed);
  return element;
}
