// Cells that were copied from a spreadsheet, and the cells of a table that they are meant for.

import { Refusal } from "./server.js";

/**
 * Rows of cells. A spreadsheet puts quotes round a cell that holds a tab or a line break.
 * @param {string} text
 */
export function cellsOf(text) {
  const rows = [/** @type {string[]} */ ([])];
  const lines = `${text.replace(/\r\n?/g, "\n").replace(/\n+$/, "")}\n`;
  for (const [, quoted, bare, end] of lines.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/gy)) {
    rows[rows.length - 1].push((quoted?.replaceAll('""', '"') ?? bare).trim());
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

/**
 * The new texts by row and key. Cells go to the right and down from the place of the cursor.
 *
 * Cells that come with their headings go to the columns of those names. If one is the id or the name, each row goes to
 * the row that has it, and the others are added. Throws a Refusal where a cell would be lost or has no sure place.
 * @param {string[][]} cells
 * @param {{ name: string, columns: Column[], rows: Texts[] }} table
 * @param {{ column: number, rows: number[] | null, row: number }} cursor `rows` are those in sight from the cursor
 *   down, if a search hides some.
 */
export function placed(cells, { name, columns, rows }, cursor) {
  const named = cells[0].map((text) => columns.find((column) => isCalled(column, text)));
  const headed = cells.length > 1 && named.filter(Boolean).length >= cells[0].length / 2;
  const keys = (headed ? named : columns.slice(cursor.column)).map((column) => column?.key);
  const body = headed ? cells.slice(1).filter((row) => row.some(Boolean)) : cells;
  const lost = body.map((row) => row.findIndex((text, at) => text && !keys[at])).find((at) => at >= 0);
  if (lost !== undefined) {
    const which = headed ? `The table has no column "${cells[0][lost]}"` : "They are wider than the table is from here";
    throw new Refusal({ message: `The cells were not pasted. ${which}. Copy fewer columns.` });
  }
  const by = headed ? ["id", "name"].find((key) => keys.includes(key)) : undefined;
  /** @type {Record<number, Texts>} */
  const changes = {};
  let added = rows.length;
  for (const [at, row] of body.entries()) {
    const texts = Object.fromEntries(row.flatMap((text, column) => (keys[column] ? [[keys[column], text]] : [])));
    const matches = by ? rows.flatMap((old, number) => (old[by] && same(old[by], texts[by] ?? "") ? number : [])) : [];
    const target = by ? (matches[0] ?? added++) : cursor.rows ? cursor.rows[at] : cursor.row + at;
    if (target === undefined)
      throw new Refusal({ message: "More rows were pasted than the search shows. Clear it first." });
    if (by && (matches.length > 1 || target in changes)) {
      throw new Refusal({ message: `The cells were not pasted, because "${texts[by]}" stands in more than one row.` });
    }
    if (by && name === "sites" && !matches.length && !texts.lat) {
      throw new Refusal({
        message: `The cells were not pasted. There is no site "${texts[by]}". Check its spelling, or give it a position.`,
      });
    }
    changes[target] = texts;
  }
  return changes;
}

/**
 * @param {Column} column
 * @param {string} text
 */
function isCalled({ key, title, header }, text) {
  return [key, title, header].some((name) => name && same(name, text));
}

/**
 * @param {string} one
 * @param {string} other
 */
function same(one, other) {
  return one.normalize().toLowerCase() === other.normalize().toLowerCase();
}
