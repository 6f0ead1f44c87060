// The tab of hazard layers, marked roads and drawn areas.

import { button, h, own } from "../build.js";
import { field } from "../fields.js";

/** @param {App} app */
export function hazardsTab(app) {
  const { store, tools, open } = app;
  const { layers, roads, areas, roadFile } = store.state;
  const tool = (/** @type {"Close a road" | "Draw an area"} */ name) =>
    roadFile &&
    h(
      "div",
      { class: "actions" },
      button(`${name} on the map`, () => tools.start(name)),
    );
  return [
    h("h1", {}, "Hazards"),
    h(
      "p",
      { class: "aside" },
      "A hazard is a place where a truck may be stopped. A layer that is switched off is left out of the plan.",
    ),
    h(
      "section",
      {},
      h("h2", {}, "Layers"),
      layers.map((_, row) => layerRow(app, row)),
      h(
        "div",
        { class: "actions" },
        button("Add a file", () => open("files")),
      ),
    ),
    h(
      "section",
      {},
      h("h2", {}, "Marked roads"),
      roads.map((mark, row) => markRow(app, "roads", mark, row)),
      tool("Close a road"),
    ),
    h(
      "section",
      {},
      h("h2", {}, "Drawn areas"),
      areas.map((mark, row) => markRow(app, "areas", mark, row)),
      tool("Draw an area"),
    ),
  ];
}

/**
 * @param {App} app
 * @param {number} row
 */
function layerRow({ store, intake }, row) {
  const { name, values, own: isOwn } = store.state.layers[row];
  const save = (/** @type {string} */ on) =>
    store.edit({ do: "cells", table: "risk", rows: { [row]: { enabled: on === "true" ? "" : on } } });
  return h(
    "div",
    { class: "item" },
    field({ id: `layer-${row}`, label: own(name), tick: true, value: String(values.enabled ?? "true"), save }),
    !isOwn && button("Change", () => intake.change(row), { "aria-label": `Change ${name}` }),
    button("Remove", () => store.edit({ do: "remove", table: "risk", row }), { "aria-label": `Remove ${name}` }),
  );
}

/**
 * @param {App} app
 * @param {MarkKind} table
 * @param {Mark} mark
 * @param {number} row
 */
function markRow({ store, scene, tools }, table, { name, chance, points }, row) {
  const id = `${table}-${row}`;
  const save = (/** @type {string} */ text) => store.edit({ do: "change-mark", table, row, chance: text }, () => id);
  const line = [...points, ...(table === "areas" ? [points[0]] : [])].map((point) => scene.onMap(point));
  const reshape = () => {
    scene.page.frame(L.latLngBounds(line), { animate: false });
    tools.start("Draw an area", row);
  };
  const act = (/** @type {string} */ words, /** @type {() => unknown} */ what) =>
    button(words, what, { "aria-label": `${words}: ${name}` });
  const unit = chance === "100" ? "% chance of being stopped: it is closed" : "% chance of being stopped";
  return h(
    "div",
    { class: "mark-row" },
    field({ id, label: own(name), value: chance, unit, save, fault: store.faults.get(id) }),
    h(
      "div",
      { class: "actions" },
      act("Show", () => scene.highlight(line, true)),
      table === "areas" && act("Reshape", reshape),
      act(table === "areas" ? "Delete" : "Open it again", () => {
        scene.highlight([]);
        store.edit({ do: "remove", table, row });
      }),
    ),
  );
}
