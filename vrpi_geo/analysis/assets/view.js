// What the pages of a frontier and of a ranking share.

import { all } from "../../report/assets/dom.js";
import { exportedPage } from "../../report/assets/exported.js";

/**
 * A page on which a click explains the hazards at that position.
 * @param {L.Map} map
 * @param {PageData & { attribution: string }} data
 */
export function analysisPage(map, data) {
  const page = exportedPage(map, data);
  page.credit(data.attribution);
  map.on("click", ({ latlng }) => page.explainHazards(latlng));
  return page;
}

/**
 * Call `react` with the number in this data attribute when an element that has one is clicked or entered.
 * @param {string} attribute
 * @param {(number: number) => void} react
 */
export function onPick(attribute, react) {
  for (const control of all(`[data-${attribute}]`)) {
    const pick = () => react(Number(control.dataset[attribute]));
    control.addEventListener("click", pick);
    if (control.tagName === "BUTTON") continue;
    control.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      pick();
    });
  }
}

/**
 * Mark the elements whose data attribute holds this number as the picked ones.
 * @param {string} attribute
 * @param {number | null} number
 */
export function showPicked(attribute, number) {
  for (const control of all(`[data-${attribute}]`)) {
    control.setAttribute("aria-pressed", String(control.dataset[attribute] === String(number)));
  }
}
