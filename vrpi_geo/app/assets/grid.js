// A table whose cells can be typed into, or pasted from a spreadsheet. Its last row is empty, and adds one.

import { button, h, inputOf } from "./build.js";
import { faultNote } from "./fields.js";
import { cellsOf, placed } from "./pasting.js";
import { refusalIn } from "./server.js";

/**
 * @typedef {object} Table
 * @property {"sites" | "fleet" | "goods"} name
 * @property {Column[]} columns
 * @property {Texts[]} rows
 * @property {string} noun What one row is.
 * @property {number[]} [shown] The rows in sight, where those are not all.
 * @property {boolean} [searched] Whether a search has chosen them.
 */

/**
 * @param {App["store"]} store
 * @param {Table} table
 */
export function grid(store, table) {
  const { name, columns, rows, noun } = table;
  const order = [...(table.shown ?? rows.keys()), rows.length];
  const head = columns.map(({ title, help }) => h("th", { scope: "col", title: help }, h("bdi", {}, title)));
  const body = order.flatMap((row) => {
    const label = row < rows.length ? rows[row].name || `${noun} ${row + 1}` : `a new ${noun}`;
    const cells = columns.map((column) => h("td", {}, cell(store, table, order, row, column, label)));
    const remove = () => store.edit({ do: "remove", table: name, row });
    const cross = row < rows.length && button("×", remove, { "aria-label": `Remove ${label}`, class: "cross" });
    const faults = columns.map(({ key, title }) => [title, store.faults.get(idOf(name, row, key))]);
    const notes = faults.filter(([, words]) => words).map(([title, words]) => faultNote(`${title}: ${words}`));
    return [
      h("tr", { id: `${name}-row-${row}` }, cells, h("td", {}, cross)),
      notes.length > 0 && h("tr", { id: `${name}-fault-${row}` }, h("td", { colspan: columns.length + 1 }, notes)),
    ];
  });
  const whole = h("table", {}, h("thead", {}, h("tr", {}, head, h("td"))), h("tbody", {}, body));
  return h("div", { class: "grid", id: `${name}-grid` }, whole);
}

/**
 * @param {string} table
 * @param {number} row
 * @param {string} key
 */
function idOf(table, row, key) {
  return `${table}-${row}-${key}`;
}

/**
 * @param {App["store"]} store
 * @param {Table} table
 * @param {number[]} order The rows in sight.
 * @param {number} row
 * @param {Column} column
 * @param {string} label
 */
function cell(store, table, order, row, column, label) {
  const id = idOf(table.name, row, column.key);
  const isNew = row === table.rows.length;
  return h("input", {
    id,
    value: table.rows[row]?.[column.key] ?? "",
    placeholder: isNew ? column.key === "name" && `Add a ${table.noun}` : column.hint,
    class: column.numeric ? "figure" : column.key === "name" && "wide",
    autocomplete: "off",
    dir: "auto",
    "data-key": column.key,
    "aria-label": `${column.title} of ${label}`,
    "aria-invalid": Boolean(store.faults.get(id)) && "true",
    "data-unsaved": store.faults.has(id),
    onchange: (event) => {
      // A cell that was refused goes along, since it may only have lacked this one.
      const inputs = [...(inputOf(event).closest("tr")?.querySelectorAll("input") ?? [])];
      const typed = inputs.filter((input) => input === event.target || input.hasAttribute("data-unsaved"));
      save(store, table, { [row]: Object.fromEntries(typed.map((input) => [input.dataset.key, input.value])) }, row);
    },
    onkeydown: (event) => {
      const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (event.key === "Escape") {
        inputOf(event).value = inputOf(event).defaultValue;
        store.faults.delete(id);
        store.changed();
      }
      const next = step && document.getElementById(idOf(table.name, order[order.indexOf(row) + step], column.key));
      if (!(next instanceof HTMLInputElement)) return;
      event.preventDefault();
      next.focus();
      next.select();
    },
    onpaste: (event) => {
      const cells = cellsOf(event.clipboardData?.getData("text/plain") ?? "");
      if (cells.flat().length < 2) return;
      event.preventDefault();
      const rows = table.searched ? order.slice(order.indexOf(row), -1) : null;
      try {
        save(store, table, placed(cells, table, { column: table.columns.indexOf(column), row, rows }), null);
      } catch (error) {
        store.say(refusalIn(error).message, true);
      }
    },
  });
}

/**
 * @param {App["store"]} store
 * @param {Table} table
 * @param {Record<number, Texts>} rows
 * @param {number | null} typedRow Null for a paste, which is saved whole or not at all.
 */
async function save(store, { name, columns }, rows, typedRow) {
  const saved = await store.edit({ do: "cells", table: name, rows }, (refusal) => {
    const column = columns.find(({ key }) => key === refusal.field);
    if (typedRow === null) {
      const place = [refusal.row !== null && `row ${refusal.row + 1}`, column?.title].filter(Boolean).join(", ");
      refusal.message = `The cells were not pasted${place && ` (${place})`}. ${refusal.message}`;
      return null;
    }
    const keys = Object.keys(rows[typedRow]);
    for (const { key } of columns) store.faults.delete(idOf(name, typedRow, key));
    for (const key of keys) store.faults.set(idOf(name, typedRow, key), "");
    return idOf(name, typedRow, column?.key ?? keys[0]);
  });
  for (const row of saved ? Object.keys(rows) : []) {
    for (const { key } of columns) store.faults.delete(idOf(name, Number(row), key));
  }
}
