// The tab with the table of sites.

import { plain } from "../../../report/assets/search.js";
import { button, h, inputOf } from "../build.js";
import { setting } from "../fields.js";
import { grid } from "../grid.js";
import { needsHere } from "./needs.js";

/** So many rows are shown at first. Thousands of fields would make the page slow. */
const PAGE = 100;
const look = { query: "", most: PAGE };

/** @param {App} app */
export function sitesTab(app) {
  const { store } = app;
  const { sites, siteNotes, places, values } = store.state;
  const top = [h("h1", {}, "Sites"), needsHere(app, "sites")];
  if (!sites) return top;
  const { columns, rows } = sites;
  const query = plain(look.query.trim());
  const found = [...rows.keys()].filter((row) => plain(`${rows[row].id} ${rows[row].name}`).includes(query));
  const shown = found.slice(0, look.most);
  const change = (/** @type {Partial<typeof look>} */ news) => Object.assign(look, news) && store.changed();
  const oninput = (/** @type {Event} */ event) => change({ query: inputOf(event).value, most: PAGE });
  const depots = [["", "Choose one"], ...rows.map(({ id, name }) => [id, name || id])];
  const asksDepot = rows.length > 0 && (Boolean(values.depot) || !places.some(({ depot }) => depot));
  return [
    top,
    h(
      "div",
      { id: "site-notes" },
      siteNotes.map((note) => h("p", { class: "notice" }, note)),
    ),
    asksDepot && setting(store, "depot", { label: "Where do the trucks start?", options: depots, help: "" }),
    h(
      "p",
      { class: "aside" },
      "Type in a cell, or paste cells from a spreadsheet. If you copy the headings too, rows are matched by id or name. ",
      "Write hours as 08:00. In a shortage, a site with a higher priority counts more. Your own file is not changed.",
    ),
    h("input", {
      id: "find-site",
      type: "search",
      value: look.query,
      placeholder: "Find a site",
      "aria-label": "Find a site",
      oninput,
    }),
    grid(store, { name: "sites", noun: "site", columns, rows, shown, searched: Boolean(query) }),
    found.length > shown.length &&
      h(
        "div",
        { class: "item" },
        h("p", {}, `This shows ${shown.length} of ${found.length} sites.`),
        button("Show more", () => change({ most: 2 * look.most })),
      ),
  ];
}
