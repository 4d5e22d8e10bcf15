// What the page knows of the gateway. The event stream writes it, and the views watch it.

/** @import {Display, Gateway, Group, Scan} from "./types.js" */

/**
 * @template Item
 * @param {Map<string, Item>} items
 * @param {string[]} keys
 * @returns {Item[]}
 */
function inOrder(items, keys) {
  return keys.flatMap((key) => items.get(key) ?? []);
}

export class Model {
  /** @type {Gateway | null} */
  gateway = null;
  /** @type {Scan | null} */
  scan = null;
  /** @type {Map<string, Display>} An object is replaced when it changes, and never altered. */
  displays = new Map();
  /** @type {Map<string, Group>} */
  groups = new Map();
  /** @type {"connecting" | "live" | "lost"} */
  stream = "connecting";
  /** How many streams have delivered the whole state. */
  syncs = 0;

  /** @type {{displays: string[], groups: string[]}} */
  #keys = { displays: [], groups: [] };
  /** @type {Set<() => void>} */
  #watchers = new Set();
  #drawPending = false;

  allDisplays() {
    return inOrder(this.displays, this.#keys.displays);
  }

  allGroups() {
    return inOrder(this.groups, this.#keys.groups);
  }

  /** @param {Display} display One that has just been added, and whose events may still be on their way. */
  add(display) {
    if (!this.#keys.displays.includes(display.key)) this.#keys.displays.push(display.key);
    if (!this.displays.has(display.key)) this.displays.set(display.key, display);
    this.changed();
  }

  /** @param {{displays: string[], groups: string[]}} keys All that exist, in the configuration's order. */
  keepOnly(keys) {
    this.#keys = keys;
    this.displays = new Map(this.allDisplays().map((display) => [display.key, display]));
    this.groups = new Map(this.allGroups().map((group) => [group.key, group]));
  }

  /**
   * Calls `draw` now, and after changes, until `closed`.
   * @param {() => void} draw
   * @param {AbortSignal} closed
   */
  watch(draw, closed) {
    this.#watchers.add(draw);
    closed.addEventListener("abort", () => this.#watchers.delete(draw));
    draw();
  }

  /** However many events arrive, the watchers draw once for each picture of the screen. */
  changed() {
    if (this.#drawPending) return;
    this.#drawPending = true;
    requestAnimationFrame(() => {
      this.#drawPending = false;
      for (const draw of this.#watchers) draw();
    });
  }
}
