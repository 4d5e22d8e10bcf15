// Keeps the model up to date from the event stream, and connects again when that breaks.

/** @import {Model} from "./model.js" */
import { getSession } from "./requests.js";

const RETRY_MS = 2000;
// The gateway sends a ping when it has nothing to say. A cut cable shows as silence, and not as an error.
const SILENCE_MS = 50_000;

/**
 * @param {Model} model
 * @returns {Record<string, (data: any) => void>}
 */
function eventHandlers(model) {
  return {
    ping() {},
    keys: (keys) => model.keepOnly(keys),
    display: (display) => model.displays.set(display.key, display),
    group: (group) => model.groups.set(group.key, group),
    gateway(gateway) {
      model.gateway = gateway;
    },
    scan(scan) {
      model.scan = scan;
    },
    synced() {
      model.stream = "live";
      model.syncs++;
    },
  };
}

/**
 * @param {Model} model
 * @param {() => void} onLoggedOut
 * @param {AbortSignal} closed
 */
export function followEvents(model, onLoggedOut, closed) {
  /** @type {EventSource | null} */
  let source = null;
  let timer = 0;

  /**
   * @param {number} delayMs
   * @param {() => void} action
   */
  function unlessHeardWithin(delayMs, action) {
    clearTimeout(timer);
    timer = setTimeout(action, delayMs);
  }

  function disconnect() {
    source?.close();
    source = null;
    clearTimeout(timer);
  }

  function connect() {
    disconnect();
    if (closed.aborted || document.hidden) return;
    source = new EventSource("api/events");
    source.addEventListener("error", lose);
    unlessHeardWithin(SILENCE_MS, lose);
    for (const [name, handle] of Object.entries(eventHandlers(model))) {
      source.addEventListener(name, (event) => {
        unlessHeardWithin(SILENCE_MS, lose);
        handle(JSON.parse(event.data));
        model.changed();
      });
    }
  }

  // An EventSource does not tell why it failed. The session tells a login that has ended from a gateway that is away.
  async function lose() {
    disconnect();
    model.stream = "lost";
    model.changed();
    const session = await getSession().catch(() => null);
    if (closed.aborted || source) return;
    if (session?.logged_in === false) onLoggedOut();
    else unlessHeardWithin(RETRY_MS, session ? connect : lose);
  }

  // A browser has six connections to a host for all of its tabs, so a tab in the background gives up its stream.
  document.addEventListener("visibilitychange", connect, { signal: closed });
  closed.addEventListener("abort", disconnect);
  connect();
}
