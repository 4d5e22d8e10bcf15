// Keeps the description of one display or group up to date. Events carry only its revision.

/** @import {Model} from "./model.js" */
/** @import {Collection, Detail} from "./types.js" */
import { getDetail } from "./requests.js";

const RETRY_MS = 3000;

/**
 * @param {Model} model
 * @param {{collection: Collection, key: string}} owner
 * @param {(detail: Detail) => void} onDetail
 * @param {AbortSignal} closed
 */
export function followDetail(model, { collection, key }, onDetail, closed) {
  let loaded = "";
  let loading = false;

  async function load() {
    const item = model[collection].get(key);
    // A gateway that has restarted may count its revisions anew.
    const wanted = `${model.syncs} ${item?.revision}`;
    if (!item || loading || wanted === loaded || closed.aborted || model.stream !== "live") return;
    loading = true;
    const detail = await getDetail(collection, key).catch(() => null);
    loading = false;
    if (detail && !closed.aborted) {
      loaded = wanted;
      onDetail(detail);
    }
    setTimeout(load, detail ? 0 : RETRY_MS);
  }
  model.watch(load, closed);
}
