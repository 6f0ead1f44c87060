// The page of a frontier: picking a point shows that plan.

import { CanvasLayer } from "../../../report/assets/canvas.js";
import { all, one } from "../../../report/assets/dom.js";
import { Labels } from "../../../report/assets/labels.js";
import { layOut } from "../../../report/assets/lanes.js";
import { Places } from "../../../report/assets/places.js";
import { laneWidth, paintRoutes } from "../../../report/assets/routes.js";
import { extentOf, readTrucks, tripsOf } from "../../../report/assets/trucks.js";
import { analysisPage, onPick, showPicked } from "../../assets/view.js";

/**
 * @param {L.Map} map
 * @param {PageData & { attribution: string, plans: Pick<PlanView, "places" | "trucks">[], first: number }} data
 */
export function start(map, data) {
  const page = analysisPage(map, data);
  const { switches } = page;
  const [places, labels] = [new Places(page), new Labels(map)];
  const trips = data.plans.map(({ trucks }) => tripsOf(readTrucks(trucks)));
  let picked = data.first;
  /** @type {LaidOutTrip[]} */
  let laidOut = [];

  const routes = new CanvasLayer(map, "routes", 380, (pen, view) => {
    const drawn = paintRoutes(pen, view, laidOut, { width: laneWidth(view, laidOut.length) });
    places.arrange();
    labels.arrange(places.list, drawn, routes.origin, { sites: switches.isOn("names"), trucks: false });
  });

  /** @param {number} number */
  function pickPlan(number) {
    picked = number;
    const parts = all(".picked-plan");
    for (const [index, part] of parts.entries()) part.hidden = index !== number;
    one("#fold span").textContent = parts[number].dataset.headline ?? "";
    showPicked("plan", number);
    places.set(data.plans[number].places, trips[number]);
    laidOut = layOut(trips[number], switches.isOn("home"));
    routes.redraw();
  }

  onPick("plan", pickPlan);
  switches.onChange(["home", "names"], () => pickPlan(picked));
  switches.element.addEventListener("toggle", () => routes.redraw());
  page.unfold(true);
  page.frame(extentOf(trips.flat(), data.plans[0].places), { animate: false });
  pickPlan(picked);
}
