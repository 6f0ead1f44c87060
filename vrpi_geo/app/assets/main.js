// The start of the app. It joins the parts, and draws the page again whenever anything has changed.

import { closest, one } from "../../report/assets/dom.js";
import { statusBar, topBar } from "./bars.js";
import { patch } from "./build.js";
import { Intake } from "./intake.js";
import { takeOverPrinting } from "./printing.js";
import { Scene } from "./scene.js";
import { Store } from "./store.js";
import { choicesTab } from "./tabs/choices.js";
import { filesTab } from "./tabs/files.js";
import { handOutTab } from "./tabs/hand_out.js";
import { hazardsTab } from "./tabs/hazards.js";
import { planTab } from "./tabs/plan.js";
import { repairsTab } from "./tabs/repairs.js";
import { sitesTab } from "./tabs/sites.js";
import { trucksTab } from "./tabs/trucks.js";
import { Tools } from "./tools.js";
import { droppedFiles } from "./uploads.js";

/** @type {Record<TabName, (app: App) => Child>} */
const TABS = {
  files: filesTab,
  hazards: hazardsTab,
  sites: sitesTab,
  trucks: trucksTab,
  choices: choicesTab,
  plan: planTab,
  repairs: repairsTab,
  "hand-out": handOutTab,
};

// The cookie holds the token from here on, so it need not stay in sight or in the history.
history.replaceState(null, "", "/");
const store = await Store.load();
/** @type {TabName} */
let tab = store.state.needs[0]?.tab ?? "plan";
let drawing = false;
/** Whether a button is held down. It must not move away before it is released, or the click is lost. */
let pressing = false;

const app = /** @type {App} */ ({ store, scene: new Scene(store), open });
app.tools = new Tools(app);
app.intake = new Intake(app);

/** @param {TabName} name */
function open(name) {
  if (name !== tab) {
    store.faults.clear();
    one("#tab").replaceChildren();
    app.scene.highlight([]);
    app.intake.showPreview(name === "files");
  }
  tab = name;
  draw();
}

function draw() {
  // Removing a field can fire its change event, which asks for another drawing.
  if (drawing) return void setTimeout(draw);
  if (pressing) return;
  drawing = true;
  try {
    const settled = !store.saving;
    document.title = [store.state.values.name, "vrpi-geo"].filter(Boolean).join(" · ");
    document.body.dataset.tab = tab;
    document.body.classList.toggle("outdated", app.scene.number !== null && !app.scene.isCurrent);
    one("#side").setAttribute("aria-labelledby", `tab-${tab}`);
    one("#panel").hidden = tab !== "plan" || !app.scene.view;
    patch(one("#bar"), topBar(app, tab), settled);
    patch(one("#tab"), TABS[tab](app), settled);
    patch(one("#tools"), app.tools.render(), settled);
    patch(one("#status"), statusBar(app), settled);
  } finally {
    drawing = false;
  }
  app.scene.update();
}

document.addEventListener("pointerdown", (event) => {
  pressing = Boolean(closest(event, "button, a, summary, .button, .tick"));
});
for (const release of ["pointerup", "pointercancel", "blur"]) {
  addEventListener(release, () => {
    pressing = false;
    setTimeout(draw);
  });
}
document.addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  const field = /** @type {HTMLInputElement | null} */ (closest(event, "input"));
  // While something is being typed, these keys belong to the field.
  if ((key !== "z" && key !== "y") || (field && field.value !== field.defaultValue)) return;
  event.preventDefault();
  const step = key === "z" && !event.shiftKey ? "undo" : "redo";
  if (store.state[step]) store.edit({ do: step });
});
document.addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
document.addEventListener("drop", async (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  app.intake.receive(await droppedFiles(event.dataTransfer));
});
addEventListener("beforeunload", (event) => store.saving && event.preventDefault());
takeOverPrinting(app);

store.changed = draw;
draw();
store.follow();
