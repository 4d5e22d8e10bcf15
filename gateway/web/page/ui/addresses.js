// The page's own addresses. They are fragments, so the gateway and any proxy see only one.

/** @import {Collection} from "../client/types.js" */

export const FLEET = "#/";
export const FIND = "#/find";

/**
 * @param {Collection} collection
 * @param {string} key
 */
export function addressOf(collection, key) {
  return `#/${collection}/${encodeURIComponent(key)}`;
}

/**
 * @param {string} address
 * @returns {{view: "fleet" | "find"} | {view: Collection, key: string}}
 */
export function parseAddress(address) {
  const [, view, key] = address.split("/");
  if ((view === "displays" || view === "groups") && key) {
    try {
      return { view, key: decodeURIComponent(key) };
    } catch {
      return { view, key };
    }
  }
  return { view: view === "find" ? "find" : "fleet" };
}
