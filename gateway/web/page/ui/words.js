// Puts values into words.

/**
 * @param {number} number
 * @param {string} [unit]
 */
export function quantity(number, unit) {
  const digits = String(Math.round(number * 10) / 10);
  return unit ? `${digits}\u00a0${unit}` : digits;
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function count(number, noun) {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/**
 * In lower case, too.
 * @param {string} text
 */
export function withoutAccents(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** @param {number} time */
export function clockTime(time) {
  return new Date(time).toLocaleTimeString([], { hour: "2-digit", minute: "2-digit" });
}

/**
 * Any value as text, in the form that the gateway takes back.
 * @param {unknown} value
 */
export function plainText(value) {
  if (value == null) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/**
 * Any value, for reading.
 * @param {unknown} value
 * @param {string} [unit]
 */
export function valueWords(value, unit) {
  if (value == null) return "Unknown";
  if (value === "ON") return "On";
  if (value === "OFF") return "Off";
  if (typeof value === "number") return quantity(value, unit);
  return plainText(value);
}

/**
 * The parts that are known, in one line.
 * @param {unknown[]} parts
 */
export function joined(...parts) {
  return parts.filter(Boolean).join(" · ");
}

const PLAIN_OPENING = /^(the|an?|no|not|nothing|there|this|that|it|its|cannot|only|nobody|connection) /;

/**
 * A message of the gateway, or an error's, as a sentence. A first word that may be a name or a path keeps its case.
 * @param {unknown} cause
 */
export function causeWords(cause) {
  const message = cause instanceof Error ? cause.message : String(cause);
  const text = PLAIN_OPENING.test(message) ? message.charAt(0).toUpperCase() + message.slice(1) : message;
  return /[.?!]$/.test(text) ? text : `${text}.`;
}
