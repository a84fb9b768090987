// Shows the curves for a slider's position while it is dragged; dragging.py is the other half.
// Every number here was computed by the server.

function position(slider) {
  return [...slider.querySelectorAll("[aria-valuetext]")].map((thumb) => thumb.ariaValueText).join("|");
}

// Moving the curves alone takes half as long as a whole chart. Their labels follow at a pause.
const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
const PAUSE = 120; // milliseconds
let pause;

function show(frame, isExact, settings) {
  const chart = document.querySelector(".js-plotly-plot");
  const isCurrent = () => chart?.layout?.meta === settings; // or it has moved on to other settings
  if (!isCurrent()) return;
  const data = Object.values(frame.curves).map((y) => ({ y }));
  const traces = Object.keys(frame.curves).map(Number);
  Plotly.animate(chart, { data, traces }, AT_ONCE).catch(() => {}); // the next step overtook it
  clearTimeout(pause);
  pause = setTimeout(() => isCurrent() && Plotly.relayout(chart, { annotations: frame.labels }), PAUSE);
  const headline = document.createTreeWalker(document.querySelector("h2"), NodeFilter.SHOW_TEXT);
  if (isExact) headline.nextNode().nodeValue = frame.headline;
}

export default function ({ data }) {
  const { label, settings, places, frames, start } = JSON.parse(data);
  let shown = start.position;
  const watcher = new MutationObserver((changes) => {
    const thumb = changes.find(({ target }) => target.closest("[role=group]")?.ariaLabel === label);
    const now = thumb && position(thumb.target.closest("[role=group]"));
    if (!now || now === shown || !(now in places)) return;
    shown = now;
    // Back at the start nothing has been stated, so the chart is as the server drew it.
    if (now === start.position) show(start.frame, true, settings);
    else show(frames[places[now].frame], places[now].is_exact, settings);
  });
  watcher.observe(document.body, { subtree: true, attributeFilter: ["aria-valuetext"] });
  return () => watcher.disconnect();
}
