// The tab of trucks, their working day and the goods.

import { h } from "../build.js";
import { field, setting } from "../fields.js";
import { grid } from "../grid.js";
import { needsHere } from "./needs.js";

/** The columns that are always shown. The others appear when they hold something, or when they are asked for. */
const TITLES = {
  fleet: { name: "Kind of truck", vehicles: "How many", capacity: "One carries", truck_weight: "Its weight in tonnes" },
  goods: {
    name: "Good",
    column: "Column of the site list",
    factor: "Multiply by",
    unit: "Unit",
    weight: "Weight of one",
    supply: "Stock",
  },
};
const HINTS = /** @type {Texts} */ ({ vehicles: "No limit", supply: "No limit", whole_units: "no" });
const look = { allColumns: false };

/** @param {App} app */
export function trucksTab(app) {
  const { store } = app;
  const { goods, values } = store.state;
  const minutes = (/** @type {string} */ key, /** @type {string} */ label, hint = "0") =>
    setting(store, key, { label, unit: "minutes", hint, help: "" });
  const showAll = (/** @type {string} */ on) => Object.assign(look, { allColumns: on === "true" }) && store.changed();
  return [
    h("h1", {}, "Trucks and goods"),
    needsHere(app, "trucks"),
    h(
      "p",
      { class: "aside" },
      `Give one row to each kind of truck. Count its load in the same unit as the demand${values.unit ? ` (${values.unit})` : ""}.`,
    ),
    table(store, "fleet", "kind of truck"),
    h("h2", {}, "The working day"),
    h(
      "div",
      { class: "columns-of-fields" },
      setting(store, "shift", { label: "Working hours", hint: "Such as 07:00-17:00", help: "" }),
      setting(store, "trips", { label: "Trips for each truck", unit: "at most", help: "" }),
      minutes("reload_time", "Loading between trips"),
      minutes("service_time", "Time at each stop"),
      minutes("max_duration", "Longest trip", "No limit"),
    ),
    h("h2", {}, "Goods"),
    h(
      "div",
      { class: "columns-of-fields" },
      setting(store, "unit", { label: goods.length ? "Unit of weight" : "Unit", hint: "Such as kg or kits", help: "" }),
      setting(store, "supply", { label: "Stock in all", hint: "No limit", help: "" }),
      setting(store, "whole_units", { label: "Load whole units only", help: "" }),
    ),
    h(
      "p",
      { class: "aside" },
      "To send several goods, such as water and tents, name them here. Each gets a column in the tab Sites.",
    ),
    table(store, "goods", "good"),
    field({ id: "all-columns", label: "Show all columns", tick: true, value: String(look.allColumns), save: showAll }),
  ];
}

/**
 * @param {App["store"]} store
 * @param {"fleet" | "goods"} name
 * @param {string} noun
 */
function table(store, name, noun) {
  const [schema, rows, titles] = [store.forms.fields[name], store.state[name], /** @type {Texts} */ (TITLES[name])];
  const others = Object.keys(schema).filter((key) => look.allColumns || rows.some((row) => row[key]));
  const columns = [...new Set([...Object.keys(titles), ...others])].map((key) => {
    const { help, kind, default: usual } = schema[key];
    const title = titles[key] ?? key[0].toUpperCase() + key.slice(1).replaceAll("_", " ");
    return { key, title, help, numeric: kind === "number", hint: HINTS[key] ?? usual };
  });
  return grid(store, { name, noun, columns, rows });
}
