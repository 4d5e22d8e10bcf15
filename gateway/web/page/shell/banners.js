// Says so, above every view, when the gateway or its broker is away.

/** @import {Model} from "../client/model.js" */
import { html } from "../ui/dom.js";
import { notice } from "../ui/notices.js";
import { causeWords } from "../ui/words.js";

const GATEWAY_AWAY = {
  title: "No connection to the gateway.",
  text: "What you see may be out of date. The page keeps trying.",
};

/** @param {Model} model */
function brokerAway({ gateway, stream }) {
  if (stream !== "live" || !gateway?.broker.error) return null;
  const consequence = "You can still control the displays here, but not through MQTT or Home Assistant.";
  return {
    title: `No connection to the broker at ${gateway.broker.server}.`,
    text: `${causeWords(gateway.broker.error)} ${consequence}`,
  };
}

/**
 * @param {Model} model
 * @param {AbortSignal} closed
 */
export function banners(model, closed) {
  const gateway = notice("error");
  const broker = notice("warning");
  const element = html("div", { class: "banners" }, gateway.element, broker.element);
  model.watch(() => {
    gateway.show(model.stream === "lost" ? GATEWAY_AWAY : null);
    broker.show(brokerAway(model));
    element.dataset.stream = model.stream;
  }, closed);
  return element;
}
