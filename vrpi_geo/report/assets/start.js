// The script of map.html.

import { exportedPage } from "./exported.js";
import { PlanMap } from "./plan.js";

/**
 * @param {L.Map} map
 * @param {PageData & { plan: PlanView }} data
 */
export function start(map, data) {
  new PlanMap(exportedPage(map, data)).show(data.plan);
}
