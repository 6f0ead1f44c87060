// The small map on each printed sheet, painted only when the page is printed.

const PAPER_WIDTH = 700; // pixels
const ALARM = "#c4162a";

/** The bounds of these routes with their stops, and of these other places. */
function boundsOf(shown, others = []) {
  const bounds = L.latLngBounds(others.map(({ at }) => at));
  for (const route of shown) {
    extendBounds(bounds, route.lines);
    for (const stop of [route.depot, ...route.stops]) bounds.extend(places[stop]?.at);
  }
  return bounds;
}

function paintSheet(canvas) {
  const route = routes[canvas.dataset.route];
  const bounds = route ? boundsOf([route]) : everything;
  if (!bounds.isValid()) return;
  const size = L.point(PAPER_WIDTH, route ? clamp(760 - 58 * route.stops.length, 280, 620) : 640);
  const box = L.bounds(map.project(bounds.getNorthWest(), 0), map.project(bounds.getSouthEast(), 0));
  const zoom = Math.min(16, Math.log2(Math.min((size.x - 50) / box.getSize().x, (size.y - 50) / box.getSize().y)));
  const view = viewAt(zoom, box.getCenter().multiplyBy(2 ** zoom).subtract(size.divideBy(2)), size);
  const pen = penFor(canvas, view, routes.length > 40 ? 1.25 : 2);
  paintHazards(pen, view);
  paintRoads(pen, view, route ? "plain" : "reach");
  paintRoutes(pen, view, runsOf(route ? [route] : routes, Boolean(route)), { width: route ? 3.5 : 2.4 });
  paintSpots(pen, view);
  if (route) {
    route.stops.forEach((stop, at) => places[stop] && paintMark(pen, view, places[stop], 9, route.colour, at + 1));
  } else {
    const radius = places.length > 60 ? 3.5 : 6;
    for (const place of places.filter(({ status }) => status === "met")) {
      paintMark(pen, view, place, radius, place.visits[0]?.route.colour ?? "#66717d");
    }
    for (const place of places.filter(({ status }) => status === "short" || status === "unreachable")) {
      paintMark(pen, view, place, 6, place.status === "short" ? (place.visits[0]?.route.colour ?? "#fff") : ALARM);
    }
  }
  for (const depot of places.filter(({ status, index }) => (route ? index === route.depot : status === "depot"))) {
    paintMark(pen, view, depot, 9, INK, "D");
  }
  paintScaleBar(pen, view);
}

/** A marker in the shape that it has on the screen. */
function paintMark(pen, view, place, radius, colour, text = "") {
  const outlines = {
    depot: "M-1-1H1V1H-1Z",
    met: "M-1 0A1 1 0 1 0 1 0A1 1 0 1 0-1 0",
    short: "M0-1.6L1.45 .9H-1.45Z",
    unreachable: "M-1.3-.7L-.7-1.3L0-.6L.7-1.3L1.3-.7L.6 0L1.3 .7L.7 1.3L0 .6L-.7 1.3L-1.3 .7L-.6 0Z",
  };
  const { x, y } = pixelOf(place.at, view);
  const path = new Path2D();
  path.addPath(new Path2D(outlines[place.status]), new DOMMatrix([radius, 0, 0, radius, x, y]));
  stroke(pen, path, place.status === "short" ? ALARM : "#fff", 3);
  pen.fillStyle = colour;
  pen.fill(path);
  Object.assign(pen, { fillStyle: "#fff", font: "bold 11px sans-serif", textAlign: "center" });
  pen.fillText(text, x, y + 4);
}

function paintScaleBar(pen, view) {
  const most = 120 * view.metresPerPixel, power = 10 ** Math.floor(Math.log10(most));
  const metres = power * [5, 2, 1].find((step) => step * power <= most);
  stroke(pen, new Path2D(`M10 ${view.height - 14}v5h${metres / view.metresPerPixel}v-5`), INK, 1.2);
  Object.assign(pen, { fillStyle: INK, font: "10px sans-serif", textAlign: "left" });
  pen.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, 15, view.height - 13);
}

addEventListener("beforeprint", () => document.querySelectorAll(".sheet canvas").forEach(paintSheet));
addEventListener("afterprint", () => document.querySelectorAll(".sheet canvas").forEach((canvas) => (canvas.width = 0)));
document.getElementById("print").addEventListener("click", () => print());
