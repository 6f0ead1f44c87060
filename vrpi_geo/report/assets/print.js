// Printing. With a truck picked, only its sheets are printed. Otherwise the overview and all sheets are.
//
// Each child of `#sheets` that belongs to a truck has that truck's index as `data-truck`.

import { clamp } from "./canvas.js";
import { all, closest, one } from "./dom.js";
import { paintOnPaper } from "./paper.js";

/** @param {import("./plan.js").PlanMap} plan */
export function installPrinting(plan) {
  const canvases = () => [...one("#sheets").querySelectorAll("canvas")];
  // The maps are large, so they are painted only for as long as the printing takes.
  addEventListener("beforeprint", () => {
    const truck = plan.pickedTruck;
    for (const sheet of all("#sheets > *"))
      sheet.hidden = truck !== null && sheet.dataset.truck !== String(truck.index);
    for (const canvas of canvases().filter((other) => !other.closest("[hidden]"))) paintSheet(canvas, plan);
  });
  addEventListener("afterprint", () => {
    for (const canvas of canvases()) canvas.width = 0;
  });
  one("#panel").addEventListener("click", (event) => {
    if (closest(event, ".print")) print();
  });
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./plan.js").PlanMap} plan
 */
function paintSheet(canvas, plan) {
  const trip = plan.trucks[Number(canvas.dataset.truck)]?.trips[Number(canvas.dataset.trip)];
  if (trip) paintOnPaper(canvas, plan, clamp(760 - 58 * trip.stops.length, 280, 620), [trip]);
  else paintOnPaper(canvas, plan, 640);
}
