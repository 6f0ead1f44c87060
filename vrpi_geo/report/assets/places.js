// Depots and sites as markers: sized by demand, shaped by status, and numbered along their routes.

const SMALLEST = 0.32; // of a marker's full size, in a crowd

const routes = readRoutes(data.routes);
const largestDemand = data.places.reduce((most, { demand }) => Math.max(most, demand), 0) || 1;
const places = data.places.map((place, index) => ({ ...place, index, visits: [], pixel: map.project(place.at, 0) }));
for (const route of routes) route.stops.forEach((stop, at) => places[stop]?.visits.push({ route, number: at + 1 }));
const usualSpacing = medianSpacing();

for (const place of places) {
  place.mark = element("span", `mark ${place.status}`);
  place.label = element("span", `name ${place.status}`, place.name);
  const holder = document.createElement("span");
  holder.append(place.mark, place.label);
  const icon = L.divIcon({ html: holder, className: "place", iconSize: [0, 0] });
  // The panel is the way by keyboard; a tab stop for each of a thousand markers would be in its way.
  place.marker = L.marker(place.at, { icon, title: place.name, keyboard: false }).addTo(map);
  place.marker.on("click", () => openPlace(place));
}

/** The usual distance from a place to its nearest neighbour, in pixels at zoom 0. */
function medianSpacing() {
  const nearest = ({ pixel }) => places.reduce((least, other) => Math.min(least, pixel.distanceTo(other.pixel) || 1), 1);
  const sample = places.filter((place, index) => index % Math.ceil(places.length / 100) === 0);
  return sample.map(nearest).sort((one, other) => one - other)[sample.length >> 1] ?? 1;
}

/** Size, colour and number the markers for this zoom, and for the picked route if there is one. */
function dressPlaces(picked) {
  const room = clamp((usualSpacing * 2 ** map.getZoom()) / 38, clamp(4.4 / Math.sqrt(places.length), SMALLEST, 0.85), 1);
  for (const place of places) {
    const own = place.visits.filter(({ route }) => route === picked);
    const onRoute = own.length > 0 || picked?.depot === place.index;
    const visits = onRoute ? own : place.visits;
    const full = place.status === "depot" ? 24 : 15 + 15 * Math.sqrt(place.demand / largestDemand);
    const least = onRoute || place.status === "depot" ? 0.9 : place.status === "met" ? 0 : 0.6;
    place.dimmed = Boolean(picked) && !onRoute;
    place.size = full * Math.max(place.dimmed ? SMALLEST : room, least);
    place.weight = 2 * onRoute + { depot: 4, unreachable: 1.5, short: 1, met: 0 }[place.status];
    const slices = visits.map(({ route }, at) => `${route.colour} 0 ${(100 * (at + 1)) / visits.length}%`);
    const numbers = [...new Set(visits.map(({ number }) => number))].join("·");
    place.mark.style.setProperty("--size", `${place.size}px`);
    place.mark.style.setProperty("--trucks", slices.length ? `conic-gradient(${slices})` : "");
    const unserved = place.status === "short" && !place.visits.length;
    place.mark.classList.toggle("unserved", unserved);
    place.mark.textContent = unserved ? "!" : (onRoute || (room > 0.52 && !picked)) && numbers.length <= 3 ? numbers : "";
    place.marker.setZIndexOffset(1000 * place.weight).getElement().classList.toggle("dimmed", place.dimmed);
  }
}

/** Open the cards of a place and of any others on the same spot. */
function openPlace(place) {
  const beside = places.filter((other) => other !== place && other.pixel.distanceTo(place.pixel) * 2 ** 19 < 20);
  const cards = document.createElement("div");
  for (const { index } of [place, ...beside]) cards.append(document.getElementById(`card-${index}`).content.cloneNode(true));
  const { x, y } = map.getSize();
  map.openPopup(cards, place.at, {
    offset: [0, 6 - place.size / 2],
    minWidth: Math.min(250, x - 90),
    maxWidth: Math.min(310, x - 90),
    maxHeight: y * 0.6,
    autoPanPaddingTopLeft: [narrow.matches ? 8 : 52, 56],
    autoPanPaddingBottomRight: covered().add([16, 16]),
  });
}
