// The page of a ranking: numbered marks, the stretches that they stand for, and the plan in grey beneath.

const ROUTE_GREY = "#66758a";
const everything = areaOf(routes);
const laidOut = routes.flatMap((route) => runsOf([route], true));
let drawn = [];

for (const route of routes) route.colour = ROUTE_GREY;
canvasLayer("routes", 380, (pen, view) => {
  const path = new Path2D();
  drawn = laidOut.map(({ route, runs }) => ({ route, line: laneLine(runs, view, 0) }));
  for (const { line } of drawn) line.forEach(({ x, y }, at) => (at ? path.lineTo(x, y) : path.moveTo(x, y)));
  stroke(pen, path, "#fff", 4);
  stroke(pen, path, ROUTE_GREY, 2);
});

const marks = data.marks.map((mark, index) => {
  const badge = element("span", `badge ${mark.group}${mark.estimate ? " estimate" : ""}`, mark.rank);
  const icon = L.divIcon({ html: badge, className: "flag", iconSize: [0, 0] });
  const parts = [
    L.polyline(mark.path, { color: "#fff", weight: 9 }),
    L.polyline(mark.path, { className: `stretch ${mark.group}`, weight: 6 }),
    L.marker(mark.at, { icon, title: mark.name, keyboard: false, zIndexOffset: 9000 - 10 * mark.rank }),
  ];
  const layer = L.featureGroup(parts).on("click", (event) => (L.DomEvent.stop(event), pickMark(index, false)));
  badge.dataset.mark = index;
  return { ...mark, layer };
});

function refreshPlaces() {
  dressPlaces(null);
  for (const place of places) if (!place.mark.classList.contains("unserved")) place.mark.textContent = "";
  // The roads out of a depot tend to rank high, and their marks would cover its name.
  if (chosen("names")) placeLabels(true, drawn);
  else for (const place of places) place.label.hidden = true;
}

function showGroups() {
  for (const { group, layer } of marks) chosen(`group-${group}`) ? layer.addTo(map) : layer.remove();
}

/** Open an entry's card and ring the sites that hang on it; from the list, go there too. */
function pickMark(index, travel) {
  const mark = marks[index];
  if (travel) {
    unfold(false);
    mark.layer.addTo(map);
    const around = L.latLngBounds([mark.at, ...mark.path, ...mark.sites.map((site) => places[site].at)]);
    frame(around, { maxZoom: Math.min(map.getBoundsZoom(everything) + 2, 16), animate: false });
  }
  const card = document.getElementById(`entry-${index}`).content.firstElementChild.cloneNode(true);
  map.openPopup(card, mark.at, { offset: [0, -22], minWidth: 230, maxWidth: 280, autoPanPaddingTopLeft: [8, 56] });
  highlight(index);
}

function highlight(index) {
  showPicked("mark", index);
  for (const place of places) place.mark.classList.toggle("ringed", marks[index]?.sites.includes(place.index) ?? false);
}

onPick("mark", (index) => pickMark(index, true));
onSwitch(["group"], showGroups);
onSwitch(["names"], refreshPlaces);
map.on("moveend", refreshPlaces);
map.on("popupclose", () => highlight(null));
switches.addEventListener("toggle", refreshPlaces);

// The heatmap would compete with the ranked stretches.
switches.querySelector('[name="heat"][value="plain"]').click();
frame(everything, { animate: false });
showGroups();
