// The tab where files are brought in.

import { button, h, inputOf, own } from "../build.js";
import { faultNote, field, folded } from "../fields.js";
import { fileForm, scenarioForm } from "../file_form.js";
import { chosenFiles } from "../uploads.js";
import { needsHere } from "./needs.js";

/** @param {App} app */
export function filesTab(app) {
  const { store, intake } = app;
  const refused = h("div", { id: "refused" }, intake.refused.map(faultNote));
  if (intake.draft) return [refused, fileForm(app, intake.draft)];
  if (intake.scenario) return scenarioForm(app, intake.scenario);
  const { started, folder, files, needs } = store.state;
  return [
    h("h1", {}, started ? "Files" : "Plan a relief convoy"),
    !started && h("p", {}, "You need a road map, a list of sites with their demands, and any maps of hazards."),
    dropZone(app),
    refused,
    started && needsHere(app, "files"),
    started ? inUse(app) : demoOffer(app),
    started && !needs.length && h("p", { class: "result" }, "All that a plan needs is here. Press Make the plan."),
    files.length > 0 &&
      h(
        "section",
        { id: "folder-files" },
        h("h2", {}, "Files in the folder"),
        files.map((each) => fileRow(app, each)),
      ),
    downloadForm(app),
    h("p", { class: "aside" }, "Every change is saved at once, in ", own(folder), ". Nothing leaves this computer."),
  ];
}

/** @param {App} app */
function dropZone({ store, intake }) {
  const onchange = (/** @type {Event} */ event) => {
    const files = chosenFiles(inputOf(event).files);
    inputOf(event).value = "";
    if (files.size) intake.receive(files);
  };
  const chooser = (/** @type {string} */ words, /** @type {object} */ kind) =>
    h("label", { class: "button" }, words, h("input", { type: "file", onchange, ...kind }));
  const limit = `Each file may have up to ${store.forms.uploadLimit / 1e9} GB.`;
  return h(
    "div",
    { id: "drop" },
    h("b", { role: "status" }, intake.busy ? `${intake.busy}…` : "Drop your files here"),
    h(
      "p",
      { class: "aside" },
      "Roads: OpenStreetMap, GeoPackage or Shapefile. Sites: CSV or Excel. ",
      "Hazards: GeoTIFF, KML, GeoJSON or zip. ",
      limit,
    ),
    h(
      "div",
      { class: "actions" },
      chooser("Choose files", { multiple: true }),
      chooser("Choose a folder", { webkitdirectory: true }),
    ),
  );
}

/** @param {App} app */
function demoOffer({ store, open }) {
  const start = async () => (await store.edit({ do: "demo" })) && open("plan");
  return h(
    "div",
    { class: "item" },
    h("p", {}, "No files yet? Try an exercise on real roads."),
    button("Open the demo", start),
  );
}

/** @param {App} app */
function inUse({ store }) {
  const { roadFile, siteFile, sitesEdited, layers } = store.state;
  const rows = [
    ["Roads", roadFile],
    ["Sites", sitesEdited ? "The table in the tab Sites" : siteFile],
    ["Hazards", layers.map(({ name }) => name).join(", ")],
  ];
  return h(
    "dl",
    { class: "figures" },
    rows.map(([what, file]) => [h("dt", {}, what), h("dd", {}, own(file || "None yet"))]),
  );
}

/**
 * @param {App} app
 * @param {State["files"][number]} entry
 */
function fileRow({ intake }, { file, used }) {
  const inspect = () => {
    intake.refused = [];
    return intake.inspect([file]);
  };
  const words = used ? "Use again" : "Use";
  return h(
    "div",
    { class: "item" },
    h("p", {}, own(file)),
    button(words, inspect, { "aria-label": `${words} ${file}` }),
  );
}

/** @param {App} app */
function downloadForm({ store }) {
  const onsubmit = (/** @type {SubmitEvent} */ event) => {
    event.preventDefault();
    store.request("download-roads", Object.fromEntries(new FormData(/** @type {HTMLFormElement} */ (event.target))));
  };
  const help = "Leave it empty for the roads round your sites. OpenStreetMap's servers are told the area, and no site.";
  const place = field({ id: "place", label: "Town or district", value: "", help });
  const form = h("form", { onsubmit }, place, h("button", {}, "Download the roads"));
  return folded("download", "No road file? Download the roads", h("p", {}, "This needs an internet connection."), form);
}
