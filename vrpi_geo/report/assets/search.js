// The search for a site, a depot or a truck. Its results are buttons like the other rows of the panel.

import { all, closest, element, one } from "./dom.js";

const MOST_RESULTS = 8;
/** Letters that Unicode does not split into a plain letter and an accent. */
const PLAIN_LETTERS = new Map(Object.entries({ ı: "i", ł: "l", ø: "o", đ: "d", ß: "ss", æ: "ae", œ: "oe" }));

/**
 * @typedef {object} Entry
 * @property {"place" | "truck"} kind The data attribute that its button gets.
 * @property {number} index
 * @property {string} name
 * @property {string} id
 * @property {string} note What it is, in a word or two.
 */

/**
 * Text in small letters with no accents, so that "sao" finds "São".
 * @param {string} text
 */
export function plain(text) {
  const letters = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return [...letters].map((letter) => PLAIN_LETTERS.get(letter) ?? letter).join("");
}

/**
 * The entries that hold every word of the query. Whole names come first, then whole words, then other matches.
 * @param {Entry[]} entries
 * @param {string} query
 */
function matches(entries, query) {
  const words = plain(query).split(/\s+/).filter(Boolean);
  if (!words.length) return [];
  const phrase = words.join(" ");
  return entries
    .map((entry) => ({ entry, names: [plain(entry.name), plain(entry.id)] }))
    .filter(({ names }) => words.every((word) => names.some((name) => name.includes(word))))
    .map(({ entry, names }) => {
      const tests = [
        names[0] === phrase,
        names[1] === phrase,
        ` ${names[0]} `.includes(` ${phrase} `),
        names[0].startsWith(phrase),
        true,
      ];
      return { entry, rank: tests.indexOf(true) };
    })
    .sort((one, other) => one.rank - other.rank)
    .map(({ entry }) => entry);
}

/** @param {Entry} entry */
function resultRow({ kind, index, name, note }) {
  const button = element("button", "row");
  button.dataset[kind] = String(index);
  button.append(element("span", "what", name), element("span", "aside", note));
  return button;
}

/**
 * Make the field `#search` work, in this panel and in any that replaces its content.
 * @param {() => Entry[]} entries
 */
export function installSearch(entries) {
  const panel = one("#panel");
  panel.addEventListener("input", ({ target }) => {
    if (!(target instanceof HTMLInputElement) || target.id !== "search") return;
    const found = matches(entries(), target.value);
    one("#results").replaceChildren(...found.slice(0, MOST_RESULTS).map(resultRow));
    const more = found.length > MOST_RESULTS ? `${found.length - MOST_RESULTS} more match. Type more of the name.` : "";
    one("#found").textContent = found.length || !target.value.trim() ? more : "No site or truck has that name.";
  });
  panel.addEventListener("keydown", (event) => {
    const stops = all("#search, #results button");
    const at = stops.indexOf(/** @type {HTMLElement} */ (closest(event, "input, button")));
    if (at < 0) return;
    if (event.key === "Enter" && at === 0) stops[1]?.click();
    else if (event.key === "ArrowDown") stops[at + 1]?.focus();
    else if (event.key === "ArrowUp") stops[at - 1]?.focus();
    else return;
    event.preventDefault();
  });
}
