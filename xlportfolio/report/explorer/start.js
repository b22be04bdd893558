// Putting the page together, and drawing it again whenever the reader changes something.

let pending = false;

/** However many changes come in one frame, the page is drawn once. */
function refresh() {
  document.body.setAttribute("aria-busy", "true");
  if (pending) return;
  pending = true;
  requestAnimationFrame(async () => {
    pending = false;
    showMarks(pickAndReveal);
    showChosen();
    if (everything.length > 1) {
      showCount();
      showStatistics();
      showParts();
      showList(pickAndReveal);
      await drawViews();
    }
    for (const view of document.querySelectorAll(".view.js-plotly-plot")) listen(view);
    document.body.setAttribute("aria-busy", String(pending));
  });
}

function listen(view) {
  for (const event of ["click", "hover", "unhover"]) view.removeAllListeners(`plotly_${event}`);
  view.on("plotly_hover", ({ points }) => showTooltip(points[0].customdata));
  view.on("plotly_unhover", hideTooltip);
  view.onpointerleave = hideTooltip;
  if (view.id === "space" && HAS_WEBGL) return; // turning the view would count as a click
  view.on("plotly_click", ({ points }) => pickAndReveal(points[0].customdata));
}

function pickAndReveal(i) {
  state.picked = i;
  hideTooltip();
  showChosen();
  byId("chosen").scrollIntoView({ block: "nearest" });
  refresh();
}

function filtered() {
  narrow();
  regroup();
  refresh();
}

/** A drop-down of the objectives, which sets `holder[key]`. It lies unseen over text, which can wrap. */
function objectiveMenu(word, holder, key) {
  const options = objectives.map((m) => element("option", { selected: m === holder[key] }, m.name));
  const menu = element("select", {}, ...options);
  menu.setAttribute("aria-label", word);
  const name = element("span", { ariaHidden: "true" }, holder[key].name);
  menu.onchange = () => {
    holder[key] = objectives[menu.selectedIndex];
    name.textContent = holder[key].name;
    refresh();
  };
  return element("label", { className: "menu" }, `${word} `, name, menu);
}

function addOptions() {
  const [plane, space] = [byId("plane-options"), byId("space-options")];
  byId("plane-card").hidden = objectives.length < 2;
  if (objectives.length > 1) plane.append(objectiveMenu("Across", axes, "x"), objectiveMenu("Up", axes, "y"));
  byId("space-card").hidden = byId("ternary-card").hidden = varied.length < 3;
  if (varied.length > 2) plane.append(objectiveMenu("Colour", axes, "colour"));
  if (varied.length > 3) space.append(...["X", "Y", "Z"].map((word, k) => objectiveMenu(word, axes.three, k)));
  if (HAS_WEBGL) {
    space.append("Drag to turn. Grey dots are filtered out.");
    return;
  }
  const turn = element("input", { type: "range", min: -180, max: 180 });
  turn.value = axes.turn;
  turn.oninput = () => {
    axes.turn = turn.valueAsNumber;
    drawFlatSpace();
  };
  space.append(element("label", {}, "Turn ", turn));
}

function start() {
  const openers = filterable.map((measure) => addFilter(measure, filtered));
  byId("controls").classList.toggle("few", filterable.length <= 4);
  addOptions();
  filterable.forEach((measure, k) => {
    const chart = element("div", { id: `histogram-${k}`, className: "histogram", role: "img" });
    chart.setAttribute("aria-label", `A histogram of ${measure.name}: what is left, over all in grey`);
    byId("histograms").append(element("section", { className: "card" }, element("h2", {}, measure.name), chart));
  });
  // One choice leaves nothing to filter or compare.
  for (const id of ["controls", "views", "histograms", "summaries", "list-card"]) byId(id).hidden = everything.length < 2;
  if (data.opensOn !== null) byId("marks").after(byId("chosen"));
  byId("parts-title").textContent = `${capital(plural(data.partNoun))} in what is left`;
  byId("list-title").textContent = capital(plural(data.noun));
  byId("notes").hidden = !data.notes.length;
  byId("notes").append(...data.notes.map((note) => element("p", {}, note)));
  byId("reset").onclick = () => {
    openers.forEach((open) => open());
    state.picked = data.opensOn;
    filtered();
  };
  byId("zoom").onchange = (event) => {
    state.zoom = event.target.checked;
    refresh();
  };
  for (const [id, step] of [["previous", -1], ["next", 1]]) {
    byId(id).onclick = () => {
      list.page += step;
      showList(pickAndReveal);
    };
  }
  byId("fold").onchange = () => {
    regroup();
    showList(pickAndReveal);
  };
  let width = document.body.clientWidth;
  new ResizeObserver(() => {
    if (width !== document.body.clientWidth) refresh();
    width = document.body.clientWidth;
  }).observe(document.body);
  regroup();
  refresh();
}

start();
