// Printing. With a truck picked, only its sheet is printed. Otherwise the overview and all sheets are.
//
// Each child of `#sheets` that belongs to a truck has that truck's index as `data-truck`.

import { all, closest, one } from "./dom.js";
import { paintOverview } from "./overview.js";

/** @param {import("./plan.js").PlanMap} plan */
export function installPrinting(plan) {
  const canvas = () => /** @type {HTMLCanvasElement} */ (one("#overview canvas"));
  // The overview's map is large, so it is painted only for as long as the printing takes.
  addEventListener("beforeprint", () => {
    const truck = plan.pickedTruck;
    for (const sheet of all("#sheets > *"))
      sheet.hidden = truck !== null && sheet.dataset.truck !== String(truck.index);
    if (!truck) paintOverview(canvas(), plan);
  });
  addEventListener("afterprint", () => {
    canvas().width = 0;
  });
  one("#panel").addEventListener("click", (event) => {
    if (closest(event, ".print")) print();
  });
}
