// Canvases that follow the map.

const MARGIN = 0.15; // of the map's size, painted beyond each edge so that a short drag shows no blank

/** A view of `size` pixels whose top left corner is the pixel `corner` at this zoom. */
function viewAt(zoom, corner, size) {
  const scale = 2 ** zoom;
  const latitude = map.unproject(corner.add(size.divideBy(2)), zoom).lat;
  const metresPerPixel = (156543 * Math.cos((latitude * Math.PI) / 180)) / scale;
  return { zoom, scale, left: corner.x, top: corner.y, width: size.x, height: size.y, metresPerPixel };
}

/** A view of the one pixel at a place on the map. */
function viewAtPoint(latLng) {
  return viewAt(map.getZoom(), map.project(latLng), L.point(1, 1));
}

/** Where a latitude and longitude fall in a view. */
function pixelOf(latLng, view) {
  return map.project(latLng, view.zoom).subtract([view.left, view.top]);
}

/** Size and clear a canvas for a view, and return its context. */
function penFor(canvas, view, density) {
  canvas.width = Math.round(view.width * density);
  canvas.height = Math.round(view.height * density);
  const pen = canvas.getContext("2d");
  pen.scale(density, density);
  return pen;
}

/** Add a canvas, in a pane of this name, that `paint(pen, view)` fills after each move and on `redraw()`. */
function canvasLayer(name, zIndex, paint) {
  map.createPane(name).style.zIndex = zIndex;
  const canvas = document.createElement("canvas");
  // Leaflet's SVG overlay places and zooms any element that it is given.
  const overlay = L.svgOverlay(canvas, [[0, 0], [0, 0]], { pane: name }).addTo(map);
  const layer = {
    view: null,
    redraw() {
      const margin = map.getSize().multiplyBy(MARGIN).round();
      const size = map.getSize().add(margin.multiplyBy(2));
      const corner = map.containerPointToLayerPoint(margin.multiplyBy(-1)).round();
      overlay.setBounds(L.latLngBounds(map.layerPointToLatLng(corner), map.layerPointToLatLng(corner.add(size))));
      layer.view = viewAt(map.getZoom(), corner.add(map.getPixelOrigin()), size);
      paint(penFor(canvas, layer.view, Math.min(devicePixelRatio, 2)), layer.view);
    },
  };
  map.on("moveend", layer.redraw);
  return layer;
}
