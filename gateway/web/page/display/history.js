// The last hour of a display's temperature and reply time.

/** @import {History} from "../client/types.js" */
import { getHistory } from "../client/requests.js";
import { panel } from "../ui/layout.js";
import { notice } from "../ui/notices.js";
import { plot } from "../ui/plot.js";
import { poll } from "../ui/poll.js";
import { causeWords } from "../ui/words.js";

const REFRESH_MS = 10_000;

/**
 * @param {History} history
 * @param {(number | null)[]} values
 */
function pointsOf({ end, interval_s }, values) {
  return values.map((value, index) => ({ time: end - 1000 * interval_s * (values.length - 1 - index), value }));
}

/**
 * @param {string} key
 * @param {AbortSignal} closed
 */
export function historyPanel(key, closed) {
  const temperature = plot({ title: "Temperature", unit: "°C" });
  const replyTime = plot({ title: "Reply time", unit: "ms", fromZero: true });
  const failure = notice("warning");

  async function refresh() {
    try {
      const history = await getHistory(key);
      temperature.show(pointsOf(history, history.temperature), history.end);
      replyTime.show(pointsOf(history, history.reply_ms), history.end);
      failure.show(null);
    } catch (error) {
      failure.show({ text: causeWords(error) });
    }
  }
  poll(refresh, REFRESH_MS, closed);
  return panel("Last hour", failure.element, temperature.element, replyTime.element);
}
