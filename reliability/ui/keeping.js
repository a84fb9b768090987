// The browser's copy of the workspace; keeping.py is the other half.
const ABOUT = "shelfwise about", TABLES = "shelfwise tables";

function stored() {
  for (const store of [sessionStorage, localStorage]) {
    const about = store.getItem(ABOUT);
    if (about !== null) {
      return { about, tables: btoa(store.getItem(TABLES) ?? "") };
    }
  }
  return null;
}

function clear(store) {
  store.removeItem(ABOUT);
  store.removeItem(TABLES);
}

function write(store, about, tables) {
  const before = store.getItem(ABOUT);
  if (before === about) return;
  // A copy that cannot be finished must not pass for the work in hand.
  store.setItem(ABOUT, "unfinished");
  if (!before?.startsWith(about.split("\n")[0])) {
    store.removeItem(TABLES);
    store.setItem(TABLES, atob(tables)); // one byte a character fits the most into the quota
  }
  store.setItem(ABOUT, about);
}

// The grid sends an edit a moment late, so a click that would leave it has to wait for that.
function guardTheGrid() {
  let edited = 0;
  const editing = (target) => target.closest?.(".st-key-grid, #portal, [data-testid=portal]");
  for (const kind of ["keydown", "paste", "input"]) {
    addEventListener(kind, (event) => editing(event.target) && (edited = Date.now()), true);
  }
  addEventListener("pointerdown", () => document.querySelector(".gdg-input") && (edited = Date.now()), true);
  addEventListener("click", (event) => {
    const control = event.target.closest?.("a, button");
    if (event.isTrusted && control && !editing(control) && Date.now() - edited < 700) {
      event.preventDefault();
      event.stopImmediatePropagation();
      setTimeout(() => control.click(), 700);
    }
  }, true);
}

export default function ({ data, parentElement, setTriggerValue }) {
  if (!window.shelfwiseGuardsTheGrid) guardTheGrid();
  window.shelfwiseGuardsTheGrid = true;
  const warning = parentElement.querySelector("p");
  warning.textContent = "";
  try {
    if (data.task === "find") {
      const copy = stored();
      if (copy || data.waiting) setTriggerValue("found", copy ?? {});
    } else if (data.task === "wipe") {
      [sessionStorage, localStorage].forEach(clear);
    } else if (data.task === "store") {
      // Tells the next connection to wait for the copy. It holds nothing else.
      document.cookie = "shelfwise_copy=1; path=/; max-age=34560000; SameSite=Strict";
      if (!data.keep && sessionStorage.getItem(ABOUT)?.includes('\n{"keep": true')) clear(localStorage);
      try {
        write(sessionStorage, data.about, data.tables);
      } finally {
        if (data.keep) write(localStorage, data.about, data.tables);
      }
    }
  } catch {
    if (data.task === "find") setTriggerValue("found", {});
    else warning.textContent = data.warning;
  }
}
