// The start of a page that is one file. folium has made the map, and the data stands in the file.

import { element } from "./dom.js";
import { Page } from "./page.js";

/**
 * @param {L.Map} map
 * @param {PageData} data
 */
export function exportedPage(map, { tiles, pin, ground }) {
  document.documentElement.lang = "en";
  supplyMarkers(pin);
  const page = new Page(map, tiles);
  if (ground) {
    page.setRoads(ground.geometry);
    page.setHazards(ground.hazards, ground.colours);
  }
  return page;
}

/**
 * Markers that a notebook user adds need pictures and a plug-in, which folium would fetch from the web.
 * @param {PageData["pin"]} pictures
 */
function supplyMarkers(pictures) {
  L.Icon.Default.imagePath = "";
  L.Icon.Default.mergeOptions({ ...pictures, iconRetinaUrl: pictures.iconUrl });
  const icon = (/** @type {{ markerColor: string }} */ { markerColor }) => {
    const pin = element("span", "pin");
    pin.style.background = markerColor;
    return L.divIcon({ html: pin, className: "", iconSize: [22, 22], iconAnchor: [11, 27], popupAnchor: [0, -27] });
  };
  if (!("AwesomeMarkers" in L)) Object.assign(L, { AwesomeMarkers: { icon } });
}
