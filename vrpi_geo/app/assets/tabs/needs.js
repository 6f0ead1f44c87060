// What the scenario still lacks, as every tab shows it.

import { TITLES } from "../bars.js";
import { button, h } from "../build.js";
import { faultNote } from "../fields.js";

/**
 * What is to be done in this tab.
 * @param {App} app
 * @param {TabName} here
 */
export function needsHere({ store }, here) {
  const own = store.state.needs.filter(({ tab }) => tab === here);
  const notes = own.map(({ words, fault }) => (fault ? faultNote(words) : h("p", { class: "notice" }, words)));
  return h("div", { id: "needs" }, notes);
}

/**
 * All that is to be done before there can be a plan, each with the way to its tab.
 * @param {App} app
 */
export function allNeeds({ store, open }) {
  return store.state.needs.map(({ tab, words, fault }) =>
    h(
      "div",
      { class: "item" },
      h("p", { class: fault && "fault" }, words),
      button(`Go to ${TITLES[tab]}`, () => open(tab)),
    ),
  );
}
