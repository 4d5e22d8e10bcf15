// Starts the page: the login if one is needed, then the console.

import { Model } from "./client/model.js";
import { getSession } from "./client/requests.js";
import { followEvents } from "./client/stream.js";
import { banners } from "./shell/banners.js";
import { loginPage } from "./shell/login.js";
import { router } from "./shell/router.js";
import { topBar } from "./shell/top_bar.js";
import { fill, html } from "./ui/dom.js";
import { notice, toasts } from "./ui/notices.js";
import { causeWords } from "./ui/words.js";

const RETRY_MS = 3000;

function showLogin() {
  document.title = "Log in · sicp2mqtt";
  fill(
    document.body,
    loginPage(() => showConsole(true)),
  );
  document.querySelector("input")?.focus();
}

/** @param {boolean} canLogOut */
function showConsole(canLogOut) {
  const model = new Model();
  const session = new AbortController();
  function onLoggedOut() {
    session.abort();
    showLogin();
  }
  const main = html("main", {}, banners(model, session.signal), router(model, session.signal));
  fill(document.body, topBar(model, canLogOut ? onLoggedOut : null, session.signal), main, toasts);
  followEvents(model, onLoggedOut, session.signal);
}

async function start() {
  try {
    const session = await getSession();
    if (session.logged_in) showConsole(session.login_required);
    else showLogin();
  } catch (error) {
    const failure = notice("error");
    failure.show({ title: "The console cannot start.", text: causeWords(error) });
    fill(document.body, html("main", {}, failure.element));
    setTimeout(start, RETRY_MS);
  }
}

start();
