// The page of a frontier: picking a point shows that plan.

const plans = data.plans.map((plan) => ({ ...plan, routes: readRoutes(plan.routes) }));
const everything = areaOf(plans.flatMap((plan) => plan.routes));
let picked = data.first, laidOut = [], drawn = [];

const routeCanvas = canvasLayer("routes", 380, (pen, view) => {
  drawn = paintRoutes(pen, view, laidOut, { width: clamp(12 / view.metresPerPixel ** 0.33, 3, 5) });
});

function refreshPlaces() {
  dressPlaces(null);
  placeLabels(chosen("names"), drawn);
}

function pickPlan(number) {
  const plan = plans[(picked = number)];
  for (const place of places) place.visits = [];
  for (const route of plan.routes) route.stops.forEach((stop, at) => places[stop].visits.push({ route, number: at + 1 }));
  for (const [index, status] of plan.sites) {
    const place = Object.assign(places[index], { status });
    [place.mark.className, place.label.className] = [`mark ${status}`, `name ${status}`];
  }
  document.querySelectorAll(".picked-plan").forEach((part, index) => (part.hidden = index !== number));
  fold.firstElementChild.textContent = document.querySelectorAll(".picked-plan")[number].dataset.headline;
  showPicked("plan", number);
  laidOut = runsOf(plan.routes, chosen("home"));
  routeCanvas.redraw();
  refreshPlaces();
}

onPick("plan", pickPlan);
onSwitch(["home", "names"], () => pickPlan(picked));
map.on("moveend", refreshPlaces);
switches.addEventListener("toggle", refreshPlaces);

unfold(true);
frame(everything, { animate: false });
pickPlan(picked);
