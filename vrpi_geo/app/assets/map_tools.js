// The tools that edit on the map. Each takes positions, and has a small form.

import { button, h, own } from "./build.js";
import { field } from "./fields.js";
import { Outline } from "./outline.js";

/**
 * @typedef {object} Tool
 * @property {(position: L.LatLng) => unknown} at The user has picked this position.
 * @property {() => Child} form What to do next, and the fields for it.
 * @property {(typed: Texts) => unknown} submit `typed` holds the form's fields by their ids.
 * @property {() => void} [end]
 */

/** The pixels by which a click may miss a road or a site. */
const NEAR = 14;
const CHANCE = "tool-chance";

/**
 * @param {App} app
 * @returns {Tool}
 */
export function roadTool({ store, scene, tools }) {
  /** @type {{ name: string, metres: number, points: LonLat[], where: object } | null} */
  let road = null;
  const mark = (/** @type {string} */ chance) => tools.save({ do: "mark-road", ...road?.where, chance }, CHANCE);
  return {
    async at(position) {
      const edge = scene.map.unproject(scene.map.project(position).add([NEAR, 0]));
      const where = { point: lonLat(position), within: Math.min(position.distanceTo(edge), 5000) };
      const found = await store.request("road", where);
      road = found ? { ...found, where } : null;
      scene.highlight(road?.points.map((point) => scene.onMap(point)) ?? []);
      if (found === null) store.say("There is no road there. Zoom in, and click on the road itself.", true);
      else tools.focus("#close-road");
    },
    form() {
      if (!road) return h("p", {}, "Click a road.");
      const row = store.state.roads.findIndex(({ points }) => String(points) === String(road?.points));
      const value = store.state.roads[row]?.chance ?? "";
      const length = `${Math.round(road.metres).toLocaleString("en")} m`;
      return [
        h("p", {}, h("b", {}, own(road.name)), `, ${length}. Only the part that is marked on the map is affected.`),
        button("Close this road", () => mark("100"), { class: "main", id: "close-road" }),
        row >= 0 && button("Remove the mark", () => tools.save({ do: "remove", table: "roads", row }, CHANCE)),
        chanceField(store, "Or its chance of stopping a truck", value),
        h("button", {}, "Save the chance"),
      ];
    },
    submit: (typed) => mark(typed[CHANCE]),
    end: () => scene.highlight([]),
  };
}

/**
 * Draw a new area, or reshape the one in `row`.
 * @param {App} app
 * @param {number | null} row
 * @returns {Tool}
 */
export function areaTool({ store, scene, tools }, row = null) {
  const old = row === null ? null : store.state.areas[row];
  const outline = new Outline(scene.map, old?.points.map((point) => scene.onMap(point)) ?? []);
  const words = old
    ? "Drag a corner to move it. Click the map to add one, or right-click one to remove it."
    : "Click each corner of the area. Then give it a chance, and save it.";
  return {
    at: (position) => (old ? outline.insert(position) : outline.add(position)),
    form: () => [
      h("p", {}, words),
      field({ id: "tool-name", label: "Name", value: old?.name ?? "", hint: "Such as Flood" }),
      chanceField(store, "Chance of stopping a truck", old?.chance ?? ""),
      h("button", { class: "main" }, "Save the area"),
    ],
    submit(typed) {
      const which = old ? { do: "change-mark", table: "areas", row } : { do: "add-area" };
      return tools.save({ ...which, points: outline.points, name: typed["tool-name"], chance: typed[CHANCE] }, CHANCE);
    },
    end: () => outline.remove(),
  };
}

/**
 * @param {App} app
 * @returns {Tool}
 */
export function newSiteTool({ store, scene, tools }) {
  /** @type {Texts | null} */
  let degrees = null;
  const columns = () => store.state.sites?.columns.filter(({ key }) => /^(name$|demand$|good:)/.test(key)) ?? [];
  return {
    at(position) {
      degrees = degreesOf(position);
      scene.highlight([[position.lat, position.lng]]);
      tools.focus("#tool-name");
    },
    form() {
      if (!degrees) return h("p", {}, "Click where the new site or depot is.");
      const isFirst = !store.state.places.some(({ depot }) => depot);
      const kinds = [
        ["", "A site that needs goods"],
        ["depot", "A depot, where trucks start"],
      ];
      return [
        field({ id: "tool-role", label: "It is", value: isFirst ? "depot" : "", options: kinds }),
        columns().map(({ key, title }) => {
          return field({ id: `tool-${key}`, label: own(title), value: "", fault: store.faults.get(`tool-${key}`) });
        }),
        h("button", { class: "main" }, "Add it"),
      ];
    },
    submit(typed) {
      const keys = ["role", ...columns().map(({ key }) => key)].filter((key) => typed[`tool-${key}`]);
      const cells = { ...Object.fromEntries(keys.map((key) => [key, typed[`tool-${key}`]])), ...degrees };
      const rows = { [store.state.sites?.rows.length ?? 0]: cells };
      return tools.save({ do: "cells", table: "sites", rows }, "tool-name");
    },
    end: () => scene.highlight([]),
  };
}

/**
 * @param {App} app
 * @returns {Tool}
 */
export function moveTool({ store, scene, tools }) {
  /** @type {ScenarioPlace | null} */
  let picked = null;
  return {
    at(position) {
      if (picked) {
        const degrees = degreesOf(position);
        const row = store.state.sites?.rows.findIndex(({ id }) => id === picked?.id) ?? -1;
        // A depot that is in no row was given by its position.
        if (row < 0) return tools.save({ do: "set", values: { depot: `${degrees.lat},${degrees.lon}` } });
        return tools.save({ do: "cells", table: "sites", rows: { [row]: degrees } });
      }
      const pixels = (/** @type {ScenarioPlace} */ { point }) =>
        scene.map.project(scene.onMap(point)).distanceTo(scene.map.project(position));
      const [nearest] = [...store.state.places].sort((one, other) => pixels(one) - pixels(other));
      picked = nearest && pixels(nearest) < 2 * NEAR ? nearest : null;
      scene.highlight(picked ? [scene.onMap(picked.point)] : []);
    },
    form: () => h("p", {}, picked ? ["Click the new place of ", h("b", {}, own(picked.name)), "."] : "Click a site."),
    submit() {},
    end: () => scene.highlight([]),
  };
}

/**
 * @param {App["store"]} store
 * @param {string} label
 * @param {string} value
 */
function chanceField(store, label, value) {
  return field({ id: CHANCE, label, value, unit: "%", hint: "100 closes it", fault: store.faults.get(CHANCE) });
}

/**
 * @param {L.LatLng} position
 * @returns {LonLat}
 */
function lonLat(position) {
  return [position.wrap().lng, position.lat];
}

/** @param {L.LatLng} position */
function degreesOf(position) {
  const [lon, lat] = lonLat(position).map((degrees) => degrees.toFixed(6));
  return { lat, lon };
}
