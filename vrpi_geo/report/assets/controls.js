// What the reader can do with the map of a plan, by pointer and by keyboard.
//
// A button in the panel or on a card says what it does with `data-place`, or with `data-truck` and perhaps `data-trip`.

import { all, closest, element, one } from "./dom.js";
import { installSearch } from "./search.js";

/** @typedef {import("./plan.js").PlanMap} PlanMap */

const STATUS_WORDS = { depot: "Depot", met: "Site", short: "Site, short", unreachable: "Site, set aside" };

/**
 * Returns a function that brings the panel and the buttons into step with the picked trips.
 * @param {PlanMap} plan
 */
export function installControls(plan) {
  listenToButtons(plan);
  listenToMap(plan);
  showTripUnderPointer(plan);
  installSearch(() => [
    ...plan.trucks.map(
      ({ index, name, tag }) => /** @type {const} */ ({ kind: "truck", index, name, id: tag, note: "Truck" }),
    ),
    ...plan.places.list.map(
      ({ index, name, id, status }) =>
        /** @type {const} */ ({ kind: "place", index, name, id, note: STATUS_WORDS[status] }),
    ),
  ]);
  const { map } = plan.page;
  const everyPlace = () => plan.page.frame(L.latLngBounds(plan.places.list.map(({ at }) => at)).extend(plan.extent));
  const allSites = addButton(map, "topleft", "all-sites", everyPlace);
  allSites.title = allSites.ariaLabel = "Show all sites";
  const allTrucks = addButton(map, "bottomleft", "all-trucks", () => plan.goToTrips([]));
  return () => {
    const { picked, pickedTruck } = plan;
    allTrucks.hidden = !pickedTruck;
    allTrucks.replaceChildren(element("b", "", nameOf(picked)), element("span", "", "Show all trucks"));
    document.body.classList.toggle("picking", Boolean(pickedTruck));
    showPickedRows(plan);
  };
}

/**
 * @param {L.Map} map
 * @param {L.ControlPosition} position
 * @param {string} id
 * @param {() => void} act
 */
function addButton(map, position, id, act) {
  const button = Object.assign(document.createElement("button"), { id, type: "button", onclick: act });
  L.DomEvent.disableClickPropagation(button);
  Object.assign(new L.Control({ position }), { onAdd: () => button }).addTo(map);
  return button;
}

/**
 * "Truck 2" for a truck's whole day, and "Truck 2, trip 3" for one of its trips.
 * @param {Trip[]} trips
 */
function nameOf(trips) {
  if (!trips.length) return "";
  const [{ truck, number }] = trips;
  return trips.length < truck.trips.length ? `${truck.name}, trip ${number}` : truck.name;
}

/** @param {PlanMap} plan */
function showPickedRows({ picked, pickedTruck }) {
  for (const [index, row] of all("details.truck").entries()) {
    const open = index === pickedTruck?.index;
    const opening = open && !row.hasAttribute("open");
    row.toggleAttribute("open", open);
    for (const [at, button] of all("[data-trip]", row).entries()) {
      button.ariaPressed = String(open && picked.length === 1 && picked[0].number === at + 1);
    }
    if (!opening) continue;
    row.parentElement?.closest("details")?.toggleAttribute("open", true);
    row.scrollIntoView({ block: "nearest" });
  }
}

/** @param {PlanMap} plan */
function listenToButtons(plan) {
  /** @param {MouseEvent} event */
  const act = (event) => {
    const button = closest(event, "button[data-place], button[data-truck], summary[data-truck]");
    if (!button) return;
    event.preventDefault();
    const { place, truck, trip } = button.dataset;
    if (place) return plan.goToPlace(plan.places.list[Number(place)]);
    const day = plan.trucks[Number(truck)].trips;
    // A second click on a truck's row or on a trip's row goes back one step.
    if (button.matches("[open] > summary")) plan.goToTrips([]);
    else plan.goToTrips(trip && button.ariaPressed !== "true" ? [day[Number(trip)]] : day);
  };
  one("#panel").addEventListener("click", act);
  // A card keeps its clicks from the map only while it is open, so it must stay open until the click is over.
  plan.page.map.getPane("popupPane")?.addEventListener("click", (event) => setTimeout(act, 0, event), true);
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || closest(event, "input")) return;
    plan.page.map.closePopup();
    plan.pick([]);
  });
}

/** @param {PlanMap} plan */
function listenToMap(plan) {
  const { page } = plan;
  let cardWasOpen = false;
  page.map.on("preclick", () => {
    cardWasOpen = Boolean(page.map.getPane("popupPane")?.children.length);
  });
  page.map.on("click", ({ latlng }) => {
    if (!plan.takesClicks) return;
    const truck = plan.tripAt(latlng)?.trip.truck;
    if (page.hasSignAt(latlng)) page.explainHazards(latlng);
    else if (truck) plan.pick(truck.trips);
    else if (cardWasOpen) return;
    else if (plan.pickedTruck) plan.pick([]);
    else page.explainHazards(latlng);
  });
}

/** @param {PlanMap} plan */
function showTripUnderPointer(plan) {
  const { map } = plan.page;
  const tooltip = L.tooltip({ direction: "top", offset: [0, -6], opacity: 1 });
  map.on("mouseout movestart", () => tooltip.remove());
  map.on("mousemove", ({ latlng, originalEvent }) => {
    const found = plan.takesClicks && originalEvent.target === map.getContainer() && plan.tripAt(latlng);
    map.getContainer().classList.toggle("pointing", Boolean(found));
    if (!found) {
      tooltip.remove();
      return;
    }
    const { trip, section } = found;
    const purpose = section.home ? "On the way home. " : section.backup ? "On the way to a backup stop. " : "";
    const words = document.createElement("div");
    words.append(
      element("b", "", nameOf([trip])),
      element("div", "", section.road),
      element("div", "", `${purpose}Chance of arriving here: ${section.reach}`),
    );
    tooltip.setLatLng(latlng).setContent(words).addTo(map);
  });
}
