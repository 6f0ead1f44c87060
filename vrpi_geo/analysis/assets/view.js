// What the pages of a frontier and of a ranking share.

/** Bounds that hold these routes and their places, or every place where there is no route. */
function areaOf(shown) {
  const bounds = shown.reduce((sofar, { lines }) => extendBounds(sofar, lines), L.latLngBounds([]));
  const surroundings = bounds.isValid() ? bounds.pad(1.5) : null;
  for (const { at } of places) if (!surroundings || surroundings.contains(at)) bounds.extend(at);
  return bounds;
}

/** Call `react` with the number in this data attribute whenever an element that has one is clicked or entered. */
function onPick(attribute, react) {
  for (const control of document.querySelectorAll(`[data-${attribute}]`)) {
    const pick = () => react(Number(control.dataset[attribute]));
    control.addEventListener("click", pick);
    if (control.tagName === "BUTTON") continue;
    control.addEventListener("keydown", (event) => ["Enter", " "].includes(event.key) && (event.preventDefault(), pick()));
  }
}

/** Mark the elements whose data attribute holds this number as the picked ones. */
function showPicked(attribute, number) {
  for (const control of document.querySelectorAll(`[data-${attribute}]`)) {
    control.setAttribute("aria-pressed", control.dataset[attribute] === String(number));
  }
}

map.on("click", ({ latlng }) => explainHazards(latlng));
