// Adds, edits and removes the displays that the gateway keeps in its own file.

/** @import {Model} from "../client/model.js" */
/** @import {Settings} from "../client/types.js" */
import { addDisplay, editDisplay, getDetail, removeDisplay } from "../client/requests.js";
import { FLEET } from "../ui/addresses.js";
import { openDialog } from "../ui/dialog.js";
import { html } from "../ui/dom.js";
import { toast } from "../ui/notices.js";
import { settingsFields } from "./settings_fields.js";

/**
 * @param {Model} model
 * @param {Settings} known
 * @param {(key: string) => void} onAdded
 */
export function openAddDialog(model, known, onAdded) {
  const { fields, read } = settingsFields(model, known, true);
  async function submit() {
    const settings = read();
    model.add(await addDisplay(settings));
    toast(`${settings.name ?? settings.key} has been added.`);
    onAdded(settings.key);
  }
  openDialog({ title: "Add a display", fields, action: "Add display", submit });
}

/**
 * @param {Model} model
 * @param {string} key
 */
export async function openEditDialog(model, key) {
  const { settings } = await getDetail("displays", key);
  if (!settings) throw new Error("This display is now in the gateway's configuration. Edit it there.");
  const { fields, read } = settingsFields(model, { ...settings, key }, false);
  const submit = () => editDisplay(key, { ...read(), key }).then(() => toast("The settings have been saved."));
  openDialog({ title: "Edit the display", fields, action: "Save", submit });
}

/**
 * @param {string} key
 * @param {string} name
 */
export function openRemoveDialog(key, name) {
  async function submit() {
    await removeDisplay(key);
    toast(`${name} has been removed.`);
    location.hash = FLEET;
  }
  const words = "Its MQTT topics and its device in Home Assistant go with it. The display itself stays as it is.";
  openDialog({ title: `Remove ${name}?`, fields: [html("p", {}, words)], action: "Remove", danger: true, submit });
}
