// The fields that say how a hazard's file gives each road its chance of stopping a truck.

import { button, h, inputOf, own } from "./build.js";
import { field } from "./fields.js";

/** @typedef {import("./intake.js").Draft} Draft */

export const RULE_KEYS = ["probability", "preset", "field", "classes", "curve"];
const PRESETS = {
  flood_depth: [
    "It is the depth of water in metres",
    "Deeper water is more likely to stop a truck. Bridges are spared.",
  ],
  copernicus_grading: ["It is a Copernicus map of damage", "Worse damage is more likely to stop a truck."],
  shaking_intensity: ["It is the intensity of an earthquake", "Stronger shaking is more likely to stop a truck."],
};
const RULES = {
  probability: ["I give one chance for all of it", ""],
  ...PRESETS,
  own: ["The file holds the chances, from 0 to 1", ""],
  classes: ["I give a chance for each value", ""],
  curve: ["I give a scale from values to chances", "Values between two steps get a chance between theirs."],
};

/**
 * @param {Draft} draft
 * @param {import("./file_form.js").FieldOf} fieldOf
 * @param {App["intake"]} intake
 */
export function hazardFields(draft, fieldOf, intake) {
  const { values, choices } = draft;
  const rule = /** @type {keyof typeof RULES} */ (draft.rule ?? ruleOf(values));
  const offered = Object.entries(RULES).filter(([name]) => name === rule || name !== "classes" || !choices?.raster);
  const columns = [["", "Choose one"], ...(choices?.columns ?? []).map((column) => [column, column])];
  const choose = (/** @type {string} */ name) => {
    draft.rule = name;
    const curve = name === "curve" && [
      ["0", "0"],
      ["1", "100"],
    ];
    intake.set({ probability: "", field: "", classes: "", curve: curve || "", preset: name in PRESETS ? name : "" });
  };
  const chooseColumn = (/** @type {string} */ column) => {
    const classes = Object.fromEntries((choices?.classes[column] ?? []).map((name) => [name, ""]));
    intake.set(rule === "classes" ? { field: column, classes } : { field: column });
  };
  return [
    fieldOf("name", { label: "Name", hint: "Such as Flood", help: "" }),
    field({
      id: "file-rule",
      label: "How likely is it to stop a truck?",
      value: rule,
      options: offered.map(([name, [words]]) => [name, words]),
      help: RULES[rule]?.[1],
      save: choose,
    }),
    rule === "probability" &&
      fieldOf("probability", {
        label: "Chance of being stopped",
        help: "Give your own estimate. 100 closes the road.",
      }),
    ["own", "classes", "curve"].includes(rule) &&
      !choices?.raster &&
      fieldOf("field", { label: "Which column?", options: columns, help: "", save: chooseColumn }),
    values.classes && classRows(values.classes, intake),
    values.curve && curveRows(values.curve, intake),
    ["own", "curve"].includes(rule) &&
      fieldOf("per_km", {
        label: "The chance is for each km driven",
        help: "Otherwise it is for each time a truck enters.",
      }),
  ];
}

/** @param {FileValues} values */
function ruleOf(values) {
  if (values.preset) return String(values.preset);
  return ["classes", "curve"].find((key) => values[key]) ?? ("probability" in values ? "probability" : "own");
}

/**
 * @param {Texts} classes
 * @param {App["intake"]} intake
 */
function classRows(classes, intake) {
  return Object.entries(classes).map(([name, value], at) => {
    const save = (/** @type {string} */ text) => intake.set({ classes: { ...classes, [name]: text } });
    return field({ id: `file-class-${at}`, label: own(name || "Empty cells"), value, unit: "%", save });
  });
}

/**
 * @param {string[][]} curve
 * @param {App["intake"]} intake
 */
function curveRows(curve, intake) {
  const rows = curve.map((step, row) => {
    const [value, chance] = ["Value", "Chance"].map((what, column) => {
      const onchange = (/** @type {Event} */ event) => {
        step[column] = inputOf(event).value;
        intake.set({ curve });
      };
      return h("input", { value: step[column], class: "short", "aria-label": `${what} of step ${row + 1}`, onchange });
    });
    const remove = () => intake.set({ curve: curve.filter((other) => other !== step) });
    const cross = curve.length > 2 && button("×", remove, { class: "cross", "aria-label": `Remove step ${row + 1}` });
    return h("div", { class: "control" }, "At", value, "it is", chance, "%", cross);
  });
  return h(
    "div",
    { class: "field", id: "file-curve" },
    rows,
    button("Add a step", () => intake.set({ curve: [...curve, ["", ""]] })),
  );
}
