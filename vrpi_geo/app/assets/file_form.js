// The short form of a file that is being brought in.

import { button, h, own } from "./build.js";
import { faultNote, field, folded, schemaField } from "./fields.js";
import { hazardFields, RULE_KEYS } from "./hazard_form.js";

/** @typedef {import("./intake.js").Draft} Draft */
/** @typedef {(key: string, shape?: Partial<import("./fields.js").Shape>) => HTMLElement} FieldOf */

const USES = { roads: "Roads", sites: "A list of sites", hazard: "A hazard" };
const OTHER_KEYS = {
  roads: ["roads_crs", "roads_columns", "join_distance"],
  sites: ["id_column", "lat_column", "lon_column", "demand", "sites_crs", "encoding", "decimal"],
};

/**
 * @param {App} app
 * @param {Draft} draft
 */
export function fileForm({ store, intake }, draft) {
  const { found, reading, preview, fault } = draft;
  const schema = store.forms.fields[reading.use === "hazard" ? "risk" : "scenario"];
  const placed = new Set();
  /** @type {FieldOf} */
  const fieldOf = (key, shape = {}) =>
    schemaField(schema[key], {
      id: `file-${key}`,
      value: String(draft.values[key] ?? ""),
      save: (text) => intake.set({ [key]: text }),
      fault: fault?.field === key ? fault.message : undefined,
      ...shape,
    });
  /** @type {FieldOf} */
  const inSight = (key, shape) => placed.add(key) && fieldOf(key, shape);
  const main = { roads: () => [], sites: siteFields, hazard: hazardFields }[reading.use](
    draft,
    inSight,
    intake,
    store.state,
  );
  const others =
    reading.use === "hazard" ? Object.keys(schema).filter((key) => !RULE_KEYS.includes(key)) : OTHER_KEYS[reading.use];
  const replaced = { roads: store.state.roadFile, sites: store.state.siteFile, hazard: null }[reading.use];
  return [
    heading(found.file, intake.waiting.length),
    found.readings.length > 1 && readingField(intake, draft),
    main,
    h(
      "div",
      { id: "file-result", "aria-live": "polite" },
      !placed.has(fault?.field) && faultNote(fault?.message),
      intake.busy
        ? h("p", { class: "aside" }, `${intake.busy}…`)
        : preview && h("p", { class: "result" }, preview.words),
      preview?.notes.map((note) => h("p", { class: "notice" }, note)),
      replaced &&
        replaced !== found.file &&
        h("p", { class: "notice" }, `It takes the place of the ${reading.use} that you have now.`),
    ),
    actions(intake, draft.row === null ? ["Use this file", "Skip it"] : ["Save", "Cancel"]),
    folded(
      "file-more",
      "More",
      others.filter((key) => !placed.has(key)).map((key) => fieldOf(key)),
    ),
    reading.description && folded("file-found", "What is in the file", h("pre", {}, reading.description)),
  ];
}

/**
 * @param {App} app
 * @param {Inspection} found
 */
export function scenarioForm({ store, intake }, found) {
  const replaces = store.state.started && " It takes the place of the one that you have now. Undo brings that back.";
  return [
    heading(found.file, 0),
    h("p", {}, "This is a scenario. It names the roads, sites, hazards and trucks.", replaces),
    actions(intake, ["Open this scenario", "Skip it"]),
  ];
}

/**
 * @param {string} file
 * @param {number} waiting
 */
function heading(file, waiting) {
  return [
    h("h1", { id: "file-heading", tabindex: -1 }, own(file.replace(/.*\//, ""))),
    h("p", { class: "aside" }, "Check how the file is read.", waiting > 0 && ` Files that follow: ${waiting}.`),
  ];
}

/**
 * @param {App["intake"]} intake
 * @param {string[]} words
 */
function actions(intake, [yes, no]) {
  const buttons = [button(yes, () => intake.accept(), { class: "main" }), button(no, () => intake.next())];
  return h("div", { class: "actions", id: "file-actions" }, buttons);
}

/**
 * @param {App["intake"]} intake
 * @param {Draft} draft
 */
function readingField(intake, { found, reading }) {
  // The layers of one file often share a long beginning, which would hide what tells them apart.
  const layers = found.readings.map(({ layer }) => layer ?? "");
  const differs = [...layers[0]].findIndex((letter, at) => layers.some((layer) => layer[at] !== letter));
  const shared = layers[0].lastIndexOf("_", differs) + 1;
  return field({
    id: "file-use",
    label: "What is it?",
    value: String(found.readings.indexOf(reading)),
    options: found.readings.map(({ use, layer }, at) => [
      String(at),
      USES[use] + (layer ? `: ${layer.slice(shared)}` : ""),
    ]),
    save: (at) => intake.choose(found, found.readings[Number(at)]),
    help: reading.layer && "The file has several layers. To use another one too, choose the file again under Files.",
  });
}

/**
 * @param {Draft} draft
 * @param {FieldOf} fieldOf
 * @param {App["intake"]} _
 * @param {State} state
 */
function siteFields({ choices, preview, values }, fieldOf, _, state) {
  const columns = [["", "None"], ...(choices?.columns ?? []).map((column) => [column, column])];
  const depots = [["", "Not in this list"], ...(choices?.sites ?? [])];
  const factor = "For example, 15 if the column counts people and each needs 15 litres.";
  return [
    !state.goods.length && [
      fieldOf("demand_column", { label: "Which column is the demand?", options: columns, help: "" }),
      fieldOf("demand_factor", { label: "Multiply it by", help: factor }),
      fieldOf("unit", { label: "The demand is counted in", hint: "Such as kg or kits", help: "" }),
    ],
    fieldOf("name_column", { label: "Which column is the name?", options: columns, help: "" }),
    Boolean(values.depot || preview?.depots === 0) &&
      fieldOf("depot", { label: "Where do the trucks start?", options: depots, help: "" }),
  ];
}
