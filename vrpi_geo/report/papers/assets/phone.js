// Keeps the driver's ticks over a reload, and offers printing. The page can be read without this script.

const key = `vrpi-geo-ticks-${document.body.dataset.key}`;
const boxes = [...document.querySelectorAll("input")];

/** Some phones give no storage to a file from a messaging app. There the ticks are kept in the page's history. */
function savedTicks() {
  try {
    return localStorage.getItem(key) ?? history.state?.[key] ?? "";
  } catch {
    return history.state?.[key] ?? "";
  }
}

function saveTicks() {
  const ticks = boxes.map((box) => (box.checked ? "1" : "0")).join("");
  try {
    localStorage.setItem(key, ticks);
  } catch {
    history.replaceState({ [key]: ticks }, "");
  }
}

const saved = savedTicks();
for (const [index, box] of boxes.entries()) box.checked = saved[index] === "1";
document.addEventListener("change", saveTicks);

// A plain jump to a trip would start a new entry in the history, which has no ticks.
for (const link of document.querySelectorAll(".day a")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    document.querySelector(link.getAttribute("href") ?? "")?.scrollIntoView();
  });
}

const button = document.getElementById("print");
button?.removeAttribute("hidden");
button?.addEventListener("click", () => print());
