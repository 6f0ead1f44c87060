// The tab for printing and downloading, with the list of earlier plans.

import { button, h, own } from "../build.js";
import { faultNote, setting } from "../fields.js";
import { handOut, mayHandOut, printSheets } from "../printing.js";
import { standing } from "./plan.js";

const LANGUAGES = Object.entries({ en: "English", fr: "Français", es: "Español", pt: "Português", ar: "العربية" });

/** @param {App} app */
export function handOutTab(app) {
  const { store, scene } = app;
  const { plans } = store.status;
  const folder = store.state.folder.replace(/.*[/\\]/, "") || "scenario";
  const language = {
    label: "Language of the papers",
    options: LANGUAGES,
    help: "",
    value: store.state.values.language ?? "en",
  };
  return [
    h("h1", {}, "Hand out"),
    scene.view ? standing(app) : h("p", {}, "There is no plan for the scenario as it is now. Make the plan first."),
    setting(store, "language", language),
    scene.view && mayHandOut(app) && papers(app, scene.view),
    h(
      "section",
      { id: "whole-folder" },
      h("h2", {}, "The whole folder"),
      h(
        "p",
        { class: "aside" },
        "The zip holds the list of sites too. Give it only to people who may know where they are.",
      ),
      h("a", { class: "button", href: "/api/folder.zip", download: `${folder}.zip` }, "Download the folder as a zip"),
    ),
    plans.length > 0 &&
      h(
        "section",
        { id: "plans" },
        h("h2", {}, "All plans"),
        plans.map((note) => planRow(app, note)),
      ),
  ];
}

/**
 * @param {App} app
 * @param {ShownPlan} view
 */
function papers(app, { stems }) {
  const { scene } = app;
  const link = (/** @type {string} */ words, /** @type {string} */ file, truck = "") => {
    const onclick = () => void (truck && handOut(app, truck));
    const label = truck && `${words} of ${truck}`;
    const href = `/api/plans/${scene.number}/files/${file}`;
    return (
      scene.note?.saved &&
      h("a", { class: "button", href, download: file, "aria-label": label || null, onclick }, words)
    );
  };
  const print = (/** @type {Trip[]} */ trips) => {
    scene.plan.pick(trips);
    addEventListener("afterprint", () => scene.plan.pick([]), { once: true });
    return printSheets(app);
  };
  const trucks = scene.plan.trucks.map(({ name, trips, index }) =>
    h(
      "div",
      { class: "item" },
      h("p", {}, own(name)),
      button("Print", () => print(trips), { "aria-label": `Print the sheet of ${name}` }),
      link("Phone page", `${stems[index]}.html`, name),
      link("GPX", `${stems[index]}.gpx`, name),
    ),
  );
  return h(
    "section",
    { id: "papers" },
    h(
      "div",
      { class: "actions" },
      button("Print all sheets", () => print([]), { class: "main" }),
      link("Loading lists", "dispatch.xlsx"),
      link("Map", "map.html"),
    ),
    h("h2", {}, "For each driver"),
    trucks,
  );
}

/**
 * @param {App} app
 * @param {PlanNote} note
 */
function planRow({ store, scene }, { number, made, headline, edits, handed_out, fault, revision }) {
  const isNow = revision === store.state.revision;
  const show = () => {
    scene.earlier = isNow && number === store.status.plans[0].number ? null : number;
    store.changed();
  };
  const restore = () => Object.assign(scene, { earlier: null }) && store.edit({ do: "restore", plan: number });
  const when = new Date(made).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
  return h(
    "div",
    { class: "mark-row" },
    h("p", {}, h("b", {}, `Plan ${number}`), ` · ${when}`, handed_out && " · handed out"),
    h("p", { class: "aside" }, `${headline}. `, edits.length > 0 && `Last change: ${edits.at(-1)}.`),
    faultNote(fault),
    h(
      "div",
      { class: "actions" },
      button("Show", show, { "aria-label": `Show plan ${number}`, "aria-pressed": String(number === scene.number) }),
      !isNow && button("Go back to its inputs", restore, { "aria-label": `Go back to the inputs of plan ${number}` }),
    ),
  );
}
