// The top of the tab Plan: the state of the plan and what has changed. The map's own panel follows below it.

import { makePlan } from "../bars.js";
import { button, h } from "../build.js";
import { faultNote } from "../fields.js";
import { handOut } from "../printing.js";
import { allNeeds } from "./needs.js";

/** @param {App} app */
export function planTab(app) {
  const { store, scene } = app;
  const { needs, layers } = store.state;
  const failure = faultNote(store.status.failure);
  if (scene.view) return [failure, standing(app), changes(app, scene.view)];
  if (needs.length) return [h("h1", {}, "Before there can be a plan"), allNeeds(app)];
  if (store.planning)
    return [h("h1", {}, "Planning"), h("p", {}, "The best plan so far appears here as soon as there is one.")];
  return [
    h("h1", {}, store.status.plans.length ? "The plan is out of date" : "Ready to plan"),
    failure,
    h("p", {}, "Look at the map and at your choices, and then make the plan."),
    !layers.length && h("p", { class: "notice" }, "There is no hazard yet, so every road counts as safe."),
    h(
      "div",
      { class: "actions" },
      button("Start planning", () => makePlan(app), { class: "main" }),
    ),
  ];
}

/**
 * Whether the plan that is shown may be relied on, and if not, why.
 * @param {App} app
 */
export function standing({ store, scene }) {
  const { note } = scene;
  const notice = (/** @type {Child[]} */ ...words) => h("div", { id: "standing", class: "notice" }, words);
  if (!note) return notice("This is the best plan so far. Press Stop to keep it, or wait for a better one.");
  if (scene.earlier !== null) {
    const back = () => Object.assign(scene, { earlier: null }) && store.changed();
    const words = `This is the earlier plan ${note.number}. The hazards on the map are today's, and it may not avoid them.`;
    return notice(h("p", {}, words), button("Back to the newest", back));
  }
  if (!scene.isCurrent) return notice(`Plan ${note.number} is out of date. A new one is being made.`);
  if (note.fault)
    return notice(
      faultNote(note.fault),
      button("Save it again", () => store.request("plans/save", {})),
    );
  const words = `Plan ${note.number} is up to date${note.handed_out ? ", and handed out" : ""}.`;
  return h("p", { id: "standing", class: "result" }, words);
}

/**
 * @param {App} app
 * @param {ShownPlan} view
 */
function changes(app, { drivers, others }) {
  const { store, scene } = app;
  const { note } = scene;
  if (!note?.since) return null;
  const between = store.status.plans.filter(({ number }) => number > (note.since ?? 0) && number < note.number);
  const ahead = [...new Set(between.flatMap(({ given_to }) => given_to))].filter(
    (name) => !note.given_to.includes(name),
  );
  const list = (/** @type {string} */ heading, /** @type {string[]} */ lines) =>
    lines.length > 0 && [
      h("h3", {}, heading),
      h(
        "ul",
        {},
        lines.map((line) => h("li", {}, line)),
      ),
    ];
  return h(
    "details",
    { id: "changes", class: "section", open: true },
    h("summary", {}, h("h2", {}, `Changes from plan ${note.since}`)),
    h(
      "p",
      { class: "aside" },
      note.edits.map((edit) => `${edit}. `),
    ),
    list(`Drivers to call: ${drivers.length}`, drivers) || h("h3", {}, "No driver's orders have changed"),
    ahead.length > 0 &&
      h(
        "p",
        { class: "notice" },
        `These drivers were given a plan after plan ${note.since}, so call them too: ${ahead.join(", ")}.`,
      ),
    scene.isCurrent &&
      !note.handed_out &&
      drivers.length + ahead.length > 0 &&
      h(
        "div",
        { class: "actions" },
        button("All drivers have been told", () => handOut(app, null)),
      ),
    list("Sites that gain or lose", others),
  );
}
