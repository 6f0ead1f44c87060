// The tab that ranks roads: which to repair first, and which must be kept open.

import { button, h, own } from "../build.js";
import { faultNote } from "../fields.js";

/** For each list: its heading, what its figures mean, and the words for the sites that an entry names. */
const LISTS = /** @type {Record<string, string[]>} */ ({
  repair: ["Repair these first", "Each figure is the change once that stretch is repaired.", "Trucks can then serve"],
  cutting: ["Keep these open", "If one of them is lost, sites are cut off.", "Cut off"],
  detour: ["These have a costly detour", "Each figure is the change if that stretch is lost.", ""],
});

/** @param {App} app */
export function repairsTab(app) {
  const { store, scene } = app;
  const { ranking, job, failure } = store.status;
  const top = [h("h1", {}, "Which road to repair first"), faultNote(failure)];
  if (!scene.isCurrent) return [top, h("p", {}, "This needs a plan that is finished and up to date.")];
  if (job) return [top, h("p", {}, "The roads are being ranked."), button("Stop", () => store.request("stop", {}))];
  if (ranking?.plan !== scene.number) {
    const rank = () => store.request(`plans/${scene.number}/rank`, {});
    return [
      top,
      h("p", {}, "Find the short repairs that would help this plan most."),
      button("Rank the roads", rank, { class: "main" }),
    ];
  }
  const sections = Object.entries(LISTS).map(([name, [heading, help, sites]]) => {
    const entries = ranking.lists[name].map((entry) => h("li", {}, entryButton(app, entry, sites)));
    const content = entries.length
      ? [h("p", { class: "aside" }, help), h("ol", {}, entries)]
      : h("p", {}, "None was found.");
    return h("section", { class: "ranking" }, h("h2", {}, heading), content);
  });
  const note = "These are estimates: each truck keeps its stops, and only takes other roads. Select a road to see it.";
  return [top, h("p", { class: "aside" }, note), sections];
}

/**
 * @param {App} app
 * @param {RankedRoad} entry
 * @param {string} sitesAre
 */
function entryButton({ scene }, { name, extent, changes, sites, points }, sitesAre) {
  const words = [
    h("b", {}, own(name)),
    h("small", {}, own(extent)),
    sites.length > 0 && h("small", {}, `${sitesAre}: `, own(sites.join(", "))),
    h("small", {}, changes.join(" · ")),
  ];
  return button(words, () => scene.highlight(points, true));
}
