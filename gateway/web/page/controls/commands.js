// Sends the commands of one display or group.

/** @import {Collection, Property, Result} from "../client/types.js" */
import { setValues } from "../client/requests.js";
import { causeWords } from "../ui/words.js";

/**
 * @param {Collection} collection
 * @param {string} key
 * @param {(result: Result) => void} onOtherResult For a property that went along with another.
 */
export function commander(collection, key, onOtherResult) {
  // Settings that cannot be read, and that share a command, must all be named in their first write. The gateway
  // refuses each by itself, so they are kept and go along with the next.
  /** @type {Map<string, unknown>} */
  const refused = new Map();

  /**
   * @param {Record<string, unknown>} values
   * @returns {Promise<Result[]>}
   */
  function run(values) {
    return setValues(collection, key, values).catch((error) =>
      Object.keys(values).map((property) => ({ property, status: "error", message: causeWords(error) })),
    );
  }

  /**
   * It does not throw: a request that fails becomes a result.
   * @param {string} name
   * @param {Property} property
   * @param {unknown} value
   * @returns {Promise<Result>}
   */
  return async function command(name, property, value) {
    const blind = property.access === "write" && property.type !== "action";
    const values = { ...(blind && Object.fromEntries(refused)), [name]: value };
    const results = await run(values);
    for (const result of results) {
      const other = result.property ?? name;
      if (blind && result.error === "invalid_value") refused.set(other, values[other]);
      else refused.delete(other);
      if (other !== name) onOtherResult(result);
    }
    const own = results.find((result) => (result.property ?? name) === name);
    return own ?? { property: name, status: "error", message: "The gateway gave no result." };
  };
}
