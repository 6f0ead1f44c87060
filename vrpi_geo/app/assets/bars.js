// The bar at the top, with the tabs and the main buttons, and the bar at the bottom, which tells what is going on.

import { button, h } from "./build.js";

/** @type {Record<TabName, string>} */
export const TITLES = {
  files: "Files",
  hazards: "Hazards",
  sites: "Sites",
  trucks: "Trucks",
  choices: "Choices",
  plan: "Plan",
  repairs: "Repairs",
  "hand-out": "Hand out",
};
const NAMES = /** @type {TabName[]} */ (Object.keys(TITLES));
const UNUSED_FILE = "The file in the tab Files is not in the scenario yet. Use it, or skip it.";
const COMPILING = "The solver is being prepared for this computer. That happens once, and takes about a minute.";

/**
 * @param {App} app
 * @param {TabName} chosen
 */
export function topBar(app, chosen) {
  const { store } = app;
  const { undo, redo, needs } = store.state;
  const onkeydown = (/** @type {KeyboardEvent} */ { key }) => {
    const step = { ArrowRight: 1, ArrowLeft: NAMES.length - 1 }[key];
    if (!step) return;
    const next = NAMES[(NAMES.indexOf(chosen) + step) % NAMES.length];
    app.open(next);
    document.getElementById(`tab-${next}`)?.focus();
  };
  const tabs = NAMES.map((name) => {
    const lacks = needs.some(({ tab }) => tab === name) || (name === "files" && app.intake.isOpen);
    const attributes = {
      id: `tab-${name}`,
      role: "tab",
      "aria-selected": String(name === chosen),
      "aria-controls": "side",
    };
    const look = {
      class: lacks && "lacks",
      title: lacks && "Something is still needed here",
      tabindex: name === chosen ? 0 : -1,
    };
    return button(TITLES[name], () => app.open(name), { ...attributes, ...look });
  });
  const travel = (/** @type {string} */ words, /** @type {string | null} */ step) =>
    button(words, () => step && store.edit({ do: words.toLowerCase() }), {
      title: step,
      "aria-disabled": String(!step),
    });
  return [
    h("b", {}, "vrpi-geo"),
    h("nav", { role: "tablist", onkeydown }, tabs),
    travel("Undo", undo),
    travel("Redo", redo),
    store.planning
      ? button("Stop", () => store.request("stop", {}), { class: "main", title: "Keep the best plan so far" })
      : button(app.scene.isCurrent ? "Plan from scratch" : "Make the plan", () => makePlan(app), {
          class: !app.scene.isCurrent && "main",
        }),
  ];
}

/** @param {App} app */
export function makePlan({ store, scene, open }) {
  const afresh = scene.isCurrent;
  scene.earlier = null;
  open("plan");
  store.say("");
  return store.request("plan", { afresh });
}

/** @param {App} app */
export function statusBar({ store, intake }) {
  const { job, compiling, failure } = store.status;
  const { words, bad } = store.message;
  const trouble = store.silence || (bad && words);
  const close = !store.silence && button("OK", () => store.say(""));
  const work = job?.stopping ? "Stopping" : compiling ? COMPILING : job?.step;
  return [
    h("p", { id: "said", role: "status" }, store.saving ? "Saving…" : intake.isOpen ? UNUSED_FILE : !bad && words),
    h("p", { id: "work", role: "status", class: failure && "fault" }, failure ?? work),
    job && h("progress", { id: "progress", value: compiling ? null : job.share, "aria-label": "Progress" }),
    trouble && h("div", { id: "trouble", role: "alert" }, h("p", {}, trouble), close),
  ];
}
