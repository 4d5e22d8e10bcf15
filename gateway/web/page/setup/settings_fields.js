// The fields for a display's settings, for adding and for editing.

/** @import {Model} from "../client/model.js" */
/** @import {Settings} from "../client/types.js" */
import { html, uniqueId } from "../ui/dom.js";
import { exactInput, field, select } from "../ui/forms.js";
import { plainText, withoutAccents } from "../ui/words.js";

export const BAUD_RATES = ["1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200"];
const KEY_LENGTH_MAX = 56;

/**
 * A key that is easy to type in a topic, and that no display or group has.
 * @param {string} name
 * @param {Model} model
 */
function keyFor(name, model) {
  const words = withoutAccents(name).match(/[a-z0-9]+/g) ?? ["display"];
  const stem = words.join("_").slice(0, KEY_LENGTH_MAX);
  const taken = new Set(["bridge", ...model.displays.keys(), ...model.groups.keys()].map((key) => key.toLowerCase()));
  let key = stem;
  for (let number = 2; taken.has(key); number++) key = `${stem}_${number}`;
  return key;
}

/** @param {Settings["sources"]} sources */
function sourceLines(sources) {
  if (!sources || Array.isArray(sources)) return sources?.join("\n") ?? "";
  return Object.entries(sources)
    .map(([input, name]) => (name === input ? input : `${input} = ${name}`))
    .join("\n");
}

/**
 * @param {string} text
 * @returns {Settings["sources"]}
 */
function parseSources(text) {
  const lines = text.split("\n").filter((line) => line.trim());
  if (lines.length === 0) return null;
  if (!text.includes("=")) return lines.map((line) => line.trim());
  return Object.fromEntries(
    lines.map((line) => {
      const [input = "", ...name] = line.split("=");
      return [input.trim(), name.join("=").trim() || input.trim()];
    }),
  );
}

/**
 * @param {Model} model
 * @param {Settings} saved What the fields start with. Settings without a field are kept.
 * @param {boolean} isNew
 */
export function settingsFields(model, saved, isNew) {
  const areas = new Set(model.allDisplays().flatMap((display) => display.area ?? []));
  const areaList = html("datalist", { id: uniqueId() }, ...[...areas].map((value) => html("option", { value })));
  const dialects = new Set([...(model.gateway?.dialects ?? []), ...(saved.dialect ? [saved.dialect] : [])]);
  const inputs = {
    name: html("input", { type: "text", required: isNew, autocomplete: "off" }),
    area: html("input", { type: "text", list: areaList.id, autocomplete: "off" }),
    key: exactInput({ required: true, readonly: !isNew }),
    link: exactInput({ required: true }),
    id: html("input", { type: "number", min: 1, max: 255, placeholder: "1" }),
    baud: select(BAUD_RATES, "Default"),
    dialect: select([...dialects], "Detect it"),
    timeout: exactInput({ placeholder: "Default" }),
    start_timeout: exactInput({ placeholder: "Default" }),
    mac: exactInput(),
  };
  const names = /** @type {(keyof typeof inputs)[]} */ (Object.keys(inputs));
  for (const name of names) inputs[name].value = plainText(saved[name]);
  const sources = html("textarea", { rows: 3, spellcheck: "false", placeholder: "All" }, sourceLines(saved.sources));

  let keyFollowsName = isNew;
  inputs.key.addEventListener("input", () => {
    keyFollowsName = inputs.key.value === "";
  });
  inputs.name.addEventListener("input", () => {
    if (keyFollowsName) inputs.key.value = keyFor(inputs.name.value, model);
  });

  const pair = (/** @type {HTMLElement[]} */ ...fields) => html("div", { class: "pair" }, ...fields);
  const fields = [
    pair(field("Name", inputs.name), field("Area", inputs.area)),
    areaList,
    field("Key", inputs.key, "Its MQTT topic, and its identity in Home Assistant. It cannot be changed later."),
    pair(field("Link", inputs.link, "A serial port, or an address on your network."), field("Monitor id", inputs.id)),
    html(
      "details",
      { class: "more" },
      html("summary", {}, "More settings"),
      pair(field("Dialect", inputs.dialect), field("Baud rate", inputs.baud)),
      pair(
        field("Reply time-out", inputs.timeout, "Such as 500ms."),
        field("Start time-out", inputs.start_timeout, "Such as 2min."),
      ),
      field("MAC address", inputs.mac, "Turns on Wake-on-LAN."),
      field("Sources", sources, "The inputs to offer, one on each line. To rename one, write: HDMI 1 = Player"),
    ),
  ];

  /** @returns {Settings & {key: string}} */
  function read() {
    const texts = Object.fromEntries(names.map((name) => [name, inputs[name].value.trim() || null]));
    return {
      ...saved,
      ...texts,
      key: inputs.key.value.trim(),
      id: Number(inputs.id.value) || null,
      baud: Number(inputs.baud.value) || null,
      sources: parseSources(sources.value),
    };
  }
  return { fields, read };
}
