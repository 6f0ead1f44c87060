// The page of a plan: picking a truck, going to a place, and keeping the drawing in step.

const blindRoutes = readRoutes(data.blind);
const rows = [...document.querySelectorAll("details.truck")];
const everything = boundsOf(routes, places.filter(({ status }) => status !== "unreachable" || !routes.length));
const tooltip = L.tooltip({ direction: "top", offset: [0, -6], opacity: 1 });
let picked = null, laidOut = runsOf(routes, chosen("home")), drawn = [];

// One site with wrong coordinates must not shrink the whole plan to a dot.
const surroundings = everything.isValid() ? everything.pad(1.5) : everything;
for (const { at } of places) if (surroundings.contains(at)) everything.extend(at);

const routeCanvas = canvasLayer("routes", 380, (pen, view) => {
  const width = clamp(12 / view.metresPerPixel ** 0.33, routes.length > 12 ? 2.6 : 3.2, 5);
  drawn = chosen("routes") ? paintRoutes(pen, view, laidOut, { width, byReach: chosen("by-reach") }) : [];
});
const blindCanvas = canvasLayer("blind", 385, (pen, view) => {
  if (chosen("blind")) paintRoutes(pen, view, blindRoutes.flatMap((route) => runsOf([route], false)), { width: 2.8, colour: INK });
});
let drawnPicked = [];
const pickedCanvas = canvasLayer("picked", 390, (pen, view) => {
  drawnPicked = picked ? paintRoutes(pen, view, runsOf([picked], true), { width: 5, byReach: chosen("by-reach") }) : [];
});

function refreshPlaces() {
  dressPlaces(picked);
  placeLabels(chosen("names"), picked ? drawnPicked : drawn);
}

/** Highlight one route and dim the rest; null shows all alike. */
function pick(route) {
  picked = route;
  rows.forEach((row, index) => (row.open = routes[index] === route));
  rows[routes.indexOf(route)]?.scrollIntoView({ block: "nearest" });
  document.body.classList.toggle("picking", Boolean(route));
  document.querySelector("#all-trucks bdi").textContent = route?.name ?? "";
  pickedCanvas.redraw();
  refreshPlaces();
}

function goToRoute(route) {
  map.closePopup();
  pick(route);
  frame(route ? boundsOf([route]) : everything);
}

function goToPlace(place) {
  unfold(false);
  if (picked && place.dimmed) pick(null);
  map.setView(place.at, Math.max(map.getZoom(), Math.min(map.getBoundsZoom(everything) + 1, 16)), { animate: false });
  openPlace(place);
}

function routeUnder({ latlng }) {
  const pixel = pixelOf(latlng, routeCanvas.view), limit = narrow.matches ? 16 : 7;
  return routeNear(drawnPicked, pixel, limit) ?? routeNear(drawn, pixel, limit);
}

rows.forEach((row, index) =>
  row.querySelector("summary").addEventListener("click", (event) => {
    event.preventDefault();
    goToRoute(row.open ? null : routes[index]);
  }),
);
// Popups stop clicks from bubbling, so these are caught on their way down.
document.addEventListener(
  "click",
  ({ target }) => {
    const { place, route } = target.closest("button")?.dataset ?? {};
    if (place) goToPlace(places[place]);
    if (route) setTimeout(goToRoute, 0, routes[route]);
  },
  true,
);
document.getElementById("all-trucks").addEventListener("click", () => goToRoute(null));
document.addEventListener("keydown", ({ key }) => key === "Escape" && (map.closePopup(), pick(null)));

let popupWasOpen = false;
map.on("preclick", () => (popupWasOpen = Boolean(document.querySelector(".leaflet-popup"))));
map.on("click", (event) => {
  const route = routeUnder(event)?.route ?? null;
  if (spotsAt(event.latlng).length) explainHazards(event.latlng);
  else if (route || (picked && !popupWasOpen)) pick(route);
  else if (!popupWasOpen) explainHazards(event.latlng);
});
map.on("mousemove", (event) => {
  const found = event.originalEvent.target === map.getContainer() && routeUnder(event);
  map.getContainer().classList.toggle("pointing", Boolean(found));
  if (!found) return tooltip.remove();
  const { route, section } = found;
  const words = document.createElement("div");
  words.append(element("b", "", route.name), element("div", "", section.road));
  words.append(element("div", "", `${section.home ? "Way home, " : ""}${section.reach} chance of getting this far`));
  tooltip.setLatLng(event.latlng).setContent(words).addTo(map);
});
map.on("mouseout movestart", () => tooltip.remove());
map.on("moveend", refreshPlaces);
switches.addEventListener("toggle", refreshPlaces);

onSwitch(["home"], () => (laidOut = runsOf(routes, chosen("home"))));
onSwitch(["routes", "home", "by-reach"], routeCanvas.redraw);
onSwitch(["by-reach"], pickedCanvas.redraw);
onSwitch(["by-reach"], () => (document.getElementById("route-scale").hidden = !chosen("by-reach")));
onSwitch(["blind"], blindCanvas.redraw);
onSwitch(["blind"], () => document.body.classList.toggle("comparing", chosen("blind")));
onSwitch(["names"], refreshPlaces);

frame(everything, { animate: false });
