// Asks for the token.

import { getSession, logIn } from "../client/requests.js";
import { html } from "../ui/dom.js";
import { field, form } from "../ui/forms.js";
import { viewHeading } from "../ui/layout.js";

/** @param {() => void} onLoggedIn */
export function loginPage(onLoggedIn) {
  const token = html("input", { type: "password", required: true, autocomplete: "current-password" });

  async function submit() {
    await logIn(token.value.trim());
    if (!(await getSession()).logged_in) throw new Error("The token is right, but this browser refuses the cookie.");
    onLoggedIn();
  }

  const content = form({
    fields: [field("Token", token, "It is http.token in the gateway's configuration, or the line in http.token_file.")],
    button: html("button", { type: "submit", class: "primary" }, "Log in"),
    submit,
  });
  const logo = html("img", { src: "logo.svg", alt: "", width: 44, height: 44 });
  return html("main", { class: "login" }, html("div", { class: "panel" }, logo, viewHeading("sicp2mqtt"), content));
}
