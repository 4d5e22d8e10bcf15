// The bar above every view: where to go, and whether the broker is there.

/** @import {Model} from "../client/model.js" */
import { logOut } from "../client/requests.js";
import { FIND, FLEET, parseAddress } from "../ui/addresses.js";
import { html, setText } from "../ui/dom.js";
import { failureToast } from "../ui/notices.js";
import { causeWords } from "../ui/words.js";

/** @param {AbortSignal} closed */
function navigation(closed) {
  const fleet = html("a", { href: FLEET }, "Displays");
  const find = html("a", { href: FIND }, "Find displays");
  function markCurrent() {
    const finding = parseAddress(location.hash).view === "find";
    fleet.setAttribute("aria-current", String(!finding));
    find.setAttribute("aria-current", String(finding));
  }
  window.addEventListener("hashchange", markCurrent, { signal: closed });
  markCurrent();
  return html("nav", { "aria-label": "Main" }, fleet, find);
}

/**
 * @param {Model} model
 * @param {(() => void) | null} onLoggedOut Null if the gateway has no login.
 * @param {AbortSignal} closed
 */
export function topBar(model, onLoggedOut, closed) {
  const version = html("span", { class: "version" });
  const broker = html("span", { class: "broker" });
  model.watch(() => {
    const gateway = model.stream === "live" ? model.gateway : null;
    broker.hidden = !gateway;
    if (!gateway) return;
    setText(version, gateway.version);
    setText(broker, gateway.broker.connected ? "Broker connected" : "Broker away");
    broker.dataset.status = gateway.broker.connected ? "on" : "offline";
    broker.title = gateway.broker.server;
  }, closed);

  const leave = () => logOut().then(onLoggedOut, (error) => failureToast(causeWords(error)));
  const logo = html("img", { src: "logo.svg", alt: "", width: 28, height: 28 });
  return html(
    "header",
    { class: "top-bar" },
    html("div", { class: "brand" }, logo, html("strong", {}, "sicp2mqtt"), version),
    navigation(closed),
    broker,
    onLoggedOut && html("button", { type: "button", class: "quiet", onclick: leave }, "Log out"),
  );
}
