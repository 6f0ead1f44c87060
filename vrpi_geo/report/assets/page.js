// What every page has: the panel that folds away, the layer switch with its legend, the ground, scale and credits.

const narrow = matchMedia("screen and (max-width: 720px)");
const switches = document.getElementById("switches");
const fold = document.getElementById("fold");

/** An element that holds text, and only as text. */
function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text, dir: "auto" });
}

/** The state of a switch: the chosen value of radio buttons, or whether a box is ticked. */
function chosen(name) {
  const input = switches.querySelector(`[name="${name}"]:checked`);
  return input?.type === "radio" ? input.value : Boolean(input);
}

function hazardShown(layer) {
  return chosen(`hazard-${layer}`);
}

/** Call `react` whenever a switch whose name starts with one of these is changed. */
function onSwitch(names, react) {
  switches.addEventListener("change", ({ target }) => names.some((name) => target.name.startsWith(name)) && react());
}

/** On a phone, open or fold the panel. */
function unfold(open) {
  document.body.classList.toggle("unfolded", open);
  fold.setAttribute("aria-expanded", open);
}

/** The pixels of the map to leave to the legend on the right, and to a phone's open panel at the bottom. */
function covered() {
  if (!narrow.matches) return L.point(switches.open ? switches.offsetWidth + 50 : 0, 0);
  return L.point(0, map.getSize().y - document.getElementById("panel").offsetTop);
}

/** Show these bounds in the part of the map that the legend and the panel leave free. */
function frame(bounds, options = {}) {
  if (!bounds.isValid()) return map.setView([0, 0], 2, options);
  const edge = narrow.matches ? 26 : 48;
  const padding = { paddingTopLeft: [edge, 56], paddingBottomRight: covered().add([edge, edge]) };
  return map.fitBounds(bounds, { maxZoom: 16, ...padding, ...options });
}

function showLegend() {
  for (const part of switches.querySelectorAll("[data-heat]")) part.hidden = part.dataset.heat !== chosen("heat");
}

/** Tell which hazards lie at a place, if any do. */
function explainHazards(latLng) {
  const card = element("div", "card");
  const spots = spotsAt(latLng);
  for (const { name, words } of spots.length ? spots : hazardsAt(latLng).filter(({ layer }) => hazardShown(layer))) {
    card.append(element("h3", "", name), element("p", "", words));
  }
  if (card.children.length) map.openPopup(card, latLng);
}

document.documentElement.lang = "en";
map.attributionControl.setPrefix("vrpi-geo · Leaflet").addAttribution(data.attribution);
L.control.scale({ imperial: false }).addTo(map);
if (data.tiles) {
  const tiles = L.tileLayer(data.tiles.url, { ...data.tiles, maxZoom: map.getMaxZoom() }).addTo(map);
  onSwitch(["tiles"], () => (chosen("tiles") ? tiles.addTo(map) : tiles.remove()));
}

// Markers that a notebook user adds need pictures and a plug-in that folium would fetch from the web.
L.Icon.Default.imagePath = "";
L.Icon.Default.mergeOptions({ ...data.pin, iconRetinaUrl: data.pin.iconUrl });
L.AwesomeMarkers ??= {
  icon({ markerColor }) {
    const pin = element("span", "pin");
    pin.style.background = markerColor;
    return L.divIcon({ html: pin, className: "", iconSize: [22, 22], iconAnchor: [11, 27], popupAnchor: [0, -27] });
  },
};

const switchControl = L.control({ position: "topright" });
switchControl.onAdd = () => switches;
L.DomEvent.disableScrollPropagation(switches);
L.DomEvent.disableClickPropagation(switches);
switchControl.addTo(map);
switches.open = map.getSize().x > 760 && map.getSize().y > 480;
showLegend();

const hazardCanvas = canvasLayer("hazards", 250, paintHazards);
const spotCanvas = canvasLayer("spots", 395, paintSpots);
const roadCanvas = canvasLayer("roads", 260, (pen, view) => paintRoads(pen, view, chosen("heat")));
onSwitch(["hazard"], hazardCanvas.redraw);
onSwitch(["hazard"], spotCanvas.redraw);
onSwitch(["heat"], roadCanvas.redraw);
onSwitch(["heat"], showLegend);
fold.addEventListener("click", () => unfold(fold.getAttribute("aria-expanded") !== "true"));
