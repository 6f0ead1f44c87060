// Fields of forms: a label, a control, a few words of help, and what is wrong with the value.

import { h, inputOf } from "./build.js";

/**
 * @typedef {object} Shape
 * @property {string} id
 * @property {Child} label
 * @property {string} value
 * @property {(text: string) => unknown} [save] It is called when the user has changed the value.
 * @property {Child} [help]
 * @property {string} [fault]
 * @property {string} [unit]
 * @property {string} [hint] What an empty field means.
 * @property {string[][]} [options] A value and its words, for each entry of a list to choose from.
 * @property {boolean} [tick] Whether it is a box to tick. Its value is "true" or "false".
 */

/** @param {Shape} shape */
export function field({ id, label, value, save, help, fault, unit, hint, options, tick }) {
  const common = {
    id,
    name: id,
    "aria-describedby": `${id}-notes`,
    "aria-invalid": fault && "true",
    "data-unsaved": Boolean(fault) || !save,
    onchange: (/** @type {Event} */ event) => save?.(tick ? String(inputOf(event).checked) : inputOf(event).value),
  };
  const notes = h("div", { id: `${id}-notes` }, faultNote(fault), help && h("p", { class: "aside" }, help));
  if (tick) {
    const box = h("input", { ...common, type: "checkbox", checked: value === "true" });
    return h("div", { class: "field", id: `${id}-field` }, h("label", { class: "tick" }, box, label), notes);
  }
  const listed = options?.some(([own]) => own === value) ? options : options && [...options, [value, value]];
  const control = listed
    ? h(
        "select",
        common,
        listed.map(([own, words]) => h("option", { value: own, selected: own === value }, words)),
      )
    : h("input", { ...common, value, placeholder: hint, autocomplete: "off", dir: "auto", class: unit && "short" });
  const line = h("div", { class: "control" }, control, unit && h("span", {}, unit));
  return h("div", { class: "field", id: `${id}-field` }, h("label", { for: id }, label), line, notes);
}

/** @param {string | null | undefined} words */
export function faultNote(words) {
  return words && h("p", { class: "fault", role: "alert" }, words);
}

/**
 * A field as the settings' own schema describes it.
 * @param {Field} schema
 * @param {Omit<Shape, "label"> & Partial<Shape>} shape
 */
export function schemaField({ key, kind, help, choices, default: usual }, shape) {
  const empty = usual ? [] : [["", "Not set"]];
  return field({
    label: h("code", {}, key),
    help,
    hint: usual,
    tick: kind === "switch",
    unit: kind === "percent" ? "%" : undefined,
    options: kind === "choice" ? [...empty, ...choices.map((choice) => [choice, choice])] : undefined,
    ...shape,
    value: shape.value || (kind === "switch" || kind === "choice" ? usual : ""),
  });
}

/**
 * The field of one key of the scenario, which saves itself.
 * @param {App["store"]} store
 * @param {string} key
 * @param {Partial<Shape>} shape
 */
export function setting(store, key, shape = {}) {
  const id = shape.id ?? `set-${key}`;
  const save = (/** @type {string} */ text) => saveSetting(store, id, key, text);
  const value = store.state.values[key] ?? "";
  return schemaField(store.forms.fields.scenario[key], { id, value, save, fault: store.faults.get(id), ...shape });
}

/**
 * A question with a few answers, each of which gives one key a value.
 * @param {App["store"]} store
 * @param {string} key
 * @param {string} asked
 * @param {{ values: string[], words: string, help: string }[]} answers An answer saves the first of its values.
 */
export function question(store, key, asked, answers) {
  const id = `set-${key}`;
  const now = store.state.values[key] ?? store.forms.fields.scenario[key].default;
  const choices = answers.map(({ values, words, help }) => {
    const onchange = () => saveSetting(store, id, key, values[0]);
    const radio = h("input", { type: "radio", name: id, checked: values.includes(now), onchange });
    return h("label", { class: "tick" }, radio, h("span", {}, words, h("small", {}, help)));
  });
  return h("fieldset", { class: "field", id }, h("legend", {}, asked), choices, faultNote(store.faults.get(id)));
}

/**
 * @param {App["store"]} store
 * @param {string} id
 * @param {string} key
 * @param {string} text
 */
async function saveSetting(store, id, key, text) {
  if (await store.edit({ do: "set", values: { [key]: text } }, () => id)) store.faults.delete(id);
}

/**
 * A part of a form that is folded away.
 * @param {string} id
 * @param {string} heading
 * @param {Child[]} children
 */
export function folded(id, heading, ...children) {
  return h("details", { class: "section", id }, h("summary", {}, h("h2", {}, heading)), children);
}
