// A modal dialog around a form.

/** @import {Child} from "./dom.js" */
import { html, uniqueId } from "./dom.js";
import { form } from "./forms.js";

/**
 * It closes once `submit` has succeeded, and when the user leaves the view.
 * @param {{title: string, fields: Child[], action: string, danger?: boolean, submit: () => Promise<unknown>}} parts
 */
export function openDialog({ title, fields, action, danger = false, submit }) {
  const id = uniqueId();
  const close = () => dialog.close();
  const content = form({
    fields,
    button: html("button", { type: "submit", class: danger ? "danger" : "primary" }, action),
    otherButtons: [html("button", { type: "button", onclick: close, autofocus: danger }, "Cancel")],
    submit: () => submit().then(close),
  });
  const dialog = html("dialog", { "aria-labelledby": id }, html("h2", { id }, title), content);
  window.addEventListener("hashchange", close);
  dialog.addEventListener("close", () => {
    window.removeEventListener("hashchange", close);
    dialog.remove();
  });
  document.body.append(dialog);
  dialog.showModal();
}
