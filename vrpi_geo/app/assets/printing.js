// Printing the plan that is shown. Its sheets are fetched only then, because they take a moment to make.

import { closest } from "../../report/assets/dom.js";

/**
 * Print the picked truck's sheet, or with none picked the overview and all sheets.
 * @param {App} app
 */
export async function printSheets({ store, scene }) {
  const { number } = scene;
  if (number === null || !mayHandOut({ store, scene })) {
    store.say("There is no finished plan to print yet.", true);
    return;
  }
  store.say("Making the sheets.");
  const sheets = await store.request(`plans/${number}/sheets`);
  if (!sheets || scene.number !== number) return;
  scene.page.fill({ sheets });
  await handOut({ store, scene }, scene.plan.pickedTruck?.name ?? null);
  print();
}

/**
 * Note that one driver has the plan that is shown, or with null that all have. Changes are counted from such a plan.
 * @param {Pick<App, "store" | "scene">} app
 * @param {string | null} truck
 */
export async function handOut({ store, scene: { number } }, truck) {
  if ((await store.request(`plans/${number}/hand-out`, { truck })) === undefined) return;
  store.say(
    truck ? `${truck} has plan ${number}.` : `All drivers have plan ${number}. Later changes are counted from it.`,
  );
}

/**
 * A plan that is being repaired must not reach a driver.
 * @param {Pick<App, "store" | "scene">} app
 */
export function mayHandOut({ store, scene }) {
  return scene.number !== null && !store.saving && (scene.isCurrent || scene.earlier === scene.number);
}

/**
 * Let the panel's own buttons and the usual key print by way of `printSheets`.
 * @param {App} app
 */
export function takeOverPrinting(app) {
  const instead = (/** @type {Event} */ event) => {
    event.preventDefault();
    event.stopPropagation();
    printSheets(app);
  };
  document.addEventListener("click", (event) => closest(event, "#panel .print") && instead(event), true);
  document.addEventListener(
    "keydown",
    (event) => (event.ctrlKey || event.metaKey) && event.key === "p" && instead(event),
  );
}
